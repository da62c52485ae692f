//! Lists as instructions: those that are worked out as the program runs, and `foreach`'s templates.

use super::{Compiler, Instruction, Kind, Program, Spot, Token, Value};
use crate::error::Result;
use crate::limits::Limits;
use crate::logo::program::Usage;
use crate::logo::tokens;

/// Adds the code of a list, typed out in `source`, to a running program. Errors point at `spot`.
pub(in crate::logo) fn compile_list(
    program: &mut Program,
    source: &str,
    usage: Usage,
    spot: Spot,
    limits: &Limits,
) -> Result<()> {
    let mut tokens = tokens::read(source).map_err(|error| spot.error(error.cause()))?;
    tokens.iter_mut().for_each(|token| token.spot = spot);
    let owner = Token { text: "run".into(), ..tokens[0].clone() };
    let mut compiler = Compiler::new(&tokens, limits, program);
    compiler.is_in_procedure = usage.is_in_procedure;
    compiler.read_titles()?;
    match usage.slots {
        Some(slots) => compiler.template(&owner, slots)?,
        None => compiler.block(&owner, usage.wants_output)?,
    }
    compiler.emit(Instruction::Resume, spot);
    Ok(())
}

impl Compiler<'_> {
    /// An input that stands where instructions in brackets could.
    pub(super) fn computed_list(&mut self, owner: &Token) -> Result<()> {
        match self.peek().kind {
            Kind::Variable | Kind::Quoted | Kind::Bracket('(') => self.expression(owner),
            Kind::Name if !self.is_command(self.peek()) => self.expression(owner),
            _ => Err(owner.error("needs instructions in square brackets")),
        }
    }

    pub(super) fn run(&mut self, owner: &Token, wants_output: bool, slots: Option<usize>) {
        let usage = Usage { wants_output, is_in_procedure: self.is_in_procedure, slots };
        self.emit(Instruction::Run(usage), owner.spot);
    }

    /// A loop whose list is on top of the inputs of `start`. The list is worked out only once.
    pub(super) fn loop_over_list(
        &mut self,
        owner: &Token,
        start: Instruction,
        slots: Option<usize>,
    ) {
        let inputs = match start {
            Instruction::For { has_step, .. } => 2 + usize::from(has_step),
            _ => slots.unwrap_or(1),
        };
        self.emit(Instruction::Bury(inputs), owner.spot);
        self.emit(start, owner.spot);
        let next = self.emit(Instruction::Next(0), owner.spot);
        self.emit(Instruction::Duplicate, owner.spot);
        self.run(owner, false, slots);
        self.emit(Instruction::Jump(next), owner.spot);
        self.land(next);
        self.emit(Instruction::Discard, owner.spot);
    }

    /// `foreach DATA TEMPLATE`, or `(foreach DATA DATA … TEMPLATE)`.
    pub(super) fn foreach(&mut self, token: &Token, is_enclosed: bool) -> Result<()> {
        self.expression(token)?;
        let mut slots = 1;
        while !(self.is_at_block() && (!is_enclosed || self.is_at_last_block())) {
            if is_enclosed {
                self.expression(token)?
            } else {
                self.computed_list(token)?
            }
            if !is_enclosed || self.peek().kind == Kind::Bracket(')') {
                self.loop_over_list(token, Instruction::Foreach(slots), Some(slots));
                return Ok(());
            }
            slots += 1;
        }
        self.emit(Instruction::Foreach(slots), token.spot);
        let next = self.emit(Instruction::Next(0), token.spot);
        self.template(token, slots)?;
        self.emit(Instruction::Jump(next), token.spot);
        self.land(next);
        Ok(())
    }

    /// Whether a closing parenthesis follows the list that comes next.
    fn is_at_last_block(&self) -> bool {
        let mut depth = 0;
        let mut after = self.tokens[self.at..].iter().skip_while(|token| {
            depth += i32::from(token.kind == Kind::Bracket('['));
            depth -= i32::from(token.kind == Kind::Bracket(']'));
            depth > 0
        });
        after.nth(1).is_some_and(|token| token.kind == Kind::Bracket(')'))
    }

    /// Instructions in brackets, which may start with a list of names for the members.
    fn template(&mut self, owner: &Token, slots: usize) -> Result<()> {
        self.take_bracket('[');
        let (open, mut names) = (self.peek(), 0);
        if self.take_bracket('[') {
            while !self.take_bracket(']') {
                let name = self.variable(owner, &[Kind::Name, Kind::Variable])?;
                names += 1;
                self.emit(Instruction::Push(Value::Number(names as f64)), open.spot);
                self.emit(Instruction::Slot { is_rest: false }, open.spot);
                self.emit(Instruction::Bind(name), open.spot);
            }
            if names != slots {
                return Err(
                    open.error(format!("needs one name for each list: {slots}, not {names}"))
                );
            }
        }
        self.rest_of_block()
    }

    /// `?`, `?2`, `(? 2)`, `?rest`, `(?rest 2)` or `#`.
    pub(super) fn slot(
        &mut self,
        token: &Token,
        wants_output: bool,
        is_enclosed: bool,
    ) -> Result<Instruction> {
        let (is_rest, number) = match &token.name[1..] {
            "" => (false, None),
            "rest" => (true, None),
            digits => (false, Some(digits.parse::<u16>().map_err(|_| self.unknown(token))?)),
        };
        if !wants_output {
            return Err(token.error("outputs a value that is not used"));
        }
        if token.name == "#" {
            return Ok(Instruction::Position);
        }
        if is_enclosed
            && number.is_none()
            && matches!(self.peek().kind, Kind::Number(_) | Kind::Variable)
        {
            self.expression(token)?;
        } else {
            self.emit(Instruction::Push(Value::Number(number.unwrap_or(1).into())), token.spot);
        }
        Ok(Instruction::Slot { is_rest })
    }
}
