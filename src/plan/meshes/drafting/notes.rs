//! Placing a scene's labels and dimensions.

use glam::{DMat4, DVec2, DVec3};

use super::lettering::{Lettering, number};
use super::{Draft, Pen};
use crate::error::{Error, Result};
use crate::geometry::plane::Bounds;
use crate::plan::meshes::cast::{Sheet, SheetView};
use crate::plan::meshes::view::Viewpoint;
use crate::plan::walk;
use crate::scene::Scene;
use crate::scene::camera::View;
use crate::scene::note::NoteKind;
use crate::scene::shape::Geometry;

/// A note in the scene's coordinates.
struct Anchored {
    owner: usize,
    lettering: Lettering,
    is_label: bool,
    /// A label has its one point twice.
    places: [DVec3; 2],
    /// A dimension has its one number twice.
    offset: DVec2,
    text: String,
    view: Option<View>,
}

/// `em` is the size of a sheet's text.
fn each(
    scene: &Scene,
    em: Option<f64>,
    mut visit: impl FnMut(Anchored) -> Result<()>,
) -> Result<()> {
    walk::leaves(scene, |leaf| {
        let Geometry::Note(note) = leaf.geometry else { return Ok(()) };
        let (style, own, usual) = (leaf.style, leaf.own_style(), Pen::usual(scene));
        let lettering = Lettering {
            pen: Pen {
                ink: style.color.unwrap_or(usual.ink),
                width: own.width.and(style.width).unwrap_or(usual.width / 2.0),
            },
            em: (own.font_size.and(style.font_size).or(em))
                .unwrap_or(9.0 * usual.width.max(1.3 * scene.pixel_ratio)),
            font: style.font.clone().unwrap_or_default(),
        };
        let (places, offset, is_label) = match note.kind {
            NoteKind::Label { at, offset } => ([at; 2], offset, true),
            NoteKind::Dimension { ends, offset } => (ends, DVec2::splat(offset), false),
        };
        let places = places.map(|it| leaf.transform.matrix().transform_point3(it));
        let offset = offset * scene.pixel_ratio;
        if !(places[0] + places[1]).is_finite() || !offset.is_finite() {
            return Err(Error::input("its points and its offset must be finite"));
        }
        let text = match is_label {
            true => note.text.clone(),
            false => note.text.replace("{}", &number(places[0].distance(places[1]))),
        };
        visit(Anchored {
            owner: leaf.owner,
            lettering,
            is_label,
            places,
            offset,
            text,
            view: note.view,
        })
    })
}

pub(super) fn add(
    scene: &Scene,
    sheet: Option<&Sheet>,
    view: Option<Viewpoint>,
    draft: &mut Draft,
) -> Result<()> {
    let picture = Bounds::around(DVec2::ZERO).including(scene.size.map(f64::from).into());
    // Whoever moves in on a detail means to leave the rest out.
    let is_whole = scene.camera.zoom <= 1.0 && scene.camera.pan == [0.0; 2];
    each(scene, sheet.map(|it| it.em), |note| {
        let view = view.ok_or_else(|| {
            Error::input("a label or a dimension needs a mesh, whose camera places it")
        })?;
        let placement =
            |sheet: &Sheet| note.among(&sheet.views).map(|at| sheet.views[at].placement);
        let matrix = view.to_pixels() * sheet.map_or(Ok(DMat4::IDENTITY), placement)?;
        let seen = note.places.map(|place| matrix * place.extend(1.0));
        if !view.orthographic && seen.iter().any(|it| it.z > it.w) {
            return Ok(());
        }
        let (ends, text) = (seen.map(|it| (it.truncate() / it.w).truncate()), &note.text);
        let Bounds { min, max } = note.reach(ends);
        if is_whole && !(picture.holds(min) && picture.holds(max)) {
            draft
                .warnings
                .push(format!("`{text:.40}` runs off the picture; lessen its offset or the zoom"));
        }
        if note.places[0] != note.places[1] && ends[0].distance(ends[1]) < 1e-3 {
            draft.warnings.push(format!("the dimension `{text:.40}` is seen end on"));
        }
        let shape = match note.is_label {
            true => note.lettering.label(ends[0], note.offset, text),
            false => note.lettering.dimension(ends, note.offset.x, text),
        };
        draft.shapes.push((Some(note.owner), shape));
        Ok(())
    })
}

/// Gives each view the overhang of its notes, at a `scale` in pixels for each unit.
pub(in crate::plan::meshes) fn measure(
    scene: &Scene,
    views: &mut [SheetView],
    scale: f64,
    em: f64,
) -> Result<()> {
    let pixels = DVec2::new(scale, -scale);
    each(scene, Some(em), |note| {
        let view = &mut views[note.among(views)?];
        let ends = note.places.map(|it| view.placement.transform_point3(it).truncate() * pixels);
        let Bounds { min, max } = note.reach(ends);
        let [low, high] = view.bounds.map(|corner| corner.truncate() * scale);
        let past = [low - DVec2::new(min.x, -max.y), DVec2::new(max.x, -min.y) - high];
        view.overhang = [0, 1].map(|side| view.overhang[side].max(past[side]));
        Ok(())
    })
}

impl Anchored {
    /// The index of the view that it is in.
    fn among(&self, views: &[SheetView]) -> Result<usize> {
        let [from, to] = self.places;
        let length =
            |at: usize| views[at].placement.transform_vector3(to - from).truncate().length();
        (0..views.len())
            .filter(|&at| self.view.is_none_or(|view| view == views[at].view))
            .reduce(|best, next| if length(next) > length(best) * 1.000_001 { next } else { best })
            .ok_or_else(|| {
                let name = self.view.map_or("", View::name);
                Error::input(format!("its view `{name}` is not one of the sheet's `views`"))
            })
    }

    /// About the pixels that it takes, if its places are at `ends`.
    fn reach(&self, ends @ [from, to]: [DVec2; 2]) -> Bounds {
        let Lettering { em, ref font, .. } = self.lettering;
        let wide = font.text_width(&self.text, em);
        let [first, last] = if !self.is_label {
            let outward = -(to - from).try_normalize().unwrap_or(DVec2::X).perp();
            ends.map(|end| end + outward * self.offset.x)
        } else if self.offset == DVec2::ZERO {
            [-0.5, 0.5].map(|side| from + DVec2::X * side * wide)
        } else {
            let side = if self.offset.x < 0.0 { DVec2::NEG_X } else { DVec2::X };
            [from + self.offset, from + self.offset + side * (wide + 0.5 * em)]
        };
        let margin = if self.is_label { 0.6 * em } else { 1.2 * em };
        Bounds::around(first).including(last).grown(margin).including(from).including(to)
    }
}
