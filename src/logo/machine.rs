//! Running a compiled program, within its limits.

mod lists;

use foldhash::HashMap;

use super::compile::compile_list;
use super::primitives::{Builtin, World};
use super::program::{Instruction, Program, Usage};
use super::value::Value;
use super::{FARTHEST, LogoOptions, Spot};
use crate::error::{Error, Result};
use crate::limits::Limit;
use crate::scene::Scene;

/// How many printed lines are kept.
const PRINTED_LINES: usize = 100;
/// How many inputs, loops and pending values a call may hold on average, at the greatest depth.
const VALUES_PER_CALL: u64 = 16;

#[derive(Clone, Default)]
struct Variable {
    value: Option<Value>,
    /// The depth of the call that it is local to.
    depth: usize,
}

/// A call, with the heights to go back to.
struct CallFrame {
    caller: usize,
    hidden: usize,
    loops: usize,
    stack: usize,
    runs: usize,
}

#[derive(Default)]
struct Loop {
    round: f64,
    rounds: f64,
    /// A `for` loop's variable, start and step, and the height of the hidden variables before it.
    counter: Option<(usize, f64, f64, usize)>,
    /// The round of the innermost `repeat`.
    repeat_count: f64,
    /// A `foreach` loop's lists, and the height of the hidden variables before it.
    members: Option<(Vec<Value>, usize)>,
    /// The place of the innermost `foreach` among the loops.
    foreach: Option<usize>,
}

struct Machine {
    world: World,
    next: usize,
    stack: Vec<Value>,
    frames: Vec<CallFrame>,
    loops: Vec<Loop>,
    /// Logo's scope is dynamic: a name has one value, and a local hides the one before.
    variables: Vec<Variable>,
    hidden: Vec<(usize, Variable)>,
    meanings: Vec<usize>,
    /// Where to go on after each list that is being run.
    runs: Vec<usize>,
    /// Where each list's code starts, by its source and by the place that runs it.
    compiled: HashMap<(String, usize), usize>,
    /// A list that must be compiled before the next step.
    uncompiled: Option<(String, Usage)>,
    /// The depth of the call in which `filled` is running.
    filling: Option<usize>,
}

/// Runs `program`, and gives its picture and what its user should be told.
pub(super) fn run(mut program: Program, options: &LogoOptions) -> Result<(Scene, Vec<Error>)> {
    let mut machine = Machine {
        world: World::new(options.seed, options.limits),
        next: 0,
        stack: Vec::new(),
        frames: Vec::new(),
        loops: Vec::new(),
        variables: vec![Variable::default(); program.names.len()],
        hidden: Vec::new(),
        meanings: vec![0; program.names.len()],
        runs: Vec::new(),
        compiled: HashMap::default(),
        uncompiled: None,
        filling: None,
    };
    // A procedure may be called above its definition.
    for (index, procedure) in program.procedures.iter().enumerate().rev() {
        machine.meanings[procedure.name] = index;
    }
    let mut remarks = Vec::new();
    while let Some(&(ref instruction, spot)) = program.code.get(machine.next) {
        // The end of the program takes no step.
        if let Instruction::Bye = instruction {
            break;
        }
        machine.next += 1;
        machine.step(&program, instruction).map_err(|error| spot.locate(error))?;
        if let Some((source, usage)) = machine.uncompiled.take() {
            compile_list(&mut program, &source, usage, spot, &options.limits)?;
            machine.variables.resize(program.names.len(), Variable::default());
        }
        if let Some(text) = machine.world.printed.take() {
            match remarks.len() {
                ..PRINTED_LINES => remarks.push(spot.error(format!("printed: {text:.1000}"))),
                PRINTED_LINES => remarks.push(spot.error("printed more, which is left out")),
                _ => {}
            }
        }
    }
    let World { mut turtle, background, .. } = machine.world;
    turtle.end_fill();
    if turtle.segments() == 0 {
        remarks.push(Error::input(match program.procedures.last() {
            Some(last) => format!(
                "the program draws nothing; to run `{}`, call it after its `end`",
                program.names[last.name]
            ),
            None => "the program draws nothing".into(),
        }));
    }
    let background = options.background.unwrap_or(background);
    if background.a < 255 && turtle.has_erased() {
        let remark =
            "`pe` draws in the background's colour, and cannot erase since that is not opaque";
        remarks.push(Error::input(remark));
    }
    turtle.set_paper(background);
    let mut scene = turtle.to_scene(options.size[0], options.size[1]);
    (scene.background, scene.limits) = (background, options.limits);
    scene.shapes[0].style.color = Some(background.contrasting());
    Ok((scene, remarks))
}

impl Machine {
    #[inline]
    fn step(&mut self, program: &Program, instruction: &Instruction) -> Result<()> {
        self.world.steps += 1;
        self.world.limits.check(Limit::LogoSteps, self.world.steps, "the program runs on")?;
        match *instruction {
            Instruction::Push(ref value) => self.stack.push(value.clone()),
            Instruction::Get(name) => {
                let value = self.variables[name].value.clone();
                let unset = || Error::input(format!("`:{}` has no value", program.names[name]));
                self.stack.push(value.ok_or_else(unset)?);
            }
            Instruction::Make(name) => self.variables[name].value = self.stack.pop(),
            Instruction::Local(name) if self.variables[name].depth == self.frames.len() => {}
            Instruction::Local(name) => self.bind(name, None),
            Instruction::Builtin(primitive, inputs) => self.primitive(primitive, inputs)?,
            Instruction::Define(index) => self.meanings[program.procedures[index].name] = index,
            Instruction::Call { name, inputs, .. } => self.call(program, name, inputs)?,
            Instruction::Return { has_output } => self.leave(program, has_output)?,
            Instruction::Jump(target) => self.next = target,
            Instruction::JumpIf(wanted, target) => {
                if self.pop()?.truth()? == wanted {
                    self.next = target;
                }
            }
            Instruction::Repeat => {
                let rounds = self.number()?.floor();
                self.loops.push(Loop { repeat_count: 0.0, ..self.new_loop(rounds) });
            }
            Instruction::For { variable, has_step } => self.start_for(variable, has_step)?,
            Instruction::Next(exit) => self.next_round(exit),
            Instruction::RepeatCount => self.stack.push(Value::Number(self.repeat_count())),
            Instruction::Bury(depth) => {
                let first = self.stack.len() - 1 - depth;
                self.stack[first..].rotate_right(1);
            }
            Instruction::Duplicate => self.stack.extend(self.stack.last().cloned()),
            Instruction::Discard => _ = self.stack.pop(),
            Instruction::Run(usage) => self.run_list(program, usage)?,
            Instruction::Resume => self.next = self.runs.pop().unwrap_or(usize::MAX),
            Instruction::Foreach(lists) => self.start_foreach(lists)?,
            Instruction::Slot { is_rest } => self.slot(is_rest)?,
            Instruction::Position => {
                let position = self.innermost_foreach().map_or(self.repeat_count(), |it| it.round);
                self.stack.push(Value::Number(position));
            }
            Instruction::Bind(name) => {
                let value = self.stack.pop();
                self.bind(name, value);
            }
            Instruction::BeginFill => {
                if self.filling.replace(self.frames.len()).is_some() {
                    return Err(Error::input("`filled` cannot run inside another `filled`"));
                }
                let color = self.pop()?.color()?;
                self.world.turtle.begin_fill(color);
            }
            Instruction::EndFill => self.end_fill()?,
            Instruction::Bye => {}
        }
        Ok(())
    }

    fn pop(&mut self) -> Result<Value> {
        self.stack.pop().ok_or_else(|| Error::input("an input is missing"))
    }

    fn number(&mut self) -> Result<f64> {
        let value = self.pop()?;
        self.world.steps += value.size() as u64;
        value.number()
    }

    #[inline]
    fn primitive(&mut self, primitive: &Builtin, inputs: usize) -> Result<()> {
        let first = self.stack.len() - inputs;
        let output = primitive.run(&mut self.world, &self.stack[first..])?;
        self.stack.truncate(first);
        let turtle = &self.world.turtle;
        match output {
            Some(output) => self.stack.push(output),
            None if turtle.position().iter().any(|value| value.abs() > FARTHEST) => {
                return Err(Error::input(format!("the turtle is over {FARTHEST:e} from home")));
            }
            None => self.check_segments()?,
        }
        Ok(())
    }

    #[inline]
    fn check_segments(&self) -> Result<()> {
        let World { turtle, limits, .. } = &self.world;
        limits.check(Limit::LogoSegments, turtle.segments() as u64, "the drawing goes on")
    }

    fn end_fill(&mut self) -> Result<()> {
        self.filling = None;
        self.world.turtle.end_fill();
        self.check_segments()
    }

    fn bind(&mut self, name: usize, value: Option<Value>) {
        let local = Variable { value, depth: self.frames.len() };
        self.hidden.push((name, std::mem::replace(&mut self.variables[name], local)));
    }

    fn unbind(&mut self, height: usize) {
        for (name, variable) in self.hidden.drain(height..).rev() {
            self.variables[name] = variable;
        }
    }

    fn call(&mut self, program: &Program, name: usize, inputs: usize) -> Result<()> {
        let (procedure, name) = (&program.procedures[self.meanings[name]], &program.names[name]);
        if procedure.inputs.len() != inputs {
            let cause = format!("`{name}` is defined again with another number of inputs");
            return Err(Error::input(cause));
        }
        let limit = self.world.limits.get(Limit::LogoCalls);
        let held = self.stack.len() + self.hidden.len() + 2 * self.loops.len();
        if self.frames.len() as u64 >= limit || held as u64 / VALUES_PER_CALL > limit.max(1 << 10) {
            let what = format!("`{name}` is called again before it stops");
            return Err(self.world.limits.passed(Limit::LogoCalls, what));
        }
        let (hidden, loops, stack) =
            (self.hidden.len(), self.loops.len(), self.stack.len() - inputs);
        self.frames.push(CallFrame {
            caller: self.next - 1,
            hidden,
            loops,
            stack,
            runs: self.runs.len(),
        });
        for &input in procedure.inputs.iter().rev() {
            let value = self.stack.pop();
            self.bind(input, value);
        }
        self.next = procedure.start;
        Ok(())
    }

    fn leave(&mut self, program: &Program, has_output: bool) -> Result<()> {
        if self.filling == Some(self.frames.len()) {
            self.end_fill()?;
        }
        let output = if has_output { self.stack.pop() } else { None };
        let Some(frame) = self.frames.pop() else {
            self.next = usize::MAX;
            return Ok(());
        };
        if let (Instruction::Call { name, wants_output, .. }, Spot(line, _)) =
            program.code[frame.caller]
            && wants_output != has_output
        {
            let name = &program.names[name];
            return Err(Error::input(match has_output {
                true => format!("`{name}` outputs a value, which line {line} does not use"),
                false => format!("`{name}` ends without the `output` that line {line} needs"),
            }));
        }
        self.unbind(frame.hidden);
        self.loops.truncate(frame.loops);
        self.runs.truncate(frame.runs);
        self.stack.truncate(frame.stack);
        self.stack.extend(output);
        self.next = frame.caller + 1;
        Ok(())
    }

    fn repeat_count(&self) -> f64 {
        self.loops.last().map_or(-1.0, |innermost| innermost.repeat_count)
    }

    fn new_loop(&self, rounds: f64) -> Loop {
        let foreach = self.loops.last().and_then(|innermost| innermost.foreach);
        Loop { rounds, repeat_count: self.repeat_count(), foreach, ..Loop::default() }
    }

    fn start_for(&mut self, variable: usize, has_step: bool) -> Result<()> {
        let step = if has_step { Some(self.number()?) } else { None };
        let (end, start) = (self.number()?, self.number()?);
        let step = step.unwrap_or(if end < start { -1.0 } else { 1.0 });
        if step == 0.0 {
            return Err(Error::input("a `for` loop with a step of 0 never ends"));
        }
        // The slack lets a step such as 0.1 reach its end.
        let rounds = ((end - start) / step + 1e-9).floor() + 1.0;
        let counter = Some((variable, start, step, self.hidden.len()));
        self.loops.push(Loop { counter, ..self.new_loop(rounds) });
        self.bind(variable, None);
        Ok(())
    }

    fn next_round(&mut self, exit: usize) {
        if let Some(&Loop { members: Some((_, height)), .. }) = self.loops.last() {
            self.unbind(height);
        }
        let Some(innermost) = self.loops.last_mut() else { return };
        if innermost.round >= innermost.rounds {
            if let Some(Loop { counter: Some((.., height)), .. }) = self.loops.pop() {
                self.unbind(height);
            }
            self.next = exit;
            return;
        }
        match innermost.counter {
            Some((variable, start, step, _)) => {
                self.variables[variable].value =
                    Some(Value::Number(start + step * innermost.round));
            }
            None if innermost.members.is_some() => {}
            None => innermost.repeat_count += 1.0,
        }
        innermost.round += 1.0;
    }
}
