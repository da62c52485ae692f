//! 2D shapes as flat integer lists. `lower` breaks each shape into primitives, and a [`Painter`]
//! collects those in chunks.

mod clip;
mod columns;
mod frame;
mod hits;
pub(super) mod lower;
mod painter;
mod repeat;

use std::ops::Range;

use super::matrix::Matrix;
use crate::color::Color;
use crate::scene::style::FillRule;
pub(crate) use clip::clip_to_box;
pub(crate) use hits::{Fold, Hit, Hits, Tally};
pub(crate) use painter::{Paint, Painter};

/// Layers in painter's order. A layer is a union of primitives that blends each sample once.
#[derive(Debug, Default)]
pub(crate) struct ShapeChunk {
    pub matrices: Vec<Matrix>,
    /// Each layer's colour, if it is solid.
    pub colors: Vec<Color>,
    /// For each layer, 1 + the index of its gradient, or 0. It may stop short.
    pub layer_gradients: Vec<u32>,
    pub gradients: Vec<Gradient>,
    pub opaque: Lists,
    pub translucent: Lists,
    /// Every primitive, in order.
    pub runs: Vec<Run>,
    /// Each top-level shape's first layer and its index in the scene.
    pub owners: Vec<(u32, usize)>,
}

impl ShapeChunk {
    pub fn lists(&self, run: &Run) -> &Lists {
        if run.translucent { &self.translucent } else { &self.opaque }
    }

    /// Whether a layer's colour differs from pixel to pixel.
    pub fn varies(&self, layer: u32) -> bool {
        self.gradient(layer).is_some()
    }

    /// Whether any layer [varies](Self::varies).
    pub fn has_varying(&self) -> bool {
        !self.gradients.is_empty()
    }

    pub fn gradient(&self, layer: u32) -> Option<&Gradient> {
        let number = *self.layer_gradients.get(layer as usize)?;
        Some(&self.gradients[number.checked_sub(1)? as usize])
    }
}

/// Neighbouring primitives of one list.
#[derive(Debug)]
pub(crate) struct Run {
    pub kind: Kind,
    pub translucent: bool,
    /// Indices into the kind's list or, for polygons, into [`Lists::polygons`].
    pub range: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Point,
    Line,
    /// The midpoint outline, with radii in pixels.
    Ellipse,
    FilledEllipse,
    /// The samples at least as far as one radius and nearer than the other, in subpixels.
    Ring,
    Triangle,
    /// The list holds the edges.
    Polygon,
}

impl Kind {
    pub const ALL: [Self; 7] = [
        Self::Point,
        Self::Line,
        Self::Ellipse,
        Self::FilledEllipse,
        Self::Ring,
        Self::Triangle,
        Self::Polygon,
    ];

    /// The vertices in each entry of the kind's list.
    pub fn vertices(self) -> usize {
        match self {
            Self::Point | Self::Ellipse | Self::FilledEllipse | Self::Ring => 1,
            Self::Line | Self::Polygon => 2,
            Self::Triangle => 3,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Lists {
    lists: [List; Kind::ALL.len()],
    pub polygons: Vec<Polygon>,
}

impl Lists {
    /// The layer of a run's primitive.
    pub fn layer(&self, kind: Kind, index: usize) -> u32 {
        if kind == Kind::Polygon { self.polygons[index].layer } else { self[kind].tags[index] }
    }
}

impl std::ops::Index<Kind> for Lists {
    type Output = List;

    fn index(&self, kind: Kind) -> &List {
        &self.lists[kind as usize]
    }
}

#[derive(Debug, Default)]
pub(crate) struct List {
    pub positions: Vec<[i32; 2]>,
    /// Each vertex's matrix. Empty while all have `shared_matrix`.
    pub matrices: Vec<u32>,
    pub shared_matrix: u32,
    /// Each entry's layer. An edge has its polygon instead, and a counted line a flag.
    pub tags: Vec<u32>,
    /// Whether any tag equals the one before it, and whether any is less.
    tags_repeat: bool,
    tags_fall: bool,
    /// Each ellipse's or ring's radii.
    pub radii: Vec<[u32; 2]>,
}

impl List {
    pub fn vertex(&self, index: usize) -> Vertex {
        let matrix = self.matrices.get(index).copied().unwrap_or(self.shared_matrix);
        Vertex { position: self.positions[index], matrix }
    }

    /// The matrix that all of some `vertices` take, if they take one.
    #[inline]
    pub fn common_matrix(&self, vertices: Range<usize>) -> Option<u32> {
        let first = self.vertex(vertices.start).matrix;
        let matrices = self.matrices.get(vertices).unwrap_or_default();
        (matrices.iter().fold(0, |others, each| others | each ^ first) == 0).then_some(first)
    }

    /// How much each of some `entries`' tags is above the last, if that is always 0 or always 1.
    #[inline]
    pub fn tag_step(&self, entries: Range<usize>) -> Option<u32> {
        match self.tags[entries.end - 1].wrapping_sub(self.tags[entries.start]) as usize {
            _ if self.tags_fall => None,
            0 => Some(0),
            rise => (rise == entries.len() - 1 && !self.tags_repeat).then_some(1),
        }
    }

    #[inline]
    fn push(&mut self, vertices: &[Vertex], tag: u32) {
        for vertex in vertices {
            if self.positions.is_empty() {
                self.shared_matrix = vertex.matrix;
            } else if vertex.matrix != self.shared_matrix || !self.matrices.is_empty() {
                self.matrices.resize(self.positions.len(), self.shared_matrix);
                self.matrices.push(vertex.matrix);
            }
            self.positions.push(vertex.position);
        }
        if let Some(&last) = self.tags.last() {
            self.tags_repeat |= tag == last;
            self.tags_fall |= tag < last;
        }
        self.tags.push(tag);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Vertex {
    pub position: [i32; 2],
    pub matrix: u32,
}

#[derive(Debug)]
pub(crate) struct Polygon {
    pub edges: Range<usize>,
    pub layer: u32,
    pub rule: FillRule,
}

/// Colours that vary over a triangle or along a line.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Gradient {
    pub corners: [Vertex; 3],
    pub colors: [Color; 3],
    /// How many corners count: 2 or 3.
    pub count: u32,
}
