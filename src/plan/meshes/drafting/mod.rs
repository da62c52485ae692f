//! What a draughtsman adds to meshes: the lines of a drawing, hatching, notes, and a sheet's names and dimensions.
//!
//! Hidden lines are found by geometry and not by a depth buffer, so that whole edges can be dashed, and
//! none shows through. All of it becomes 2D shapes, in pixels from the top left, for exact coverage.

mod captions;
mod hatching;
mod lettering;
mod meetings;
pub(super) mod notes;
mod occlusion;
mod solid;
mod strokes;

use std::sync::Arc;

use glam::{DMat4, DVec2};
use rayon::prelude::*;

use super::cast::{Cast, Pieces, Same, Staging};
use super::instance::{CREASE_DEGREES, Instance, ink_on};
use super::models::{Memo, Models};
use super::view::Viewpoint;
use crate::color::Color;
use crate::error::Result;
use crate::scene::Scene;
use crate::scene::inspection::Hidden;
use crate::scene::shape::Shape;
use crate::scene::style::Mode;
use occlusion::Sight;
use solid::{Line, Role, Solid};
use strokes::{Kind, Paper};

/// The solids of the whole meshes and of the cut ones, since a sheet may show both.
pub(super) type Solids = [Memo<(Same<Pieces>, Vec<Role>), Arc<Solid>>; 2];

/// Shapes, each with the top-level shape that it belongs to, unless it is a part of the meshes' picture.
#[derive(Default)]
pub(crate) struct Draft {
    pub shapes: Vec<(Option<usize>, Shape)>,
    pub warnings: Vec<String>,
}

/// The colour and the width of visible edges.
#[derive(Clone, Copy)]
struct Pen {
    ink: Color,
    width: f64,
}

impl Pen {
    fn usual(scene: &Scene) -> Self {
        let side = f64::from(scene.size[0].min(scene.size[1]));
        Self { ink: ink_on(scene.background), width: (side / 480.0).max(1.2 * scene.pixel_ratio) }
    }

    fn of(Instance { style, has_width, .. }: &Instance, scene: &Scene) -> Self {
        let usual = Self::usual(scene);
        let ink = style
            .stroke_color()
            .or(style.color.filter(|_| !style.is_palette_color))
            .map_or(usual.ink, |it| Color { a: 255, ..it });
        Self { ink, width: style.width.filter(|_| *has_width).unwrap_or(usual.width) }
    }
}

impl Draft {
    /// There is no `view` if the scene has no mesh.
    pub fn new(
        scene: &Scene,
        cast: &Cast,
        view: Option<Viewpoint>,
        models: &mut Models,
    ) -> Result<Self> {
        let (mut draft, size) = (Self::default(), DVec2::from(scene.size.map(f64::from)));
        if !scene.is_drafted() {
            models.solids = Default::default();
            return Ok(draft);
        }
        let role = |Instance { style, .. }: &Instance| match style.mode {
            Some(Mode::Drawing) => Role::Drawn { crease: style.crease.unwrap_or(CREASE_DEGREES) },
            Some(Mode::Wireframe | Mode::Points) => Role::None,
            _ => Role::Hides,
        };
        let (roles, pens): (Vec<_>, Vec<_>) =
            cast.sources.iter().map(|it| (role(it), Pen::of(it, scene))).unzip();
        let is_drawing = roles.iter().any(|role| matches!(role, Role::Drawn { .. }));
        for (index, Staging { pieces, placement }) in cast.stagings.iter().enumerate() {
            let Some(view) = view.as_ref().filter(|_| is_drawing) else { break };
            let memo = &mut models.solids[usize::from(Arc::ptr_eq(pieces, &cast.whole))];
            let make = || Solid::new(pieces, &roles, &scene.limits).map(Arc::new);
            let solid = memo.get((Same(pieces.clone()), roles.clone()), make)?;
            let sight = Sight::new(view, placement.unwrap_or(DMat4::IDENTITY), size);
            let faces =
                pieces.faces.iter().filter(|face| matches!(roles[face.source], Role::Drawn { .. }));
            let hatching = Vec::from_iter(
                faces.flat_map(|face| hatching::lines(face, &sight, 5.0 * Pen::usual(scene).width)),
            );
            let usual = cast.sheet.as_ref().is_none_or(|sheet| sheet.has_hidden_lines(index));
            let shows_hidden = scene.inspection.hidden.map_or(usual, |it| it == Hidden::Dashed);
            let shapes = strokes(solid, &sight, &hatching, &pens, shows_hidden)?;
            draft.shapes.push((None, Shape::group(shapes)));
            draft.warnings.extend(solid.warning.clone().filter(|it| !draft.warnings.contains(it)));
        }
        if let Some((sheet, view)) = cast.sheet.as_ref().zip(view) {
            draft.shapes.push((
                None,
                captions::of(sheet, view.to_pixels(), Pen::usual(scene), scene.camera.zoom),
            ));
        }
        notes::add(scene, cast.sheet.as_ref(), view, &mut draft)?;
        Ok(draft)
    }
}

fn strokes(
    solid: &Solid,
    sight: &Sight,
    hatching: &[Line],
    pens: &[Pen],
    shows_hidden: bool,
) -> Result<Vec<Shape>> {
    let split = |lines: &[Line]| {
        let runs = lines
            .par_chunks(64)
            .map(|lines| crate::worker::go_on().map(|()| sight.split(solid, lines)));
        runs.collect::<Result<Vec<_>>>().map(|runs| runs.concat())
    };
    let (edges, hatching) = (split(&solid.lines(sight))?, split(hatching)?);
    let (mut paper, mut layers) = (Paper::new(pens), Vec::new());
    layers.push(paper.draw(Kind::Visible, edges.iter().filter(|it| !it.is_hidden)));
    layers.push(paper.draw(Kind::Hidden, edges.iter().filter(|it| it.is_hidden && shows_hidden)));
    layers.push(paper.draw(Kind::Hatching, hatching.iter().filter(|it| !it.is_hidden)));
    Ok(layers.into_iter().rev().flatten().collect())
}
