//! A typed column as categories or series, named as a CSV file of it would name them.

use super::survey::{Dictionary, utf8};
use super::typed::{Cells, Holds};
use crate::plot::figure::describe;
use crate::scene::data::Unit;

/// From here on, f64 lacks some integers.
const ROUNDED: f64 = (1u64 << 53) as f64;

/// A label for each row of the column at a `place`, and their names.
pub(super) fn of(cells: &dyn Cells, place: usize, holds: &Holds) -> (Vec<u64>, Vec<String>) {
    let mut own = Dictionary::default();
    if let Some(labels) = cells.labels(place, &mut own) {
        return (labels, own.names(utf8));
    }
    let numbers = cells.numbers(place);
    if numbers.iter().any(|number| number.abs() >= ROUNDED)
        && let Some(digits) = cells.digits(place)
    {
        let labels = digits.iter().map(|it| own.number(it.as_bytes())).collect();
        return (labels, own.names(utf8));
    }
    let bytes = |number: f64| (number + 0.0).to_le_bytes();
    let labels = numbers
        .iter()
        .map(|&it| own.number(&bytes(it)[..8 * usize::from(it.is_finite())]))
        .collect();
    (labels, own.names(|bytes| name(bytemuck::pod_read_unaligned(bytes), holds)))
}

fn name(number: f64, holds: &Holds) -> String {
    match *holds {
        Holds::Booleans => (number != 0.0).to_string(),
        Holds::Numbers(unit @ (Unit::Date | Unit::Clock)) => {
            let step = [86_400.0, 1.0].into_iter().find(|step| number % step == 0.0);
            describe(number, step.unwrap_or(1e-6), unit)
        }
        // The 0.1 of an f32 has many more digits as an f64.
        _ if number.fract() != 0.0 && f64::from(number as f32) == number => {
            (number as f32).to_string()
        }
        _ => number.to_string(),
    }
}
