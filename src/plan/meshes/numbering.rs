//! From the triangles that are drawn to those of the meshes.

use std::ops::Range;

use crate::scene::mesh::Mesh;

/// For each face that crosses itself: the numbers of its fill's triangles, and of its own.
#[derive(Default)]
pub(crate) struct Numbering(Vec<[Range<usize>; 2]>);

impl Numbering {
    pub(super) fn new<'a>(meshes: impl Iterator<Item = &'a Mesh>) -> Self {
        let (mut faces, mut first) = (Vec::<[Range<usize>; 2]>::new(), 0);
        for mesh in meshes {
            for fill in &mesh.fills {
                let own = first + fill.replaces.start..first + fill.replaces.end;
                let start = faces
                    .last()
                    .map_or(own.start, |[drawn, before]| drawn.end + (own.start - before.end));
                faces.push([start..start + fill.triangles.len(), own]);
            }
            first += mesh.triangles.len();
        }
        Self(faces)
    }

    /// Whether every triangle that is drawn has its own number.
    pub fn is_plain(&self) -> bool {
        self.0.is_empty()
    }

    /// The place in input order of a triangle that is drawn, both from 0. All of a fill stands for
    /// the first triangle of its face.
    #[inline]
    pub fn triangle(&self, drawn: u32) -> u32 {
        let drawn = drawn as usize;
        (match self.0[..self.0.partition_point(|[fill, _]| fill.start <= drawn)].last() {
            None => drawn,
            Some([fill, own]) if drawn < fill.end => own.start,
            Some([fill, own]) => own.end + (drawn - fill.end),
        }) as u32
    }
}
