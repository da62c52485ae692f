//! Reading names, which may run together as in `xsinx`, and the inputs of functions.

use super::{Parsed, Parser, SUPERSCRIPTS};
use crate::names;
use crate::plot::formula::Term::{Binary, Number, Unary, Variable};
use crate::plot::formula::{Formula, NAMES, Term, leading_name, named};

const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

impl Parser {
    pub(super) fn name(&mut self) -> Parsed {
        let is_inside_word = self.at > 0 && self.letters[self.at - 1].is_alphabetic();
        let found = leading_name(&self.letters[self.at..]);
        let Some((length, name, term)) = found.filter(|_| is_inside_word || self.is_word_sound())
        else {
            let known: Vec<_> = NAMES.iter().map(|&(known, _)| known).collect();
            let word = self.text(self.word_length().min(60));
            return Err(names::unknown("name", &word, &known).cause().into());
        };
        if let Variable = term {
            let first = *self.variable.get_or_insert(name);
            if first != name {
                return Err(format!("a curve may use `{first}` or `{name}`, but not both"));
            }
            self.mentions += 1;
        }
        self.at += length;
        if term.is_function() {
            return self.call(name, term);
        }
        self.terms.push(term);
        Ok(())
    }

    fn word_length(&self) -> usize {
        self.run(self.at, |letter| letter.is_alphabetic() || letter.is_ascii_digit())
    }

    /// Whether the word that starts here is a row of names that can be read in only one way.
    fn is_word_sound(&self) -> bool {
        let (mut at, end) = (self.at, self.at + self.word_length());
        let (mut has_function, mut last) = (false, None);
        while at < end {
            let Some((length, name, term)) = leading_name(&self.letters[at..end]) else {
                return false;
            };
            (at, last) = (at + length, Some((name, term)));
            if term.is_function() {
                // `log2x` could be either logarithm.
                if name.ends_with(char::is_numeric) && at < end {
                    return false;
                }
                let digits = self.run(at, |letter| letter.is_ascii_digit());
                (at, has_function) = (at + digits, true);
                last.take_if(|_| digits > 0);
            }
        }
        // `sine(x)`, `loge x` and `sin2(x)` are slips, and not products inside a function.
        match (last, self.letters.get(end)) {
            _ if !has_function || last.is_some_and(|(_, term)| term.is_function()) => true,
            (Some(("e", _)), next) => next == Some(&'^'),
            (_, next) => next != Some(&'('),
        }
    }

    /// What follows a function's name: perhaps a base and a power, and then its inputs.
    fn call(&mut self, name: &str, mut function: Term) -> Parsed {
        let base = if name == "log" { self.script("_", SUBSCRIPTS)? } else { None };
        let mut power = self.script("^", SUPERSCRIPTS)?;
        if power.take_if(|power| *power == -1.0).is_some() {
            let inverse = named(&format!("a{name}"));
            function =
                inverse.ok_or_else(|| format!("`{name}` has no inverse by that spelling"))?;
        }
        match (function, self.peek()) {
            (Binary(_), _) => {
                self.require("(")?;
                let outer = std::mem::take(&mut self.is_in_bars);
                self.sum()?;
                self.require(",")?;
                self.sum()?;
                self.is_in_bars = outer;
                self.require(")")?;
            }
            (_, Some('(' | '[' | '{')) => self.atom()?,
            _ => self.bare_input(name)?,
        }
        self.terms.push(function);
        if let Some(base) = base {
            self.terms.extend([Number(base), Unary(libm::log), Binary(|a, b| a / b)]);
        }
        power.into_iter().for_each(|power| self.raise(power));
        Ok(())
    }

    /// A number after `sign`, or in small `digits`.
    fn script(&mut self, sign: &str, digits: &str) -> Parsed<Option<f64>> {
        if !self.take(sign) {
            return self.small_number(digits);
        }
        let sign = if self.take("-") { -1.0 } else { 1.0 };
        let (first, mentions) = (self.terms.len(), self.mentions);
        if self.take("e") {
            return Ok(Some(sign * std::f64::consts::E));
        }
        match self.peek() {
            Some('0'..='9' | '(' | '{') => self.atom()?,
            _ => return self.expected("a number"),
        }
        if self.mentions > mentions {
            return Err("a function's power or base must be a number".into());
        }
        Ok(Some(sign * Formula(self.terms.split_off(first)).at(0.0, &mut Vec::new())))
    }

    /// An input with no brackets. It is a product up to the variable, or up to the next function.
    fn bare_input(&mut self, name: &str) -> Parsed {
        let mentions = self.mentions;
        self.factor()?;
        while self.is_product_implied() {
            let next = leading_name(&self.letters[self.at..]);
            let is_attached = next.is_some() && !self.letters[self.at - 1].is_whitespace();
            if next.is_some_and(|(.., term)| term.is_function())
                || (self.mentions > mentions && !is_attached)
            {
                break;
            }
            self.factor()?;
            self.terms.push(Binary(|a, b| a * b));
        }
        // `sin 1/x` and `ln 2/x` look alike, and are meant differently.
        if self.mentions == mentions && matches!(self.peek(), Some('*' | '/')) {
            return Err(format!("put the input of `{name}` in brackets, to show where it ends"));
        }
        Ok(())
    }
}
