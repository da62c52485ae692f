//! Typed lists of numbers in a buffer view.

use std::borrow::Cow;

use super::buffers::Buffers;
use super::document::{self, Sparse, Whole, item, under};
use crate::error::{Error, Result};

/// The type of each number.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    pub fn of(code: Whole) -> Result<Self> {
        Ok(match code.0 {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return Err(Error::input(format!("{code} is not a `componentType`"))),
        })
    }

    fn bytes(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    /// The value that stands for 1 where numbers are normalized.
    pub fn unit(self) -> f64 {
        match self {
            Self::I8 => i8::MAX.into(),
            Self::U8 => u8::MAX.into(),
            Self::I16 => i16::MAX.into(),
            Self::U16 => u16::MAX.into(),
            Self::U32 => u32::MAX.into(),
            Self::F32 => 1.0,
        }
    }

    #[inline]
    fn read(self, bytes: &[u8]) -> f64 {
        match self {
            Self::I8 => bytes[0].cast_signed().into(),
            Self::U8 => bytes[0].into(),
            Self::I16 => i16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::U16 => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::U32 => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
            Self::F32 => f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
        }
    }
}

/// A list whose bytes are all known to be there. Nothing is copied until an element is asked for.
pub(super) struct Accessor<'a> {
    pub count: usize,
    /// The numbers in an element.
    pub width: usize,
    pub component: Component,
    /// What divides the numbers, if they are normalized.
    pub unit: Option<f64>,
    /// Empty if the elements are zeros.
    bytes: Cow<'a, [u8]>,
    stride: usize,
    /// The elements that are replaced, in rising order, each with its bytes.
    sparse: Vec<(usize, &'a [u8])>,
}

impl<'a> Accessor<'a> {
    /// Opens one whose elements must have one of `widths`.
    pub fn open(buffers: &'a Buffers, index: Whole, widths: &[usize]) -> Result<Self> {
        let json = item(&buffers.document.accessors, index, "accessor")?;
        let mut accessor = Self::described(json, index, widths)?;
        under(format_args!("accessors[{index}]"), || {
            let size = accessor.width * accessor.component.bytes();
            if let Some(view) = json.buffer_view {
                let (bytes, stride) = elements(buffers, view, json.byte_offset, json.count, size)?;
                (accessor.bytes, accessor.stride) = (bytes.into(), stride);
            }
            if let Some(sparse) = &json.sparse {
                accessor.sparse = replacements(buffers, sparse, accessor.count, size)?;
            }
            Ok(accessor)
        })
    }

    /// One of the same type as `json`, whose numbers a decoder has given.
    pub fn with_floats(self, floats: &[f32]) -> Self {
        let bytes = floats.iter().flat_map(|float| float.to_le_bytes()).collect();
        let (count, stride) = (floats.len() / self.width, 4 * self.width);
        Self { count, component: Component::F32, bytes, stride, ..self }
    }

    /// One that has the type and count of `json`, and zeros.
    pub fn described(json: &document::Accessor, index: Whole, widths: &[usize]) -> Result<Self> {
        let kinds = [("SCALAR", 1), ("VEC2", 2), ("VEC3", 3), ("VEC4", 4), ("MAT4", 16)];
        let allowed = kinds.iter().filter(|(_, width)| widths.contains(width));
        let Some(&(_, width)) = allowed.clone().find(|(name, _)| *name == json.kind) else {
            let wanted = Vec::from_iter(allowed.map(|&(name, _)| name)).join(" or ");
            let cause = format!("accessor {index} is of type `{:.20}`, not {wanted}", json.kind);
            return Err(Error::input(cause));
        };
        let key = format_args!("accessors[{index}]");
        let component = under(key, || Component::of(json.component_type))?;
        let unit = (json.normalized && component != Component::F32).then(|| component.unit());
        let (count, bytes, sparse) = (json.count.0, Cow::default(), Vec::new());
        Ok(Self { count, width, component, unit, bytes, stride: 0, sparse })
    }

    /// Element `index`, which is below the count. Numbers past its width are zeros.
    #[inline]
    pub fn get<const N: usize>(&self, index: usize) -> [f64; N] {
        let bytes = match self.sparse.binary_search_by_key(&index, |&(at, _)| at) {
            Ok(found) => self.sparse[found].1,
            Err(_) if self.bytes.is_empty() => return [0.0; N],
            Err(_) => &self.bytes[index * self.stride..],
        };
        let mut numbers = [0.0; N];
        for (at, number) in numbers.iter_mut().enumerate().take(self.width) {
            *number = self.component.read(&bytes[at * self.component.bytes()..]);
        }
        self.unit.map_or(numbers, |unit| numbers.map(|number| (number / unit).max(-1.0)))
    }

    /// Every element, as an index.
    pub fn indices(&self) -> Result<Vec<u32>> {
        if !matches!(self.component, Component::U8 | Component::U16 | Component::U32)
            || self.unit.is_some()
        {
            return Err(Error::input("indices must be unsigned integers, and not normalized"));
        }
        Ok((0..self.count).map(|index| self.get::<1>(index)[0] as u32).collect())
    }
}

/// The bytes of `count` elements of `size` bytes, and the step between them.
fn elements<'a>(
    buffers: &'a Buffers,
    view: Whole,
    offset: Whole,
    count: Whole,
    size: usize,
) -> Result<(&'a [u8], usize)> {
    let (bytes, stride) = buffers.view(view)?;
    let stride = if stride == 0 { size } else { stride };
    if stride < size {
        let cause =
            format!("an element has {size} bytes, but view {view} has a stride of {stride}");
        return Err(Error::input(cause));
    }
    let last = count.0.checked_sub(1);
    let length = last.map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
    let end = offset.0.saturating_add(length);
    let found = bytes.get(offset.0..end).ok_or_else(|| {
        let has = bytes.len();
        Error::input(format!("{count} elements end at byte {end}, but view {view} has only {has}"))
    })?;
    Ok((found, stride))
}

fn replacements<'a>(
    buffers: &'a Buffers,
    Sparse { count, indices, values }: &Sparse,
    total: usize,
    size: usize,
) -> Result<Vec<(usize, &'a [u8])>> {
    let component = Component::of(indices.component_type)?;
    let (bytes, stride) =
        elements(buffers, indices.buffer_view, indices.byte_offset, *count, component.bytes())?;
    let (bytes, sparse) = (bytes.into(), Vec::new());
    let list = Accessor { count: count.0, width: 1, component, unit: None, bytes, stride, sparse };
    let (bytes, stride) = elements(buffers, values.buffer_view, values.byte_offset, *count, size)?;
    let places = list.indices()?.into_iter().map(|index| index as usize);
    let mut pairs = Vec::from_iter(places.zip(bytes.chunks(stride)));
    pairs.sort_by_key(|&(index, _)| index);
    match pairs.last() {
        Some((index, _)) if *index >= total => {
            Err(Error::input(format!("`sparse` replaces element {index}, but there are {total}")))
        }
        _ => Ok(pairs),
    }
}
