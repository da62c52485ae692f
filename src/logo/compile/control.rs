//! Loops, conditions and variables: the words whose inputs are not plain values.

use super::{Compiler, Instruction, Kind, Token, Value};
use crate::error::Result;

/// The words that never output.
pub(super) const COMMANDS: [&str; 16] = [
    "repeat",
    "forever",
    "for",
    "while",
    "until",
    "foreach",
    "filled",
    "bye",
    "stop",
    "output",
    "op",
    "make",
    "local",
    "localmake",
    "to",
    "end",
];
pub(super) const OTHERS: [&str; 4] = ["if", "ifelse", "repcount", "run"];

impl<'a> Compiler<'a> {
    pub(super) fn control(
        &mut self,
        token: &'a Token,
        wants_output: bool,
        is_enclosed: bool,
    ) -> Result<()> {
        let spot = token.spot;
        let last = match &*token.name {
            "if" | "ifelse" => return self.choice(token, wants_output),
            "while" | "until" => {
                let start = self.program.code.len();
                self.condition(token)?;
                let exit = self.emit(Instruction::JumpIf(token.is("until"), 0), spot);
                return self.body(token, start, exit);
            }
            "repeat" => {
                self.expression(token)?;
                return self.counted(token, Instruction::Repeat);
            }
            "forever" => {
                self.emit(Instruction::Push(Value::Number(f64::MAX)), spot);
                return self.counted(token, Instruction::Repeat);
            }
            "for" => {
                let start = self.for_list(token)?;
                return self.counted(token, start);
            }
            "repcount" if wants_output => Instruction::RepeatCount,
            "repcount" => return Err(token.error("outputs a value that is not used")),
            "run" => return self.block(token, wants_output),
            "foreach" => return self.foreach(token, is_enclosed),
            "filled" => {
                self.expression(token)?;
                self.emit(Instruction::BeginFill, spot);
                self.block(token, false)?;
                Instruction::EndFill
            }
            "fill" => {
                let cause = "reads the canvas, which is not supported; use `filled COLOUR [moves]`";
                return Err(token.error(cause));
            }
            "px" | "penreverse" => {
                return Err(token.error("reads the canvas, which is not supported; `pe` erases"));
            }
            "bye" => Instruction::Bye,
            "stop" => Instruction::Return { has_output: false },
            "output" | "op" if self.is_in_procedure => {
                self.expression(token)?;
                Instruction::Return { has_output: true }
            }
            "output" | "op" => return Err(token.error("works only inside a procedure")),
            "make" | "localmake" => {
                let name = self.variable(token, &[Kind::Quoted])?;
                self.expression(token)?;
                if token.is("localmake") {
                    self.emit(Instruction::Local(name), spot);
                }
                Instruction::Make(name)
            }
            "local" => return self.locals(token),
            "to" => return Err(token.error("cannot be inside brackets")),
            "end" => return Err(token.error("has no `to`, or is inside brackets")),
            name if name == "#" || name.starts_with('?') => {
                self.slot(token, wants_output, is_enclosed)?
            }
            _ => return Err(self.unknown(token)),
        };
        self.emit(last, spot);
        Ok(())
    }

    /// Instructions in square brackets, or one value in them, or else an input that gives such a list.
    pub(super) fn block(&mut self, owner: &Token, wants_output: bool) -> Result<()> {
        if !self.take_bracket('[') {
            self.computed_list(owner)?;
            self.run(owner, wants_output, None);
            return Ok(());
        }
        if wants_output {
            self.expression(owner)?;
            return self.close();
        }
        self.rest_of_block()
    }

    pub(super) fn rest_of_block(&mut self) -> Result<()> {
        while !self.take_bracket(']') {
            self.command()?;
        }
        Ok(())
    }

    pub(super) fn is_at_block(&self) -> bool {
        self.peek().kind == Kind::Bracket('[')
    }

    fn condition(&mut self, owner: &Token) -> Result<()> {
        if self.is_at_block() { self.block(owner, true) } else { self.expression(owner) }
    }

    fn choice(&mut self, token: &Token, wants_output: bool) -> Result<()> {
        self.condition(token)?;
        let mut skip = self.emit(Instruction::JumpIf(false, 0), token.spot);
        self.block(token, wants_output)?;
        if token.is("ifelse") || wants_output || self.is_at_block() {
            let over = self.emit(Instruction::Jump(0), token.spot);
            self.land(std::mem::replace(&mut skip, over));
            self.block(token, wants_output)?;
        }
        self.land(skip);
        Ok(())
    }

    fn counted(&mut self, token: &Token, start: Instruction) -> Result<()> {
        if !self.is_at_block() {
            self.computed_list(token)?;
            self.loop_over_list(token, start, None);
            return Ok(());
        }
        self.emit(start, token.spot);
        let next = self.emit(Instruction::Next(0), token.spot);
        self.body(token, next, next)
    }

    /// A loop's block, which goes back to `start`. The jump at `exit` lands after it.
    fn body(&mut self, token: &Token, start: usize, exit: usize) -> Result<()> {
        self.block(token, false)?;
        self.emit(Instruction::Jump(start), token.spot);
        self.land(exit);
        Ok(())
    }

    fn for_list(&mut self, token: &Token) -> Result<Instruction> {
        if !self.take_bracket('[') {
            return Err(token.error("needs a list such as [i 1 10]"));
        }
        let variable = self.variable(token, &[Kind::Name, Kind::Quoted, Kind::Variable])?;
        self.expression(token)?;
        self.expression(token)?;
        let has_step = self.peek().kind != Kind::Bracket(']');
        if has_step {
            self.expression(token)?;
        }
        self.close().map(|()| Instruction::For { variable, has_step })
    }

    /// `local "a`, `(local "a "b)` or `local [a b]`.
    fn locals(&mut self, token: &Token) -> Result<()> {
        let is_list = self.take_bracket('[');
        let kind = if is_list { Kind::Name } else { Kind::Quoted };
        loop {
            let name = self.variable(token, &[kind])?;
            self.emit(Instruction::Local(name), token.spot);
            if self.peek().kind != kind {
                return if is_list { self.close() } else { Ok(()) };
            }
        }
    }

    /// The name of a variable, spelt as one of `kinds`.
    pub(super) fn variable(&mut self, owner: &Token, kinds: &[Kind]) -> Result<usize> {
        let token = self.take();
        if !kinds.contains(&token.kind) {
            return Err(owner.error("needs the name of a variable, such as \"size"));
        }
        if token.name.contains('-') {
            return Err(token.error("has a hyphen, which would subtract; use `_` in its name"));
        }
        Ok(self.number_of(&token.name))
    }
}
