//! What Logo computes with: numbers, words and lists.

use std::fmt;
use std::rc::Rc;

use crate::color::Color;
use crate::error::{Error, Result};
use crate::limits::{Limit, Limits};

/// The most items and letters that a list may have, those of its lists included.
const LARGEST_LIST: usize = 1 << 20;

/// Berkeley Logo's numbered colours.
const PALETTE: [(&str, Color); 16] = [
    ("black", Color::BLACK),
    ("blue", Color::rgb(0, 0, 255)),
    ("green", Color::rgb(0, 255, 0)),
    ("cyan", Color::rgb(0, 255, 255)),
    ("red", Color::rgb(255, 0, 0)),
    ("magenta", Color::rgb(255, 0, 255)),
    ("yellow", Color::rgb(255, 255, 0)),
    ("white", Color::WHITE),
    ("brown", Color::rgb(155, 96, 59)),
    ("tan", Color::rgb(197, 136, 18)),
    ("forest", Color::rgb(100, 162, 64)),
    ("aqua", Color::rgb(120, 187, 187)),
    ("salmon", Color::rgb(255, 149, 119)),
    ("purple", Color::rgb(144, 113, 208)),
    ("orange", Color::rgb(255, 163, 0)),
    ("grey", Color::rgb(183, 183, 183)),
];

#[derive(Clone, Debug)]
pub(super) enum Value {
    Number(f64),
    Truth(bool),
    Word(Rc<String>),
    List(Rc<List>),
}

#[derive(Debug)]
pub(super) struct List {
    pub items: Vec<Value>,
    size: usize,
    depth: u64,
}

pub(super) fn parse_number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

impl Value {
    pub fn word(text: impl Into<String>) -> Self {
        Self::Word(Rc::new(text.into()))
    }

    /// A list that is small and shallow enough to print, compare and drop.
    pub fn list(items: Vec<Self>, limits: &Limits) -> Result<Self> {
        let size = items.iter().map(|item| item.size() + 1).sum();
        let depths =
            items.iter().map(|item| if let Self::List(list) = item { list.depth } else { 0 });
        let depth = depths.max().unwrap_or(0) + 1;
        limits.check(Limit::Nesting, depth, "the list is nested too deeply")?;
        if size > LARGEST_LIST {
            return Err(Error::input(format!("a list may hold {LARGEST_LIST} items and letters")));
        }
        Ok(Self::List(Rc::new(List { items, size, depth })))
    }

    /// How many items and letters it takes to go through the value.
    pub fn size(&self) -> usize {
        match self {
            Self::Number(_) | Self::Truth(_) => 0,
            Self::Word(word) => word.len() + 8,
            Self::List(list) => list.size,
        }
    }

    pub fn expected(&self, wanted: &str) -> Error {
        let text = self.to_string();
        let more = if text.chars().count() > 40 { "…" } else { "" };
        Error::input(format!("expected {wanted}, found `{text:.40}{more}`"))
    }

    fn as_number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Word(word) => parse_number(word),
            _ => None,
        }
    }

    pub fn number(&self) -> Result<f64> {
        self.as_number().ok_or_else(|| self.expected("a number"))
    }

    pub fn truth(&self) -> Result<bool> {
        match self {
            Self::Truth(truth) => Ok(*truth),
            Self::Word(word) if word.eq_ignore_ascii_case("true") => Ok(true),
            Self::Word(word) if word.eq_ignore_ascii_case("false") => Ok(false),
            _ => Err(self.expected("true or false")),
        }
    }

    /// A list of `N` numbers.
    pub fn numbers<const N: usize>(&self) -> Result<[f64; N]> {
        let numbers = match self {
            Self::List(list) => list.items.iter().map(Self::as_number).collect::<Option<Vec<_>>>(),
            _ => None,
        };
        numbers.and_then(|numbers| numbers.try_into().ok()).ok_or_else(|| {
            self.expected(&format!("a list of {N} numbers (`list` makes one from variables)"))
        })
    }

    pub fn color(&self) -> Result<Color> {
        if let Some(number) = self.as_number() {
            return Ok(PALETTE[(number as i64).rem_euclid(16) as usize].1);
        }
        if let Self::List(_) = self {
            let parts = self.numbers::<3>()?;
            if parts.iter().any(|part| !(0.0..=255.0).contains(part)) {
                return Err(self.expected("red, green and blue from 0 to 100"));
            }
            // Berkeley Logo counts to 100, and other dialects to 255.
            let full = if parts.iter().any(|&part| part > 100.0) { 255.0 } else { 100.0 };
            let [r, g, b] = parts.map(|part| (part * 255.0 / full).round() as u8);
            return Ok(Color::rgb(r, g, b));
        }
        let text = self.to_string();
        let name = text.trim_end_matches('"');
        let known = PALETTE.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        let color = known.map(|&(_, color)| color).or_else(|| name.parse().ok());
        color.ok_or_else(|| self.expected("a colour, such as 4, \"red or [100 50 0]"))
    }

    pub fn equals(&self, other: &Self) -> bool {
        match (self, other, self.as_number(), other.as_number()) {
            (_, _, Some(left), Some(right)) => left == right,
            (_, _, Some(_), None) | (_, _, None, Some(_)) => false,
            (Self::List(left), Self::List(right), ..) => {
                left.items.len() == right.items.len()
                    && left.items.iter().zip(&right.items).all(|(left, right)| left.equals(right))
            }
            (Self::Word(left), Self::Word(right), ..) => left.eq_ignore_ascii_case(right),
            (Self::Truth(truth), other, ..) | (other, Self::Truth(truth), ..) => {
                other.size() < 16 && other.truth() == Ok(*truth)
            }
            _ => false,
        }
    }

    /// As it would be typed, with every digit and with backslashes where a word needs them.
    pub fn write_source(&self, source: &mut String) {
        match self {
            Self::Number(number) => source.push_str(&format!("{number:?}")),
            Self::List(list) => {
                source.push('[');
                for item in &list.items {
                    item.write_source(source);
                    source.push(' ');
                }
                source.push(']');
            }
            _ => {
                for letter in self.to_string().chars() {
                    if letter.is_whitespace() || "[];|\\~".contains(letter) {
                        source.push('\\');
                    }
                    source.push(letter);
                }
            }
        }
    }

    /// As `print` writes it: a list has no outer brackets.
    pub fn text(&self) -> String {
        match self {
            Self::List(list) => {
                list.items.iter().map(Self::to_string).collect::<Vec<_>>().join(" ")
            }
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) if number.abs() >= 1e15 => write!(formatter, "{number:e}"),
            Self::Number(number) if number.fract() == 0.0 => (*number as i64).fmt(formatter),
            // Rounded, so that 0.1 + 0.2 shows as 0.3.
            Self::Number(number) => ((number * 1e10).round() / 1e10 + 0.0).fmt(formatter),
            Self::Truth(truth) => truth.fmt(formatter),
            Self::Word(word) => word.fmt(formatter),
            Self::List(_) => write!(formatter, "[{}]", self.text()),
        }
    }
}
