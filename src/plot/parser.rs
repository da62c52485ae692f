//! Reading a formula's operators and brackets.

mod functions;

use super::formula::Term::{Binary, Number, Unary};
use super::formula::{Formula, Term};

pub(super) const TOO_DEEP: &str = "this is nested too deeply";
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

pub(super) type Parsed<T = ()> = Result<T, String>;

pub(super) struct Parser {
    pub letters: Vec<char>,
    pub at: usize,
    /// The name that the variable has had so far.
    pub variable: Option<&'static str>,
    /// How much deeper brackets, signs and powers may nest.
    levels_left: u64,
    terms: Vec<Term>,
    /// How often the variable has come up.
    mentions: usize,
    /// Whether the innermost bracket is `|`, so that the next bar after a value closes it.
    is_in_bars: bool,
}

impl Parser {
    pub fn new(text: &str, levels: u64) -> Self {
        let plain = |letter: char| match letter {
            '−' | '–' => '-',
            '×' | '·' | '⋅' => '*',
            '÷' => '/',
            _ => letter.to_ascii_lowercase(),
        };
        Self {
            letters: text.chars().map(plain).collect(),
            at: 0,
            variable: None,
            levels_left: levels,
            terms: Vec::new(),
            mentions: 0,
            is_in_bars: false,
        }
    }

    pub fn peek(&mut self) -> Option<char> {
        self.at += self.run(self.at, char::is_whitespace);
        self.letters.get(self.at).copied()
    }

    /// How many letters from `start` on pass `test`.
    pub fn run(&self, start: usize, test: impl Fn(char) -> bool) -> usize {
        self.letters.iter().skip(start).take_while(|&&letter| test(letter)).count()
    }

    fn text(&self, length: usize) -> String {
        self.letters[self.at..][..length].iter().collect()
    }

    /// Takes `wanted` if it comes next, whatever spaces are in between.
    pub fn take(&mut self, wanted: &str) -> bool {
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

    pub fn expected<T>(&mut self, wanted: &str) -> Parsed<T> {
        Err(match self.peek() {
            Some(found) => format!("expected {wanted}, found `{found}`"),
            None => format!("expected {wanted}, but the formula ends"),
        })
    }

    pub fn require(&mut self, wanted: &str) -> Parsed {
        if self.take(wanted) { Ok(()) } else { self.expected(&format!("`{wanted}`")) }
    }

    pub fn formula(&mut self) -> Parsed<Formula> {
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
            let operator = if self.is_product_implied() || self.take("*") {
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

    /// A name or a bracket needs no sign before it, as in `2x`.
    fn is_product_implied(&mut self) -> bool {
        self.peek().is_some_and(|next| {
            next.is_alphabetic() || "([{⌊⌈√∛".contains(next) || (next == '|' && !self.is_in_bars)
        })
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
            if self.take("!") {
                self.terms.push(Unary(|a| libm::tgamma(a + 1.0)));
            } else if self.take("°") {
                self.terms.push(Unary(f64::to_radians));
            }
            if self.take("^") || self.take("**") {
                self.factor()?;
                self.terms.push(Binary(libm::pow));
            } else if let Some(power) = self.small_number(SUPERSCRIPTS)? {
                self.raise(power);
            }
        }
        self.levels_left += 1;
        Ok(())
    }

    fn raise(&mut self, power: f64) {
        match power {
            2.0 => self.terms.push(Unary(|a| a * a)),
            3.0 => self.terms.push(Unary(|a| a * a * a)),
            _ => self.terms.extend([Number(power), Binary(libm::pow)]),
        }
    }

    fn atom(&mut self) -> Parsed {
        let function: fn(f64) -> f64 = match self.peek() {
            Some('(') => return self.enclosed(")"),
            Some('[') => return self.enclosed("]"),
            Some('{') => return self.enclosed("}"),
            Some('|') => self.enclosed("|").map(|()| f64::abs)?,
            Some('⌊') => self.enclosed("⌋").map(|()| f64::floor)?,
            Some('⌈') => self.enclosed("⌉").map(|()| f64::ceil)?,
            Some(root @ ('√' | '∛')) => {
                self.at += 1;
                self.factor()?;
                if root == '√' { f64::sqrt } else { libm::cbrt }
            }
            Some('0'..='9' | '.') => return self.number(),
            Some(letter) if letter.is_alphabetic() => return self.name(),
            _ => return self.expected("a number, a name or `(`"),
        };
        self.terms.push(Unary(function));
        Ok(())
    }

    /// What lies between the bracket that comes next and `close`.
    fn enclosed(&mut self, close: &str) -> Parsed {
        self.at += 1;
        let outer = std::mem::replace(&mut self.is_in_bars, close == "|");
        self.sum()?;
        self.is_in_bars = outer;
        self.require(close)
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

    /// Takes a number in raised or lowered `digits`, if one comes next. A minus may follow the 9.
    fn small_number(&mut self, digits: &str) -> Parsed<Option<f64>> {
        self.peek();
        let length = self.run(self.at, |letter| digits.contains(letter));
        let plain = |&small| digits.chars().zip("0123456789-".chars()).find(|pair| pair.0 == small);
        let letters = self.letters[self.at..][..length].iter().filter_map(plain);
        let text: String = letters.map(|(_, plain)| plain).collect();
        match text.parse() {
            _ if length == 0 => Ok(None),
            Ok(number) => {
                self.at += length;
                Ok(Some(number))
            }
            Err(_) => self.expected("a number"),
        }
    }
}
