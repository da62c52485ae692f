//! The texture coordinates and normals that the corners of faces name.
//!
//! Release 0.1 skipped these, so no fault in them is an error.

use crate::formats::mesh::scanner::{Words, number};
use crate::scene::mesh::attributes::{Attribute, NONE};

/// The `vt` or the `vn` statements, and the corners that name them.
#[derive(Default)]
pub(super) struct CornerList<const N: usize> {
    /// NaN for one that is damaged, which keeps its number.
    values: Vec<[f32; N]>,
    /// For each corner of each face, up to the last that names a value.
    indices: Vec<u32>,
}

/// Stands for an index that cannot be read. It is past the end of any list.
const DAMAGED: u32 = NONE - 1;

impl CornerList<2> {
    pub fn push(&mut self, mut words: Words) {
        let [u, v] = [coordinate(words.next()), words.next().map_or(0.0, |v| coordinate(Some(v)))];
        // OBJ's v grows up the image.
        self.values.push([u as f32, (1.0 - v) as f32]);
    }
}

impl CornerList<3> {
    pub fn push(&mut self, mut words: Words) {
        self.values.push([(); 3].map(|()| coordinate(words.next()) as f32));
    }
}

#[inline]
pub(super) fn whole_number(digits: &[u8]) -> Option<u32> {
    digits.first()?;
    digits.iter().try_fold(0_u32, |size, &digit| {
        size.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?)
    })
}

fn coordinate(word: Option<&[u8]>) -> f64 {
    word.and_then(|word| number(word).ok()).unwrap_or(f64::NAN)
}

impl<const N: usize> CornerList<N> {
    /// Reads the index that `corner` has, counting the corners of all faces.
    #[inline]
    pub fn set(&mut self, corner: usize, text: &[u8]) {
        let (is_relative, digits) = match text {
            [] => return,
            [b'-', digits @ ..] => (true, digits),
            [b'+', digits @ ..] | digits => (false, digits),
        };
        let index = match whole_number(digits) {
            // Some writers put 0 for none.
            Some(0) => Some(NONE),
            Some(size) if is_relative => (self.values.len() as u32).checked_sub(size),
            size => size.map(|size| size - 1),
        };
        if self.indices.len() < corner {
            self.indices.resize(corner, NONE);
        }
        self.indices.push(index.unwrap_or(DAMAGED));
    }

    pub fn truncate(&mut self, corners: usize) {
        self.indices.truncate(corners);
    }

    pub fn is_used(&self) -> bool {
        !self.values.is_empty() && !self.indices.is_empty()
    }

    /// The values of `triangles`, whose corners count those of all faces, and how many corners
    /// name one that is missing or damaged.
    pub fn finish(
        mut self,
        triangles: impl Iterator<Item = [u32; 3]>,
    ) -> (Attribute<[f32; N]>, usize) {
        let mut faults = 0;
        for index in self.indices.iter_mut().filter(|index| **index != NONE) {
            if !self.values.get(*index as usize).is_some_and(is_finite) {
                (*index, faults) = (NONE, faults + 1);
            }
        }
        if self.indices.iter().all(|&index| index == NONE) {
            return (Attribute::per_vertex(Vec::new()), faults);
        }
        let index = |corner: u32| self.indices.get(corner as usize).copied().unwrap_or(NONE);
        let corners = triangles.map(|triangle| triangle.map(index)).collect();
        (Attribute { values: mended(self.values), corners }, faults)
    }

    /// The values, if there is one for each of a cloud's `points`.
    pub fn per_point(self, points: usize) -> Attribute<[f32; N]> {
        let values = if self.values.len() == points { self.values } else { Vec::new() };
        Attribute::per_vertex(mended(values))
    }
}

fn is_finite<const N: usize>(value: &[f32; N]) -> bool {
    value.iter().all(|number| number.is_finite())
}

fn mended<const N: usize>(mut values: Vec<[f32; N]>) -> Vec<[f32; N]> {
    values.iter_mut().filter(|value| !is_finite(value)).for_each(|value| *value = [0.0; N]);
    values
}
