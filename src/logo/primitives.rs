//! The commands and operations that Logo starts with.

use super::FARTHEST;
use super::value::Value;
use crate::color::Color;
use crate::error::{Error, Result};
use crate::geometry::angle::sin_cos;
use crate::limits::Limits;
use crate::logo::turtle::Turtle;

/// The widest pen and the tallest label, in pixels.
const LARGEST_PEN: f64 = 10_000.0;

/// What primitives act on.
pub(super) struct World {
    pub turtle: Turtle,
    pub background: Color,
    /// What was printed and not yet collected.
    pub printed: Option<String>,
    /// The work done so far.
    pub steps: u64,
    pub limits: Limits,
    label_size: f64,
    random: u64,
}

pub(super) struct Builtin {
    /// Its spellings, with spaces between them.
    pub names: &'static str,
    pub inputs: usize,
    /// Whether it takes any number of inputs inside parentheses.
    pub is_variadic: bool,
    pub action: Action,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    Command(fn(&mut World, &[Value]) -> Result<()>),
    Operation(fn(&mut World, &[Value]) -> Result<Value>),
    /// An operation from one number to another.
    Function(fn(f64) -> f64),
    /// An operation from two numbers to a third, which folds over more.
    Arithmetic(fn(f64, f64) -> f64),
    Comparison(fn(&f64, &f64) -> bool),
}
use Action::{Arithmetic, Command, Comparison, Function, Operation};

const fn fixed(names: &'static str, inputs: usize, action: Action) -> Builtin {
    Builtin { names, inputs, is_variadic: false, action }
}

const fn variadic(names: &'static str, inputs: usize, action: Action) -> Builtin {
    Builtin { names, inputs, is_variadic: true, action }
}

/// A command with one input for each name, which are numbers, that steers the turtle.
macro_rules! steer {
    ($names:literal, |$turtle:ident $(, $input:ident)*| $body:expr) => {
        fixed($names, <[&str]>::len(&[$(stringify!($input)),*]), Command(|world, inputs| {
            let [$($input),*] = inputs else { return Ok(()) };
            $(let $input = $input.number()?;)*
            let $turtle = &mut world.turtle;
            $body;
            Ok(())
        }))
    };
}

#[rustfmt::skip]
pub(super) static PRIMITIVES: &[Builtin] = &[
    steer!("forward fd", |turtle, distance| turtle.forward(distance)),
    steer!("back bk backward", |turtle, distance| turtle.back(distance)),
    steer!("left lt turn", |turtle, angle| turtle.turn(angle)),
    steer!("right rt", |turtle, angle| turtle.turn(-angle)),
    steer!("setheading seth", |turtle, heading| turtle.turn_to(90.0 - heading)),
    steer!("setxy", |turtle, x, y| turtle.move_to([x, y])),
    steer!("setx", |turtle, x| turtle.move_to([x, turtle.position()[1]])),
    steer!("sety", |turtle, y| turtle.move_to([turtle.position()[0], y])),
    fixed("arc", 2, Command(arc)),
    steer!("penup pu", |turtle| turtle.pen_up()),
    steer!("pendown pd", |turtle| turtle.pen_down()),
    steer!("penerase pe", |turtle| turtle.set_erasing(true).pen_down()),
    steer!("penpaint ppt", |turtle| turtle.set_erasing(false).pen_down()),
    steer!("home", |turtle| home(turtle)),
    steer!("clean", |turtle| turtle.erase()),
    steer!("clearscreen cs", |turtle| home(turtle).erase()),
    fixed("setpos", 1, Command(|world, inputs| inputs[0].numbers().map(|to| _ = world.turtle.move_to(to)))),
    fixed("setpencolor setpc setcolor", 1, Command(|world, inputs| inputs[0].color().map(|color| _ = world.turtle.color(color)))),
    fixed("setbackground setbg setscreencolor setsc", 1, Command(|world, inputs| inputs[0].color().map(|color| world.background = color))),
    fixed("setpensize setwidth setpenwidth", 1, Command(|world, inputs| pixels(&inputs[0]).map(|width| _ = world.turtle.width(width)))),
    fixed("setlabelheight", 1, Command(|world, inputs| pixels(&inputs[0]).map(|size| world.label_size = size))),
    fixed("label", 1, Command(label)),
    variadic("print pr show type", 1, Command(print)),
    variadic("rerandom", 0, Command(rerandom)),
    // A still picture has no cursor, edge or time.
    fixed("hideturtle ht showturtle st window wrap fence cleartext ct fullscreen splitscreen", 0, Command(|_, _| Ok(()))),
    fixed("wait", 1, Command(|_, _| Ok(()))),

    fixed("xcor", 0, Operation(|world, _| Ok(Value::Number(world.turtle.position()[0])))),
    fixed("ycor", 0, Operation(|world, _| Ok(Value::Number(world.turtle.position()[1])))),
    fixed("pos", 0, Operation(|world, _| world.list(world.turtle.position().map(Value::Number).into()))),
    fixed("heading", 0, Operation(|world, _| Ok(compass(world.turtle.heading())))),
    fixed("towards", 1, Operation(towards)),
    variadic("random", 1, Operation(random)),
    fixed("pi", 0, Operation(|_, _| Ok(Value::Number(std::f64::consts::PI)))),

    variadic("sum +", 2, Arithmetic(|a, b| a + b)),
    fixed("difference -", 2, Arithmetic(|a, b| a - b)),
    variadic("product *", 2, Arithmetic(|a, b| a * b)),
    fixed("quotient /", 2, Arithmetic(|a, b| a / b)),
    fixed("remainder %", 2, Arithmetic(|a, b| a % b)),
    fixed("modulo", 2, Arithmetic(|a, b| a - b * (a / b).floor())),
    fixed("power ^", 2, Arithmetic(libm::pow)),
    fixed("minus", 1, Function(|a| -a)),
    fixed("abs", 1, Function(f64::abs)),
    fixed("int", 1, Function(f64::trunc)),
    fixed("round", 1, Function(f64::round)),
    fixed("sqrt", 1, Function(f64::sqrt)),
    fixed("exp", 1, Function(libm::exp)),
    fixed("ln", 1, Function(libm::log)),
    fixed("log10", 1, Function(libm::log10)),
    fixed("sin", 1, Function(|a| sin_cos(a).0)),
    fixed("cos", 1, Function(|a| sin_cos(a).1)),
    fixed("tan", 1, Function(|a| sin_cos(a).0 / sin_cos(a).1)),
    variadic("arctan", 1, Operation(arctan)),

    fixed("lessp less? <", 2, Comparison(f64::lt)),
    fixed("greaterp greater? >", 2, Comparison(f64::gt)),
    fixed("lessequalp lessequal? <=", 2, Comparison(f64::le)),
    fixed("greaterequalp greaterequal? >=", 2, Comparison(f64::ge)),
    fixed("equalp equal? =", 2, Operation(|_, inputs| Ok(Value::Truth(inputs[0].equals(&inputs[1]))))),
    fixed("notequalp notequal? <>", 2, Operation(|_, inputs| Ok(Value::Truth(!inputs[0].equals(&inputs[1]))))),
    variadic("and", 2, Operation(|_, inputs| Ok(Value::Truth(count_true(inputs)? == inputs.len())))),
    variadic("or", 2, Operation(|_, inputs| Ok(Value::Truth(count_true(inputs)? > 0)))),
    fixed("not", 1, Operation(|_, inputs| Ok(Value::Truth(!inputs[0].truth()?)))),
    fixed("true", 0, Operation(|_, _| Ok(Value::Truth(true)))),
    fixed("false", 0, Operation(|_, _| Ok(Value::Truth(false)))),

    variadic("list", 2, Operation(|world, inputs| world.list(inputs.into()))),
    variadic("sentence se", 2, Operation(|world, inputs| world.list(inputs.iter().flat_map(spread).cloned().collect()))),
    fixed("fput", 2, Operation(|world, inputs| world.list([&inputs[..1], spread(&inputs[1])].concat()))),
    fixed("lput", 2, Operation(|world, inputs| world.list([spread(&inputs[1]), &inputs[..1]].concat()))),
    variadic("word", 2, Operation(|world, inputs| Ok(world.word(inputs.iter().map(Value::text).collect())))),
    fixed("count", 1, Operation(|world, inputs| Ok(Value::Number(world.count(&inputs[0]) as f64)))),
    fixed("emptyp empty?", 1, Operation(|world, inputs| Ok(Value::Truth(world.count(&inputs[0]) == 0)))),
    fixed("first", 1, Operation(|world, inputs| world.item(&inputs[0], 1.0))),
    fixed("last", 1, Operation(|world, inputs| { let last = world.count(&inputs[0]); world.item(&inputs[0], last as f64) })),
    fixed("item", 2, Operation(|world, inputs| world.item(&inputs[1], inputs[0].number()?))),
    fixed("pick", 1, Operation(pick)),
    fixed("butfirst bf", 1, Operation(|world, inputs| world.shortened(&inputs[0], 1))),
    fixed("butlast bl", 1, Operation(|world, inputs| world.shortened(&inputs[0], 0))),
];

impl Builtin {
    pub fn named(name: &str) -> Option<&'static Self> {
        PRIMITIVES.iter().find(|primitive| primitive.names.split(' ').any(|known| known == name))
    }

    /// Runs the primitive, and gives its output if it has one.
    #[inline]
    pub fn run(&self, world: &mut World, inputs: &[Value]) -> Result<Option<Value>> {
        world.steps += inputs.iter().map(Value::size).sum::<usize>() as u64 + 2;
        let number = match self.action {
            Command(run) => {
                world.steps += 3;
                return run(world, inputs).map(|()| None);
            }
            Operation(run) => return run(world, inputs).map(Some),
            Comparison(test) => {
                return Ok(Some(Value::Truth(test(&inputs[0].number()?, &inputs[1].number()?))));
            }
            Function(apply) => apply(inputs[0].number()?),
            Arithmetic(apply) => (inputs[1..].iter())
                .try_fold(inputs[0].number()?, |sum, next| {
                    next.number().map(|next| apply(sum, next))
                })?,
        };
        if number.is_finite() {
            return Ok(Some(Value::Number(number)));
        }
        let inputs = inputs.iter().map(Value::to_string).collect::<Vec<_>>().join(" and ");
        let name = self.names.split(' ').next().unwrap_or_default();
        Err(Error::input(format!("the {name} of {inputs:.100} is undefined or too large")))
    }
}

impl World {
    pub fn new(seed: u64, limits: Limits) -> Self {
        let mut turtle = Turtle::new();
        turtle.turn_to(90.0);
        let background = Color::WHITE;
        Self { turtle, background, printed: None, steps: 0, limits, label_size: 16.0, random: seed }
    }

    /// A whole number below `limit`, by SplitMix64.
    fn random_below(&mut self, limit: u64) -> u64 {
        self.random = self.random.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = self.random;
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((u128::from(bits ^ (bits >> 31)) * u128::from(limit)) >> 64) as u64
    }

    /// A new list. Each new byte costs a step, so the limit on steps bounds memory too.
    pub fn list(&mut self, items: Vec<Value>) -> Result<Value> {
        self.steps += (96 + size_of::<Value>() * items.capacity()) as u64;
        Value::list(items, &self.limits)
    }

    pub fn word(&mut self, text: String) -> Value {
        self.steps += 96 + text.capacity() as u64;
        Value::word(text)
    }

    pub fn count(&mut self, value: &Value) -> usize {
        match value {
            Value::List(list) => list.items.len(),
            Value::Word(word) => word.chars().count(),
            _ => {
                let word = self.word(value.text());
                self.count(&word)
            }
        }
    }

    /// An item of a list or a letter of a word, counted from 1.
    pub fn item(&mut self, value: &Value, number: f64) -> Result<Value> {
        let index = (number as usize).checked_sub(1).filter(|_| number.fract() == 0.0);
        let found = index.and_then(|index| match value {
            Value::List(list) => list.items.get(index).cloned(),
            _ => value.text().chars().nth(index).map(|letter| self.word(letter.into())),
        });
        found.ok_or_else(|| value.expected(&format!("something with an item {number}")))
    }

    /// All but one item or letter, after skipping `skip`.
    fn shortened(&mut self, value: &Value, skip: usize) -> Result<Value> {
        let kept = self.count(value).checked_sub(1);
        let kept = kept.ok_or_else(|| value.expected("something that is not empty"))?;
        match value {
            Value::List(list) => self.list(list.items[skip..][..kept].into()),
            _ => Ok(self.word(value.text().chars().skip(skip).take(kept).collect())),
        }
    }
}

fn home(turtle: &mut Turtle) -> &mut Turtle {
    if turtle.position() != [0.0; 2] {
        turtle.move_to([0.0; 2]);
    }
    turtle.turn_to(90.0)
}

/// An angle from +x as a heading, clockwise from north.
fn compass(degrees: f64) -> Value {
    Value::Number((90.0 - degrees).rem_euclid(360.0))
}

/// A size, which Berkeley Logo also takes as a list of two.
fn pixels(value: &Value) -> Result<f64> {
    let size = spread(value).first().unwrap_or(value).number()?;
    match (0.0..=LARGEST_PEN).contains(&size) {
        true => Ok(size.max(0.5)),
        false => Err(value.expected(&format!("a size from 0 to {LARGEST_PEN}"))),
    }
}

/// A list's items, or else the value alone.
fn spread(value: &Value) -> &[Value] {
    if let Value::List(list) = value { &list.items } else { std::slice::from_ref(value) }
}

fn count_true(inputs: &[Value]) -> Result<usize> {
    inputs.iter().map(|input| input.truth().map(usize::from)).sum()
}

fn arc(world: &mut World, inputs: &[Value]) -> Result<()> {
    let (angle, radius) = (inputs[0].number()?, inputs[1].number()?);
    if radius.abs() > FARTHEST {
        return Err(inputs[1].expected(&format!("a radius of at most {FARTHEST:e}")));
    }
    world.turtle.arc(-angle, radius);
    Ok(())
}

fn label(world: &mut World, inputs: &[Value]) -> Result<()> {
    let text = inputs[0].text();
    if text.len() > 10_000 {
        return Err(inputs[0].expected("a label of at most 10000 bytes"));
    }
    world.steps += 500 + 20 * text.len() as u64;
    world.turtle.label(&text, world.label_size);
    Ok(())
}

fn print(world: &mut World, inputs: &[Value]) -> Result<()> {
    let text = inputs.iter().map(Value::text).collect::<Vec<_>>().join(" ");
    world.steps += 50 + 8 * text.len() as u64;
    world.printed = Some(text);
    Ok(())
}

fn towards(world: &mut World, inputs: &[Value]) -> Result<Value> {
    let ([x, y], [from_x, from_y]) = (inputs[0].numbers()?, world.turtle.position());
    Ok(compass(libm::atan2(y - from_y, x - from_x).to_degrees()))
}

fn arctan(_: &mut World, inputs: &[Value]) -> Result<Value> {
    let radians = match inputs {
        [slope] => libm::atan(slope.number()?),
        // Adding zero makes −0 plain 0, which would otherwise turn 180 into −180.
        [x, y] => libm::atan2(y.number()? + 0.0, x.number()? + 0.0),
        _ => return Err(Error::input("`arctan` takes one input, or x and y in parentheses")),
    };
    Ok(Value::Number(radians.to_degrees()))
}

fn random(world: &mut World, inputs: &[Value]) -> Result<Value> {
    let (first, count) = match inputs {
        [limit] => (0.0, limit.number()?),
        [first, last] => (first.number()?, last.number()? - first.number()? + 1.0),
        _ => return Err(Error::input("`random` takes one input, or two in parentheses")),
    };
    if count < 1.0 {
        return Err(Error::input("`random` has no number to choose from"));
    }
    Ok(Value::Number(first + world.random_below(count as u64) as f64))
}

fn rerandom(world: &mut World, inputs: &[Value]) -> Result<()> {
    world.random = inputs.first().map_or(Ok(0.0), Value::number)? as i64 as u64;
    Ok(())
}

fn pick(world: &mut World, inputs: &[Value]) -> Result<Value> {
    let count = world.count(&inputs[0]);
    let number = world.random_below(count as u64) + 1;
    world.item(&inputs[0], number as f64)
}
