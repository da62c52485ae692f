//! Formulas such as `exp(-x) * cos(2*pi*x)`.

use std::f64::consts::{E, PI, TAU};

#[derive(Clone, Copy)]
pub(super) enum Term {
    Number(f64),
    Variable,
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
}
use Term::{Binary, Number, Unary, Variable};

pub(super) const NAMES: &[(&str, Term)] = &[
    ("x", Variable),
    ("y", Variable),
    ("t", Variable),
    ("theta", Variable),
    ("pi", Number(PI)),
    ("tau", Number(TAU)),
    ("e", Number(E)),
    ("sin", Unary(libm::sin)),
    ("cos", Unary(libm::cos)),
    ("tan", Unary(libm::tan)),
    ("sec", Unary(|x| 1.0 / libm::cos(x))),
    ("csc", Unary(|x| 1.0 / libm::sin(x))),
    ("cot", Unary(|x| 1.0 / libm::tan(x))),
    ("asin", Unary(libm::asin)),
    ("acos", Unary(libm::acos)),
    ("atan", Unary(libm::atan)),
    ("asec", Unary(|x| libm::acos(1.0 / x))),
    ("acsc", Unary(|x| libm::asin(1.0 / x))),
    ("acot", Unary(|x| libm::atan2(1.0, x))),
    ("sinh", Unary(libm::sinh)),
    ("cosh", Unary(libm::cosh)),
    ("tanh", Unary(libm::tanh)),
    ("sech", Unary(|x| 1.0 / libm::cosh(x))),
    ("csch", Unary(|x| 1.0 / libm::sinh(x))),
    ("coth", Unary(|x| 1.0 / libm::tanh(x))),
    ("asinh", Unary(libm::asinh)),
    ("acosh", Unary(libm::acosh)),
    ("atanh", Unary(libm::atanh)),
    ("exp", Unary(libm::exp)),
    ("ln", Unary(libm::log)),
    ("log", Unary(libm::log)),
    ("log2", Unary(libm::log2)),
    ("log10", Unary(libm::log10)),
    ("sqrt", Unary(f64::sqrt)),
    ("cbrt", Unary(libm::cbrt)),
    ("abs", Unary(f64::abs)),
    ("sign", Unary(|x| if x == 0.0 { 0.0 } else { x.signum() })),
    ("floor", Unary(f64::floor)),
    ("ceil", Unary(f64::ceil)),
    ("round", Unary(f64::round)),
    ("gamma", Unary(libm::tgamma)),
    ("erf", Unary(libm::erf)),
    // Unlike `f64::min`, these are undefined where either input is.
    ("min", Binary(|a, b| if a < b || a.is_nan() { a } else { b })),
    ("max", Binary(|a, b| if a > b || a.is_nan() { a } else { b })),
    ("mod", Binary(|a, b| a - b * (a / b).floor())),
    ("pow", Binary(libm::pow)),
    ("atan2", Binary(libm::atan2)),
    ("hypot", Binary(libm::hypot)),
];

/// Other spellings, each with the name that it stands for.
#[rustfmt::skip]
const ALIASES: &[(&str, &str)] = &[
    ("π", "pi"), ("τ", "tau"), ("θ", "theta"), ("ϑ", "theta"), ("φ", "theta"), ("phi", "theta"),
    ("arcsin", "asin"), ("arccos", "acos"), ("arctan", "atan"),
    ("arcsec", "asec"), ("arccsc", "acsc"), ("arccot", "acot"),
    ("arcsinh", "asinh"), ("arccosh", "acosh"), ("arctanh", "atanh"),
    ("arsinh", "asinh"), ("arcosh", "acosh"), ("artanh", "atanh"),
    ("cosec", "csc"), ("cosech", "csch"), ("tg", "tan"), ("ctg", "cot"), ("arctg", "atan"),
    ("sgn", "sign"),
];

pub(super) fn named(name: &str) -> Option<Term> {
    NAMES.iter().find(|(known, _)| *known == name).map(|&(_, term)| term)
}

/// The longest name that `letters` start with: its length there, its usual spelling and its term.
pub(super) fn leading_name(letters: &[char]) -> Option<(usize, &'static str, Term)> {
    let spellings = NAMES.iter().map(|&(name, _)| (name, name)).chain(ALIASES.iter().copied());
    let found = spellings.filter(|(spelling, _)| {
        spelling.chars().enumerate().all(|(index, letter)| letters.get(index) == Some(&letter))
    });
    let (length, name) = found.map(|(spelling, name)| (spelling.chars().count(), name)).max()?;
    Some((length, name, named(name)?))
}

impl Term {
    pub fn is_function(self) -> bool {
        matches!(self, Unary(_) | Binary(_))
    }
}

/// A function of one variable, in postfix order.
pub(super) struct Formula(pub Vec<Term>);

impl Formula {
    /// The value at `variable`, or NaN. `stack` is room to work in.
    pub fn at(&self, variable: f64, stack: &mut Vec<f64>) -> f64 {
        let pop = |stack: &mut Vec<f64>| stack.pop().unwrap_or(f64::NAN);
        for term in &self.0 {
            let value = match *term {
                Number(number) => number,
                Variable => variable,
                Unary(apply) => apply(pop(stack)),
                Binary(apply) => {
                    let right = pop(stack);
                    apply(pop(stack), right)
                }
            };
            stack.push(value);
        }
        pop(stack)
    }
}
