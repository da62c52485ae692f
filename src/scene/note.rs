//! Text, leaders and dimensions that are anchored to points in space.

use glam::{DVec2, DVec3};

use super::camera::View;
use super::shape::{Geometry, Shape};

#[derive(Clone, Debug)]
pub(crate) struct Note {
    pub kind: NoteKind,
    pub text: String,
    /// Which of a sheet's views it is in.
    pub view: Option<View>,
}

/// Offsets are in pixels.
#[derive(Clone, Copy, Debug)]
pub(crate) enum NoteKind {
    Label { at: DVec3, offset: DVec2 },
    Dimension { ends: [DVec3; 2], offset: f64 },
}

impl Shape {
    /// Text at a point among the meshes. With an `offset`, it stands so many pixels right and down,
    /// and a leader points back.
    pub fn label(at: [f64; 3], text: impl Into<String>, offset: [f64; 2]) -> Self {
        Self::note(NoteKind::Label { at: at.into(), offset: offset.into() }, text.into())
    }

    /// The distance between two points among the meshes, as an engineer's dimension. Each `{}` in
    /// `text` becomes the number. Its line is `offset` pixels to the left of the way from one to the other.
    ///
    /// ```
    /// let bore = rastrum::Shape::dimension([-4.0, 0.0, 9.0], [4.0, 0.0, 9.0], "⌀{} ±0.1", 30.0);
    /// ```
    pub fn dimension(from: [f64; 3], to: [f64; 3], text: impl Into<String>, offset: f64) -> Self {
        Self::note(NoteKind::Dimension { ends: [from.into(), to.into()], offset }, text.into())
    }

    /// Puts a label or a dimension in this one of a sheet's [views](crate::Inspection::views). By default a
    /// label is in the first, and a dimension in the first that shows it longest. Other shapes ignore it.
    pub fn in_view(mut self, view: View) -> Self {
        if let Geometry::Note(note) = &mut self.geometry {
            note.view = Some(view);
        }
        self
    }

    fn note(kind: NoteKind, text: String) -> Self {
        Self::new(Geometry::Note(Box::new(Note { kind, text, view: None })))
    }
}
