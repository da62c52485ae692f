//! The ways to write a curve: `y = f(x)`, `x = f(y)`, `r = f(θ)` and `x(t), y(t)`.

use super::formula::Formula;
use super::formula::Term::{Binary, Unary, Variable};
use super::parser::{Parsed, Parser, TOO_DEEP};
use crate::error::{Error, Result};
use crate::limits::{Limit, Limits};

/// A curve's two coordinates, as functions of one variable.
pub(super) struct Equation {
    pub variable: Runs,
    pub x: Formula,
    pub y: Formula,
}

/// What the variable runs over.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Runs {
    AlongX,
    AlongY,
    /// The range of t, which serves for θ too.
    AlongCurve,
}

const NOT_SOLVED: &str = "write the curve as `y = …` in x, as `x = …` in y, or as `r = …` in theta";

pub(super) fn parse(text: &str, limits: &Limits) -> Result<Equation> {
    let mut parser = Parser::new(text, limits.get(Limit::Nesting));
    parser.equation().map_err(|cause| {
        let more = if parser.letters.len() > 60 { "…" } else { "" };
        let placed = format!("in `{text:.60}{more}` at column {}: {cause}", parser.at + 1);
        if cause == TOO_DEEP { limits.passed(Limit::Nesting, placed) } else { Error::input(placed) }
    })
}

impl Parser {
    /// Whether the whole is a pair in parentheses, such as `(cos(t), sin(t))`.
    fn is_enclosed_pair(&mut self) -> bool {
        let mut depth = 0;
        self.peek() == Some('(')
            && self.letters[self.at..].iter().find_map(|&letter| {
                depth += i32::from(letter == '(') - i32::from(letter == ')');
                (depth == 0 || (depth, letter) == (1, ',')).then_some(depth == 1)
            }) == Some(true)
    }

    /// Takes a left side such as `y =`, `g(x) =` or `r(θ) =`, and gives its letter.
    fn left_side(&mut self) -> Option<char> {
        let start = self.at;
        let letter =
            self.peek().filter(|&letter| letter.is_alphabetic() && !"tθ".contains(letter))?;
        self.at += 1;
        self.at += self.run(self.at, char::is_numeric);
        let _has_variable = ["(x)", "(y)", "(t)", "(θ)", "(theta)"].iter().any(|it| self.take(it));
        if self.take("=") {
            return Some(letter);
        }
        self.at = start;
        None
    }

    fn equation(&mut self) -> Parsed<Equation> {
        let is_enclosed = self.is_enclosed_pair() && self.take("(");
        let left = self.left_side();
        // A second `=` may follow the comma of a pair, and no other sign of a relation may stand.
        let mut signs = (self.at..).zip(&self.letters[self.at..]);
        if let Some((at, sign)) = signs.find(|(_, sign)| "=<>≤≥,;".contains(**sign))
            && !",;".contains(*sign)
        {
            self.at = at;
            return Err(NOT_SOLVED.into());
        }
        let first = self.formula()?;
        let is_pair = matches!(left, None | Some('x')) && (self.take(",") || self.take(";"));
        let same = || Formula(vec![Variable]);
        let (variable, x, y) = match (left, self.variable) {
            _ if is_pair => {
                let _is_named =
                    ["y=", "y(t)=", "y(θ)=", "y(theta)="].iter().any(|it| self.take(it));
                let y = self.formula()?;
                if !matches!(self.variable, Some("t" | "theta")) {
                    return Err("a comma parts x(t) from y(t), which must use `t`".into());
                }
                (Runs::AlongCurve, first, y)
            }
            (Some('x'), None | Some("y")) => (Runs::AlongY, first, same()),
            (Some('x'), Some("t" | "theta")) => {
                return self.expected("a comma and a formula for y");
            }
            (Some('r' | 'ρ'), None | Some("t" | "theta")) => {
                let [x, y] = [libm::cos, libm::sin].map(|part| {
                    Formula([&first.0[..], &[Variable, Unary(part), Binary(|a, b| a * b)]].concat())
                });
                (Runs::AlongCurve, x, y)
            }
            (Some('x' | 'r' | 'ρ'), _) | (_, Some("y")) => return Err(NOT_SOLVED.into()),
            _ => (Runs::AlongX, same(), first),
        };
        if is_enclosed {
            self.require(")")?;
        }
        match self.peek() {
            Some(_) => self.expected("an operator"),
            None => Ok(Equation { variable, x, y }),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::E;

    use super::*;

    fn parse(text: &str) -> Result<Equation> {
        super::parse(text, &Limits::default())
    }

    fn value(text: &str) -> f64 {
        parse(text).unwrap().y.at(3.0, &mut Vec::new())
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
    fn formulas_read_as_a_class_writes_them() {
        let (x, pi) = (3.0_f64, std::f64::consts::PI);
        for (text, expected) in [
            ("sin x", x.sin()),
            ("sinx + cos2x", x.sin() + (2.0 * x).cos()),
            ("2 sin x cos x", (2.0 * x).sin()),
            ("sin x / x", x.sin() / x),
            ("sin x^2 + 1", 9.0_f64.sin() + 1.0),
            ("sin -x", -x.sin()),
            ("sin 2 pi x + sin 2(x + 1)", (2.0 * pi * x).sin() + 8.0_f64.sin()),
            ("sin x e^x", x.sin() * x.exp()),
            ("cos x (x + 1)", x.cos() * 4.0),
            ("ln ln x", x.ln().ln()),
            ("sin^2(x) + 2cos² x + tan^{3}x", 1.0 + x.cos().powi(2) + x.tan().powi(3)),
            ("sin(x)^2", x.sin().powi(2)),
            ("tan^-1(x) + tan⁻¹x + tan^(-1) x + arctan x", 4.0 * x.atan()),
            ("arccot(-x) + arsinh x", pi - (1.0 / x).atan() + x.asinh()),
            ("|1 - x|", 2.0),
            ("2|x||1 - x| + ||x| - 5| + |(2|x|)|", 20.0),
            ("ln|1 - x| + |sin x|", 2.0_f64.ln() + x.sin()),
            ("2πx", 2.0 * pi * x),
            ("xsin(x) + xe^-x", x * x.sin() + x * (-x).exp()),
            ("e^2x", E * E * x),
            ("√x + 2√(x + 1) + ∛27 + √4x", x.sqrt() + 13.0),
            ("x⁴ + x⁻¹ + x¹⁰", 81.0 + 1.0 / x + 59049.0),
            ("log_3(x) + log₉ x + log_{27} x + log2(8)", 4.5 + 1.0 / 3.0),
            ("2[x + 1]{x - 1} + ⌊x/2⌋ + ⌈x/2⌉", 19.0),
            ("x! + sin 30°", 6.5),
            ("g(x) = 2x", 6.0),
            ("y1 = sin θ", x.sin()),
        ] {
            assert!((value(text) - expected).abs() < 1e-10, "{text} is {}", value(text));
        }
    }

    #[test]
    fn the_left_side_says_what_kind_of_curve_it_is() {
        let (sine, cosine) = 3.0_f64.sin_cos();
        for (text, runs, point) in [
            ("x = 5", Runs::AlongY, [5.0, 3.0]),
            ("x = y^2", Runs::AlongY, [9.0, 3.0]),
            ("y = 5", Runs::AlongX, [3.0, 5.0]),
            ("r = 2", Runs::AlongCurve, [2.0 * cosine, 2.0 * sine]),
            ("r(θ) = 1 + θ", Runs::AlongCurve, [4.0 * cosine, 4.0 * sine]),
            ("x = cos theta, y = sin theta", Runs::AlongCurve, [cosine, sine]),
        ] {
            let Equation { variable, x, y } = parse(text).unwrap();
            let found = [x, y].map(|part| part.at(3.0, &mut Vec::new()));
            assert_eq!(variable, runs, "{text}");
            assert!((0..2).all(|axis| (found[axis] - point[axis]).abs() < 1e-12), "{text}");
        }
    }

    #[test]
    fn a_pair_has_three_spellings() {
        for text in ["t + 1, min(t, 2)", "(t + 1, min(t, 2))", "x = (t + 1); y = min(t, 2)"] {
            let Equation { x, y, .. } = parse(text).unwrap();
            assert_eq!([x, y].map(|part| part.at(3.0, &mut Vec::new())), [4.0, 2.0]);
        }
    }

    #[test]
    fn errors_give_the_column() {
        for (text, cause) in [
            ("", "column 1: expected a number"),
            ("1 + sinn(x)", "column 5: unknown name `sinn`; did you mean"),
            ("max x", "column 5: expected `(`"),
            ("sin", "but the formula ends"),
            ("|x", "expected `|`"),
            ("x2", "unknown name `x2`"),
            ("sine(x)", "unknown name `sine`"),
            ("loge x", "unknown name `loge`"),
            ("sin2(x)", "unknown name `sin2`"),
            ("log2x", "unknown name `log2x`"),
            ("sin 1/x", "column 6: put the input of `sin` in brackets"),
            ("sin 2*x", "in brackets"),
            ("ln^-1 x", "has no inverse"),
            ("x^2 + y^2 = 1", "column 11: write the curve as"),
            ("y < x", "write the curve as"),
            ("r = x", "write the curve as"),
            ("x = x + 1", "write the curve as"),
            ("2y", "write the curve as"),
            ("x = cos t", "a formula for y"),
            (&"sin ".repeat(100_000), "nested too deeply"),
            (&"√|".repeat(100_000), "nested too deeply"),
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
