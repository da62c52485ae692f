//! Formulas such as `exp(-x) * cos(2*pi*x)`.

use std::f64::consts::{E, PI, TAU};

use crate::error::{Error, Result};
use crate::limits::{Limit, Limits};
use crate::names;

#[derive(Clone, Copy)]
enum Term {
    Number(f64),
    Variable,
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
}
use Term::{Binary, Number, Unary, Variable};

const NAMES: &[(&str, Term)] = &[
    ("x", Variable),
    ("t", Variable),
    ("pi", Number(PI)),
    ("π", Number(PI)),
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
    ("sinh", Unary(libm::sinh)),
    ("cosh", Unary(libm::cosh)),
    ("tanh", Unary(libm::tanh)),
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

/// A function of one variable, in postfix order.
pub(super) struct Formula(Vec<Term>);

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

/// Reads `f(x)` or `x(t), y(t)`, and gives the formulas of x, if there is one, and of y.
pub(super) fn parse(text: &str, limits: &Limits) -> Result<(Option<Formula>, Formula)> {
    let plain = |letter: char| match letter {
        '−' | '–' => '-',
        '×' | '·' | '⋅' => '*',
        '÷' => '/',
        _ => letter.to_ascii_lowercase(),
    };
    let letters = text.chars().map(plain).collect();
    let levels_left = limits.get(Limit::Nesting);
    let mut parser = Parser { letters, at: 0, levels_left, terms: Vec::new(), variable: None };
    parser.curve().map_err(|cause| {
        let more = if parser.letters.len() > 60 { "…" } else { "" };
        let placed = format!("in `{text:.60}{more}` at column {}: {cause}", parser.at + 1);
        if cause == TOO_DEEP { limits.passed(Limit::Nesting, placed) } else { Error::input(placed) }
    })
}

const TOO_DEEP: &str = "this is nested too deeply";

type Parsed<T = ()> = Result<T, String>;

struct Parser {
    letters: Vec<char>,
    at: usize,
    /// How much deeper parentheses, signs and powers may nest.
    levels_left: u64,
    terms: Vec<Term>,
    /// The name that the variable has had so far.
    variable: Option<String>,
}

impl Parser {
    fn peek(&mut self) -> Option<char> {
        self.at += self.run(self.at, char::is_whitespace);
        self.letters.get(self.at).copied()
    }

    /// How many letters from `start` on pass `test`.
    fn run(&self, start: usize, test: impl Fn(char) -> bool) -> usize {
        self.letters.iter().skip(start).take_while(|&&letter| test(letter)).count()
    }

    fn text(&self, length: usize) -> String {
        self.letters[self.at..][..length].iter().collect()
    }

    /// Takes `wanted` if it comes next, whatever spaces are in between.
    fn take(&mut self, wanted: &str) -> bool {
        let start = self.at;
        let found = wanted.chars().all(|letter| {
            let found = self.peek() == Some(letter);
            self.at += 1;
            found
        });
        if !found {
            self.at = start;
        }
        found
    }

    fn expected<T>(&mut self, wanted: &str) -> Parsed<T> {
        Err(match self.peek() {
            Some(found) => format!("expected {wanted}, found `{found}`"),
            None => format!("expected {wanted}, but the formula ends"),
        })
    }

    fn require(&mut self, wanted: &str) -> Parsed {
        if self.take(wanted) { Ok(()) } else { self.expected(&format!("`{wanted}`")) }
    }

    /// Whether the whole is a pair in parentheses, such as `(cos(t), sin(t))`.
    fn is_enclosed_pair(&mut self) -> bool {
        let mut depth = 0;
        self.peek() == Some('(')
            && self.letters[self.at..].iter().find_map(|&letter| {
                depth += i32::from(letter == '(') - i32::from(letter == ')');
                (depth == 0 || (depth, letter) == (1, ',')).then_some(depth == 1)
            }) == Some(true)
    }

    fn curve(&mut self) -> Parsed<(Option<Formula>, Formula)> {
        let is_enclosed = self.is_enclosed_pair() && self.take("(");
        let is_graph = self.take("y=") || self.take("f(x)=");
        let is_pair = !is_graph && (self.take("x=") || self.take("x(t)="));
        let mut formulas = (None, self.formula()?);
        if !is_graph && (self.take(",") || self.take(";")) {
            let _is_named = self.take("y=") || self.take("y(t)=");
            formulas = (Some(formulas.1), self.formula()?);
            if self.variable.as_deref() != Some("t") {
                return Err("a comma parts x(t) from y(t), which must use `t`".into());
            }
        } else if is_pair {
            return self.expected("a comma and a formula for y");
        }
        if is_enclosed {
            self.require(")")?;
        }
        if self.peek().is_some() { self.expected("an operator") } else { Ok(formulas) }
    }

    fn formula(&mut self) -> Parsed<Formula> {
        self.sum().map(|()| Formula(std::mem::take(&mut self.terms)))
    }

    fn sum(&mut self) -> Parsed {
        self.product()?;
        loop {
            let operator = match self.peek() {
                Some('+') => Binary(|a, b| a + b),
                Some('-') => Binary(|a, b| a - b),
                _ => return Ok(()),
            };
            self.at += 1;
            self.product()?;
            self.terms.push(operator);
        }
    }

    fn product(&mut self) -> Parsed {
        self.factor()?;
        loop {
            // A name or a parenthesis needs no sign before it, as in `2x`.
            let is_implied = self.peek().is_some_and(|next| next == '(' || next.is_alphabetic());
            let operator = if is_implied || self.take("*") {
                Binary(|a, b| a * b)
            } else if self.take("/") {
                Binary(|a, b| a / b)
            } else {
                return Ok(());
            };
            self.factor()?;
            self.terms.push(operator);
        }
    }

    /// A power binds tighter than the sign before it, and groups to the right.
    fn factor(&mut self) -> Parsed {
        self.levels_left = self.levels_left.checked_sub(1).ok_or(TOO_DEEP)?;
        if self.take("-") {
            self.factor()?;
            self.terms.push(Unary(|a| -a));
        } else if self.take("+") {
            self.factor()?;
        } else {
            self.atom()?;
            if self.take("^") || self.take("**") {
                self.factor()?;
                self.terms.push(Binary(libm::pow));
            } else if self.take("²") {
                self.terms.push(Unary(|a| a * a));
            } else if self.take("³") {
                self.terms.push(Unary(|a| a * a * a));
            }
        }
        self.levels_left += 1;
        Ok(())
    }

    fn atom(&mut self) -> Parsed {
        match self.peek() {
            Some('(') => {
                self.at += 1;
                self.sum()?;
                self.require(")")
            }
            Some('0'..='9' | '.') => self.number(),
            Some(letter) if letter.is_alphabetic() => self.name(),
            _ => self.expected("a number, a name or `(`"),
        }
    }

    fn number(&mut self) -> Parsed {
        let mut length = self.run(self.at, |letter| letter.is_ascii_digit() || letter == '.');
        if let ['e', '0'..='9', ..] | ['e', '+' | '-', '0'..='9', ..] =
            self.letters[self.at + length..]
        {
            length += 2 + self.run(self.at + length + 2, |letter| letter.is_ascii_digit());
        }
        let text = self.text(length);
        let number = text.parse().ok().filter(|number: &f64| number.is_finite());
        self.terms
            .push(Number(number.ok_or_else(|| format!("`{text:.60}` is not a finite number"))?));
        self.at += length;
        Ok(())
    }

    fn name(&mut self) -> Parsed {
        let length = self.run(self.at, |letter| letter.is_alphabetic() || letter.is_ascii_digit());
        let name = self.text(length.min(60));
        let Some(&(_, term)) = NAMES.iter().find(|(known, _)| *known == name) else {
            let known: Vec<_> = NAMES.iter().map(|&(known, _)| known).collect();
            return Err(names::unknown("name", &name, &known).cause().into());
        };
        if matches!(term, Variable) && *self.variable.get_or_insert_with(|| name.clone()) != name {
            return Err("a curve may use `x` or `t`, but not both".into());
        }
        self.at += length;
        if let Unary(_) | Binary(_) = term {
            self.require("(")?;
            self.sum()?;
            if let Binary(_) = term {
                self.require(",")?;
                self.sum()?;
            }
            self.require(")")?;
        }
        self.terms.push(term);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<(Option<Formula>, Formula)> {
        super::parse(text, &Limits::default())
    }

    fn value(text: &str) -> f64 {
        parse(text).unwrap().1.at(3.0, &mut Vec::new())
    }

    #[test]
    fn formulas_read_as_in_mathematics() {
        for (text, expected) in [
            ("-2^2", -4.0),
            ("−x²", -9.0),
            ("2^3^2", 512.0),
            ("2**-1", 0.5),
            ("1 - 2 - 3", -4.0),
            ("12 / 2 / x", 2.0),
            ("y = 2x^2 + 1", 19.0),
            ("(x + 1)(x - 1)", 8.0),
            ("1e-1 * 1E2 + .5", 10.5),
            ("2e", 2.0 * E),
            ("COS(2pi)", 1.0),
            ("max(x, 4) + mod(-1, x)", 6.0),
        ] {
            assert_eq!(value(text), expected, "{text}");
        }
        assert!(value("max(sqrt(-x), 1)").is_nan());
    }

    #[test]
    fn a_pair_has_three_spellings() {
        for text in ["t + 1, min(t, 2)", "(t + 1, min(t, 2))", "x = (t + 1); y = min(t, 2)"] {
            let (x, y) = parse(text).unwrap();
            assert_eq!([x.unwrap(), y].map(|part| part.at(3.0, &mut Vec::new())), [4.0, 2.0]);
        }
    }

    #[test]
    fn errors_give_the_column() {
        for (text, cause) in [
            ("", "column 1: expected a number"),
            ("1 + sinn(x)", "column 5: unknown name `sinn`; did you mean"),
            ("sin x", "column 5: expected `(`"),
            ("(x + 1", "column 7: expected `)`"),
            ("x 2", "column 3: expected an operator"),
            ("0,5 * x", "must use `t`"),
            ("x * t", "not both"),
            ("1.2.3", "not a finite number"),
            (&"(".repeat(100_000), "nested too deeply"),
            (&"-".repeat(100_000), "nested too deeply"),
            (&"x^".repeat(100_000), "nested too deeply"),
        ] {
            let error = parse(text).err().unwrap();
            assert!(error.cause().contains(cause), "{error}");
        }
    }
}
