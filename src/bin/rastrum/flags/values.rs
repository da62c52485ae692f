//! Parsers for the values of flags.

use std::ffi::OsString;
use std::ops::Range;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use rastrum::Region;
use rastrum::Scene;

type Parsed<T> = Result<T, String>;

/// One of a library enum's `ALL`, so that help and completions list them.
pub fn one_of<T>(all: &'static [T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + FromStr<Err = rastrum::Error>,
{
    PossibleValuesParser::new(all.iter().map(|&value| name(value))).try_map(|text| text.parse())
}

pub fn number(text: &str) -> Parsed<f64> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| format!("`{text}` is not a finite number"))
}

pub fn positive(text: &str) -> Parsed<f64> {
    Some(number(text)?).filter(|&value| value > 0.0).ok_or_else(|| "it must be above 0".into())
}

/// A number, or a fraction such as `-3/5`.
pub fn fraction(text: &str) -> Parsed<f64> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let value = number(above)? / number(below)?;
    if value.is_finite() { Ok(value) } else { Err(format!("`{text}` is not a finite number")) }
}

/// Numbers with commas between them.
pub fn list(text: &str) -> Parsed<Vec<f64>> {
    text.split(',').map(number).collect()
}

/// `N` numbers with commas between them.
pub fn numbers<const N: usize>(text: &str) -> Parsed<[f64; N]> {
    list(text)?.try_into().map_err(|_| format!("expected {N} numbers with commas between them"))
}

/// `WxH`, or one number for a square.
pub fn size(text: &str) -> Parsed<[u32; 2]> {
    let (width, height) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
    match [width, height].map(|side| side.trim().parse()) {
        [Ok(0), Ok(_)] | [Ok(_), Ok(0)] => Err("a size cannot be zero".into()),
        [Ok(width), Ok(height)] => Ok([width, height]),
        _ => Err("expected whole pixels, such as 800x600 or 512".into()),
    }
}

/// A choice of anti-aliasing.
#[derive(Clone, Copy, PartialEq)]
pub enum Aa {
    Samples(u32),
    Exact,
}

impl Aa {
    #[cfg(feature = "viewer")]
    pub fn of(scene: &Scene) -> Self {
        if scene.exact { Self::Exact } else { Self::Samples(scene.aa) }
    }

    pub fn apply(self, scene: &mut Scene) {
        scene.exact = self == Self::Exact;
        scene.aa = if let Self::Samples(samples) = self { samples } else { 1 };
    }
}

impl std::fmt::Display for Aa {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Samples(samples) => samples.fmt(formatter),
            Self::Exact => formatter.pad("exact"),
        }
    }
}

pub fn aa(text: &str) -> Parsed<Aa> {
    match text.parse() {
        Ok(samples @ (1 | 2 | 4 | 8)) => Ok(Aa::Samples(samples)),
        _ if text.eq_ignore_ascii_case("exact") => Ok(Aa::Exact),
        _ => Err("expected 1, 2, 4 or 8, or `exact`".into()),
    }
}

pub fn region(text: &str) -> Parsed<Region> {
    match text.split(',').map(|part| part.trim().parse()).collect::<Vec<_>>()[..] {
        [Ok(x), Ok(y), Ok(width), Ok(height)] => Ok(Region { x, y, width, height }),
        _ => Err("expected four whole numbers, such as 0,0,256,256".into()),
    }
}

/// An axis such as `z` or `-y`, or a vector.
pub fn direction(text: &str) -> Parsed<[f64; 3]> {
    let name = text.trim_start_matches(['+', '-']).to_lowercase();
    let Some(axis) = ["x", "y", "z"].iter().position(|&axis| axis == name) else {
        return numbers(text).map_err(|_| "expected an axis such as z or -y, or X,Y,Z".into());
    };
    let mut vector = [0.0; 3];
    vector[axis] = if text.starts_with('-') { -1.0 } else { 1.0 };
    Ok(vector)
}

/// `A..B` leaves B out, `A..=B` takes it in, and either end may be missing. `A` is one frame.
pub fn frames(text: &str) -> Parsed<Range<u32>> {
    let whole = |text: &str| text.parse::<u32>().map_err(|_| "expected frames such as 0..12");
    let Some((first, last)) = text.split_once("..") else {
        return Ok(whole(text)?..whole(text)?.saturating_add(1));
    };
    let end = match last.strip_prefix('=') {
        Some(last) => whole(last)?.saturating_add(1),
        None if last.is_empty() => u32::MAX,
        None => whole(last)?,
    };
    Ok(if first.is_empty() { 0 } else { whole(first)? }..end)
}

/// Puts a space before a point such as `-3,-4` or a formula such as `-x^2`, so that it is not
/// taken for flags. Clap's own way would take the flags after a list of them for values too.
pub fn shield_negatives(mut arguments: Vec<OsString>) -> Vec<OsString> {
    if arguments.get(1).is_some_and(|name| name == "trace" || name == "matrix" || name == "plot") {
        for index in 2..arguments.len() {
            let is_file = arguments[index - 1] == "-o" || arguments[index - 1] == "--output";
            let rest = arguments[index].to_str().and_then(|text| text.strip_prefix('-'));
            if let Some(rest) = rest
                && !(is_file || matches!(rest, "" | "h") || rest.starts_with(['-', 'o']))
            {
                arguments[index] = format!(" -{rest}").into();
            }
        }
    }
    arguments
}
