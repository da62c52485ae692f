//! From tokens to instructions.
//!
//! Logo has no punctuation between inputs, so every title is read first, to learn how many
//! inputs each procedure takes.

mod control;
mod lists;

use std::collections::BTreeSet;

use super::Spot;
use super::primitives::{Action, Builtin, PRIMITIVES};
use super::program::{Instruction, Procedure, Program};
use super::tokens::{Kind, Token};
use super::value::{Value, parse_number};
use crate::error::{Error, Result};
use crate::limits::{Limit, Limits};
use crate::names;
pub(super) use lists::compile_list;

/// The infix operators, loosest first.
const LEVELS: [&[&str]; 3] = [&["=", "<", ">", "<=", ">=", "<>"], &["+", "-"], &["*", "/", "%"]];

struct Compiler<'a> {
    tokens: &'a [Token],
    at: usize,
    depth: usize,
    limits: &'a Limits,
    program: &'a mut Program,
    /// Every name that follows a colon.
    variables: BTreeSet<&'a str>,
    is_in_procedure: bool,
}

pub(super) fn compile(tokens: &[Token], limits: &Limits) -> Result<Program> {
    let mut program = Program::default();
    let mut compiler = Compiler::new(tokens, limits, &mut program);
    compiler.read_titles()?;
    while compiler.peek().kind != Kind::End {
        match compiler.peek().is("to") {
            true => compiler.procedure()?,
            false => compiler.command()?,
        }
    }
    compiler.emit(Instruction::Bye, compiler.peek().spot);
    Ok(program)
}

impl Token {
    fn is(&self, name: &str) -> bool {
        self.kind == Kind::Name && self.name == name
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.spot.error(format!("`{:.60}` {cause}", self.text))
    }

    /// The error for a token that nothing uses.
    fn stray(&self, cause: &str) -> Error {
        self.error(match self.kind {
            Kind::Negation => "starts a new input; to subtract, put a space after it",
            _ => cause,
        })
    }
}

impl<'a> Compiler<'a> {
    fn new(tokens: &'a [Token], limits: &'a Limits, program: &'a mut Program) -> Self {
        let variables = tokens.iter().filter(|token| token.kind == Kind::Variable);
        let variables = variables.map(|token| &*token.name).collect();
        Self { tokens, at: 0, depth: 0, limits, program, variables, is_in_procedure: false }
    }

    fn peek(&self) -> &'a Token {
        &self.tokens[self.at]
    }

    /// Takes a token. The last is never used up.
    fn take(&mut self) -> &'a Token {
        let token = self.peek();
        self.at += usize::from(token.kind != Kind::End);
        token
    }

    fn take_bracket(&mut self, bracket: char) -> bool {
        let found = self.peek().kind == Kind::Bracket(bracket);
        self.at += usize::from(found);
        found
    }

    /// Adds an instruction, and gives its place.
    fn emit(&mut self, instruction: Instruction, spot: Spot) -> usize {
        self.program.code.push((instruction, spot));
        self.program.code.len() - 1
    }

    /// Aims the jump at `place` at the next instruction.
    fn land(&mut self, place: usize) {
        let here = self.program.code.len();
        if let Instruction::Jump(target)
        | Instruction::JumpIf(_, target)
        | Instruction::Next(target) = &mut self.program.code[place].0
        {
            *target = here;
        }
    }

    fn number_of(&mut self, name: &'a str) -> usize {
        let Program { numbers, names, .. } = &mut *self.program;
        *numbers.entry(name.into()).or_insert_with(|| {
            names.push(name.into());
            names.len() - 1
        })
    }

    /// Reads the titles. It also pairs the brackets and bounds their depth, for all that follows.
    fn read_titles(&mut self) -> Result<()> {
        let mut open: Vec<&Token> = Vec::new();
        loop {
            let token = self.take();
            match (token.kind, open.last()) {
                (Kind::Bracket('[' | '('), _) => {
                    open.push(token);
                    self.check_depth(open.len(), token)?;
                }
                (Kind::Bracket(_), None) => return Err(token.error("closes nothing")),
                (Kind::Bracket(close), Some(last)) if (close == ']') == (last.text == "[") => {
                    open.pop();
                }
                (Kind::Bracket(_) | Kind::End, Some(last)) => {
                    return Err(last.error("is never closed"));
                }
                (Kind::End, None) => break,
                (_, None) if token.is("to") => {
                    let (name, inputs) = self.title(token)?;
                    self.program.titles.entry(name.into()).or_insert(inputs.len());
                }
                _ => {}
            }
        }
        self.at = 0;
        Ok(())
    }

    /// The name and the inputs that follow `to`.
    fn title(&mut self, to: &Token) -> Result<(&'a str, Vec<usize>)> {
        let name = self.take();
        if name.kind != Kind::Name || name.spot.0 != to.spot.0 || name.is("to") || name.is("end") {
            return Err(to.error("needs a name for the procedure"));
        }
        let mut inputs = Vec::new();
        // The colons may be left out, on a line that has nothing but the names of variables.
        let mut line = self.tokens[self.at..].iter().take_while(|token| token.spot.0 == to.spot.0);
        let is_bare = line.all(|token| self.variables.contains(&*token.name));
        while self.peek().spot.0 == to.spot.0
            && (self.peek().kind == Kind::Variable || (is_bare && self.peek().kind == Kind::Name))
        {
            let input = self.take();
            if self.peek().text == "-" {
                return Err(
                    input.error("is followed by a hyphen, which subtracts; use `_` in its name")
                );
            }
            inputs.push(self.number_of(&input.name));
        }
        Ok((&name.name, inputs))
    }

    fn procedure(&mut self) -> Result<()> {
        let to = self.take();
        let (name, inputs) = self.title(to)?;
        self.program.titles.insert(name.into(), inputs.len());
        self.emit(Instruction::Define(self.program.procedures.len()), to.spot);
        let skip = self.emit(Instruction::Jump(0), to.spot);
        let name = self.number_of(name);
        self.program.procedures.push(Procedure { name, inputs, start: skip + 1 });
        self.is_in_procedure = true;
        while !(self.peek().kind == Kind::End || self.peek().is("to") || self.peek().is("end")) {
            self.command()?;
        }
        self.is_in_procedure = false;
        self.emit(Instruction::Return { has_output: false }, self.peek().spot);
        self.at += usize::from(self.peek().is("end"));
        self.land(skip);
        Ok(())
    }

    fn check_depth(&self, depth: usize, token: &Token) -> Result<()> {
        let checked = self.limits.check(Limit::Nesting, depth as u64, "this is nested too deeply");
        checked.map_err(|error| token.spot.locate(error))
    }

    fn nested(&mut self, compile: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.depth += 1;
        self.check_depth(self.depth, self.peek())?;
        compile(self)?;
        self.depth -= 1;
        Ok(())
    }

    /// An instruction that outputs nothing.
    fn command(&mut self) -> Result<()> {
        let is_enclosed = self.take_bracket('(');
        let token = self.take();
        match token.kind {
            Kind::Name => self.nested(|this| this.call(token, false, is_enclosed))?,
            _ => return Err(token.stray("is not a command, and no command takes it")),
        }
        if is_enclosed { self.close() } else { Ok(()) }
    }

    /// Takes the closing bracket that must come next.
    fn close(&mut self) -> Result<()> {
        match self.take() {
            Token { kind: Kind::Bracket(']' | ')'), .. } => Ok(()),
            extra => Err(extra.stray("is one thing too many inside its brackets")),
        }
    }

    /// An input of `owner`.
    fn expression(&mut self, owner: &Token) -> Result<()> {
        self.operand(owner)?;
        self.operators(0)
    }

    /// The operators of `level` and tighter that follow an operand.
    fn operators(&mut self, level: usize) -> Result<()> {
        let Some(signs) = LEVELS.get(level) else { return Ok(()) };
        self.operators(level + 1)?;
        while self.peek().kind == Kind::Sign && signs.contains(&&*self.peek().name) {
            let sign = self.take();
            self.operand(sign)?;
            self.operators(level + 1)?;
            self.apply(&sign.name, 2, sign.spot);
        }
        Ok(())
    }

    fn apply(&mut self, name: &str, inputs: usize, spot: Spot) {
        let found = Builtin::named(name).map(|found| Instruction::Builtin(found, inputs));
        self.program.code.extend(found.map(|instruction| (instruction, spot)));
    }

    fn operand(&mut self, owner: &Token) -> Result<()> {
        self.nested(|this| {
            this.atom(owner)?;
            if this.peek().kind == Kind::Sign && this.peek().name == "^" {
                let sign = this.take();
                this.operand(sign)?;
                this.apply("power", 2, sign.spot);
            }
            Ok(())
        })
    }

    fn atom(&mut self, owner: &Token) -> Result<()> {
        let token = self.take();
        let instruction = match token.kind {
            Kind::Number(number) => Instruction::Push(Value::Number(number)),
            Kind::Quoted => Instruction::Push(Value::word(&token.text[1..])),
            Kind::Variable => Instruction::Get(self.number_of(&token.name)),
            Kind::Bracket('[') => Instruction::Push(self.list(token)?),
            Kind::Bracket('(') => {
                if self.peek().kind == Kind::Name {
                    let name = self.take();
                    self.call(name, true, true)?;
                    self.operators(0)?;
                } else {
                    self.expression(owner)?;
                }
                return self.close();
            }
            Kind::Sign | Kind::Negation if token.name == "-" => {
                self.operand(token)?;
                self.apply("minus", 1, token.spot);
                return Ok(());
            }
            Kind::Name if !self.is_command(token) => return self.call(token, true, false),
            Kind::End => return Err(owner.error("needs an input, but the program ends")),
            _ => return Err(owner.error(format!("needs an input before `{}`", token.text))),
        };
        self.emit(instruction, token.spot);
        Ok(())
    }

    /// Whether the name is known to output nothing.
    fn is_command(&self, token: &Token) -> bool {
        let is_primitive = Builtin::named(&token.name)
            .is_some_and(|primitive| matches!(primitive.action, Action::Command(_)));
        !self.program.titles.contains_key(&*token.name)
            && (is_primitive || control::COMMANDS.contains(&&*token.name))
    }

    /// A list as data, after its opening bracket. Only spaces and brackets part its words.
    fn list(&mut self, open: &Token) -> Result<Value> {
        let mut items = Vec::new();
        while !self.take_bracket(']') {
            let token = self.take();
            let mut word = token.text.clone();
            items.push(match token.kind {
                Kind::Bracket('[') => self.list(token)?,
                _ => {
                    while !self.peek().follows_space
                        && !matches!(self.peek().kind, Kind::Bracket('[' | ']'))
                    {
                        word += &self.take().text;
                    }
                    parse_number(&word).map_or_else(|| Value::word(word), Value::Number)
                }
            });
        }
        Value::list(items, self.limits).map_err(|error| open.spot.locate(error))
    }

    fn call(&mut self, token: &'a Token, wants_output: bool, is_enclosed: bool) -> Result<()> {
        if let Some(&inputs) = self.program.titles.get(&*token.name) {
            (0..inputs).try_for_each(|_| self.expression(token))?;
            let name = self.number_of(&token.name);
            self.emit(Instruction::Call { name, inputs, wants_output }, token.spot);
            return Ok(());
        }
        if wants_output && self.is_command(token) {
            return Err(token.error("outputs nothing, so it cannot be an input"));
        }
        let Some(primitive) = Builtin::named(&token.name) else {
            return self.control(token, wants_output, is_enclosed);
        };
        if !wants_output && !self.is_command(token) {
            return Err(token.error("outputs a value that is not used"));
        }
        let mut inputs = 0;
        while match is_enclosed && primitive.is_variadic && inputs >= primitive.inputs.min(1) {
            true => self.peek().kind != Kind::Bracket(')'),
            false => inputs < primitive.inputs,
        } {
            self.expression(token)?;
            inputs += 1;
        }
        self.emit(Instruction::Builtin(primitive, inputs), token.spot);
        Ok(())
    }

    fn unknown(&self, token: &Token) -> Error {
        let primitives = PRIMITIVES.iter().flat_map(|primitive| primitive.names.split(' '));
        let known = primitives.chain(control::COMMANDS).chain(control::OTHERS);
        let known: Vec<&str> =
            known.chain(self.program.titles.keys().map(String::as_str)).collect();
        let name = format!("{:.60}", token.text);
        let hint = match names::nearest(&name, &known) {
            _ if self.program.numbers.contains_key(&*token.name) => {
                format!("; its value is `:{name}`")
            }
            Some(nearest) => format!("; did you mean `{nearest}`?"),
            None => String::new(),
        };
        token.spot.error(format!("unknown procedure `{name}`{hint}"))
    }
}
