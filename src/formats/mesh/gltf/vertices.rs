//! The attributes of a primitive's vertices, from accessors or from Draco, with morphs applied.

use super::accessor::Accessor;
use super::buffers::Buffers;
use super::document::Primitive;
use super::draco::Unpacked;
use crate::error::{Error, Result};

pub(super) struct Vertices<'a> {
    buffers: &'a Buffers<'a>,
    primitive: &'a Primitive,
    weights: &'a [f64],
    pub draco: Option<Unpacked<'a>>,
    /// Of the vertices in each list.
    pub count: usize,
    /// Those that are read, if not all.
    kept: Option<Vec<u32>>,
}

impl<'a> Vertices<'a> {
    pub fn new(
        buffers: &'a Buffers<'a>,
        primitive: &'a Primitive,
        weights: &'a [f64],
        draco: Option<Unpacked<'a>>,
    ) -> Result<Self> {
        let mut vertices = Self { buffers, primitive, weights, draco, count: 0, kept: None };
        vertices.count = vertices.open("POSITION", &[3])?.map_or(0, |positions| positions.count);
        Ok(vertices)
    }

    /// Checks the indices. If they are fewer than the vertices, only those in use will be read.
    pub fn keep_used(&mut self, corners: &mut [u32]) -> Result<()> {
        let count = self.count;
        if let Some(vertex) = corners.iter().find(|&&vertex| vertex as usize >= count) {
            return Err(Error::input(format!("vertex {vertex} is used, but there are {count}")));
        }
        if corners.len() < count {
            let mut kept = corners.to_vec();
            kept.sort_unstable();
            kept.dedup();
            corners.iter_mut().for_each(|it| *it = kept.partition_point(|at| at < it) as u32);
            self.kept = Some(kept);
        }
        Ok(())
    }

    pub fn open(&self, name: &str, widths: &[usize]) -> Result<Option<Accessor<'_>>> {
        let Some(&index) = self.primitive.attributes.get(name) else { return Ok(None) };
        let packed = self.draco.as_ref().map(|it| it.attribute(self.buffers, name, index, widths));
        match packed.transpose()?.flatten() {
            Some(accessor) => Ok(Some(accessor)),
            None => Accessor::open(self.buffers, index, widths).map(Some),
        }
    }

    /// The attribute of that name for each vertex that is kept, or nothing if there is none.
    pub fn list<const N: usize, T>(
        &self,
        name: &str,
        widths: &[usize],
        convert: impl Fn([f64; N]) -> T,
    ) -> Result<Vec<T>> {
        let Some(mut base) = self.open(name, widths)? else { return Ok(Vec::new()) };
        // Colours are fractions, though some writers do not say so.
        if name == "COLOR_0" && base.component.unit() > 1.0 {
            base.unit = Some(base.component.unit());
        }
        let mut targets = Vec::new();
        for (target, &weight) in self.primitive.targets.iter().zip(self.weights) {
            if let Some(&index) = target.get(name).filter(|_| weight != 0.0) {
                // A tangent's sign does not morph.
                let widths = if name == "TANGENT" { &[3] } else { widths };
                targets.push((Accessor::open(self.buffers, index, widths)?, weight));
            }
        }
        let counts = targets.iter().map(|(target, _)| target.count).chain([base.count]);
        if let Some(found) = counts.into_iter().find(|&found| found != self.count) {
            let cause = format!("there are {} vertices, but {name} has {found}", self.count);
            return Err(Error::input(cause));
        }
        let read = |vertex: usize| {
            let mut value: [f64; N] = base.get(vertex);
            for (target, weight) in &targets {
                let offsets = target.get::<N>(vertex);
                value.iter_mut().zip(offsets).for_each(|(sum, offset)| *sum += weight * offset);
            }
            convert(value)
        };
        Ok(match &self.kept {
            Some(kept) => kept.iter().map(|&vertex| read(vertex as usize)).collect(),
            None => (0..self.count).map(read).collect(),
        })
    }
}
