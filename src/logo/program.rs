//! The instructions that a program is compiled to.

use std::collections::BTreeMap;

use super::Spot;
use super::primitives::Builtin;
use super::value::Value;

/// Names are numbered, and so are the places in `code`.
#[derive(Default)]
pub(super) struct Program {
    pub code: Vec<(Instruction, Spot)>,
    pub procedures: Vec<Procedure>,
    pub names: Vec<String>,
    pub numbers: BTreeMap<String, usize>,
    /// How many inputs each procedure takes.
    pub titles: BTreeMap<String, usize>,
}

pub(super) struct Procedure {
    pub name: usize,
    pub inputs: Vec<usize>,
    pub start: usize,
}

pub(super) enum Instruction {
    Push(Value),
    Get(usize),
    Make(usize),
    Local(usize),
    /// A primitive, and how many inputs it is given.
    Builtin(&'static Builtin, usize),
    /// Makes this procedure the meaning of its name.
    Define(usize),
    Call {
        name: usize,
        inputs: usize,
        wants_output: bool,
    },
    Return {
        has_output: bool,
    },
    Jump(usize),
    /// Jumps if the value on top is this.
    JumpIf(bool, usize),
    /// Starts a loop from the count on top.
    Repeat,
    /// Starts a loop from the start, the end and perhaps the step on top.
    For {
        variable: usize,
        has_step: bool,
    },
    /// Starts the innermost loop's next round, or ends the loop and jumps.
    Next(usize),
    RepeatCount,
    /// Moves the value on top to below this many others.
    Bury(usize),
    Duplicate,
    Discard,
    /// Runs the list on top, whose code ends in `Resume`.
    Run(Usage),
    Resume,
    /// Starts a loop over this many lists or words on top.
    Foreach(usize),
    /// The current member of the one of them whose number is on top, or all after that member.
    Slot {
        is_rest: bool,
    },
    /// The current member's place.
    Position,
    /// Gives a variable the value on top, until the loop's next round.
    Bind(usize),
    /// Starts a polygon in the colour on top.
    BeginFill,
    EndFill,
    Bye,
}

/// How a list that was worked out as the program ran is to be compiled.
#[derive(Clone, Copy)]
pub(super) struct Usage {
    pub wants_output: bool,
    pub is_in_procedure: bool,
    /// How many members `foreach` passes it at a time, if it is a template.
    pub slots: Option<usize>,
}
