//! A scene's meshes as they are drawn: parts chosen and moved, cut by a section, and repeated for each view of a sheet.
//!
//! These only make other meshes and transforms, so the back ends know nothing of them.

mod cutting;
mod parts;
mod sheet;

use std::sync::{Arc, OnceLock};

use glam::{DMat4, DVec3};

use super::chunk::Subset;
use super::instance::{Finish, Instance, SURFACE_COLOR, ink_on, instances, radius};
use super::models::{Memo, Models};
use super::roster::Roster;
use crate::color::Color;
use crate::error::{Error, Result};
use crate::geometry::shells::Shells;
use crate::plan::Canvas;
use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::inspection::Section;
use crate::scene::mesh::Mesh;
use crate::scene::mesh::excerpt::Origins;
use crate::scene::paint::Ink;
use crate::scene::style::{DepthOf, Look, Mode};
pub(super) use cutting::{Face, plane_axes};
pub(super) use sheet::{Sheet, SheetView};

pub(crate) struct Cast {
    /// As the scene has them.
    pub(super) sources: Vec<Instance>,
    /// What is drawn of those: once, or for each view of a sheet.
    pub(super) stagings: Vec<Staging>,
    /// The same before any section. A camera is fitted to these, so that it holds still as the plane moves.
    pub(super) whole: Arc<Pieces>,
    pub(super) sheet: Option<Sheet>,
    pub(super) warnings: Vec<String>,
    look: Look,
    depth_of: DepthOf,
}

pub(super) struct Staging {
    pub pieces: Arc<Pieces>,
    /// From the scene to the sheet, if there is one.
    pub placement: Option<DMat4>,
}

#[derive(Default)]
pub(super) struct Pieces {
    pub all: Vec<Piece>,
    /// What a section has laid bare.
    pub faces: Vec<Face>,
    /// Whether it has cut a shell that is not closed.
    pub lacks_caps: bool,
}

/// What is drawn of one of the scene's instances, or the caps of that.
#[derive(Clone)]
pub(super) struct Piece {
    pub source: usize,
    pub mesh: Arc<Mesh>,
    pub transform: DMat4,
    /// Unless it is the source's own mesh. A cap's primitives have a triangle that their outline runs through.
    pub origins: Option<Arc<Origins>>,
    /// How far each of the source's parts has moved, in the mesh's coordinates. It may be empty.
    pub offsets: Arc<[DVec3]>,
    pub is_cap: bool,
    /// The pieces of one mesh share them.
    shells: Arc<OnceLock<(Shells, Vec<bool>)>>,
}

/// What the last scene was cast as.
#[derive(Default)]
pub(super) struct Casts {
    whole: Memo<parts::Key, Arc<Pieces>>,
    cut: Memo<(Same<Pieces>, Section), Arc<Pieces>>,
}

/// Equal only to what points to the same value.
pub(super) struct Same<T>(pub Arc<T>);

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Piece {
    /// With whether each triangle is wound against its neighbours.
    pub fn shells(&self) -> &(Shells, Vec<bool>) {
        self.shells.get_or_init(|| {
            let mesh = self.mesh.filled();
            let diagonals = if self.mesh.fills.is_empty() { &mesh.diagonals[..] } else { &[] };
            let shells = Shells::new(&mesh.positions, &mesh.triangles, diagonals, mesh.welded());
            let reversed = shells.reversed(&mesh.triangles);
            (shells, reversed)
        })
    }

    /// The index in its source of its primitive with so many `corners`.
    pub fn origin(&self, corners: usize, index: usize) -> usize {
        self.origins.as_ref().map_or(index, |all| all[corners - 1][index] as usize)
    }
}

impl Staging {
    pub fn transform(&self, piece: &Piece) -> DMat4 {
        self.placement.map_or(piece.transform, |placement| placement * piece.transform)
    }
}

impl Cast {
    pub fn of(scene: &Scene, models: &mut Models) -> Result<Self> {
        let (sources, inspection) = (instances(scene)?, &scene.inspection);
        let whole = parts::arranged(&sources, inspection, &mut models.casts.whole)?;
        let section = inspection.section.filter(|_| !sources.is_empty());
        let plane = section
            .map(Section::plane)
            .transpose()
            .map_err(|it| Error::at_key("section", it.cause()))?;
        let cut = match section.zip(plane) {
            Some((section, plane)) => {
                let cut = || Ok(Arc::new(cutting::cut(&whole, &sources, plane)));
                models.casts.cut.get((Same(whole.clone()), section), cut)?.clone()
            }
            None => whole.clone(),
        };
        let mut cast = Self {
            stagings: vec![Staging { pieces: cut.clone(), placement: None }],
            sources,
            whole,
            sheet: None,
            warnings: Vec::new(),
            look: scene.look,
            depth_of: scene.depth_of,
        };
        let count = |pieces: &Pieces| {
            pieces
                .all
                .iter()
                .map(|it| it.mesh.triangles.len() + it.mesh.lines.len() + it.mesh.points.len())
                .sum::<usize>()
        };
        let is_whole = cut.all.len() == cast.whole.all.len()
            && cut
                .all
                .iter()
                .zip(&cast.whole.all)
                .all(|(one, other)| Arc::ptr_eq(&one.mesh, &other.mesh));
        match section {
            Some(section) if is_whole => {
                cast.warnings.push(format!("the section {section} cuts nothing away"))
            }
            Some(section) if count(&cut) == 0 => {
                cast.warnings.push(format!("the section {section} cuts everything away"))
            }
            Some(_) if cut.lacks_caps => cast
                .warnings
                .push("the section cuts a surface that is not closed, which gets no cap".into()),
            _ => {}
        }
        if inspection.explode.is_some_and(|factor| factor > 0.0) {
            match cast.sources.iter().map(|it| it.mesh.parts.len().max(1)).sum() {
                0 => {}
                1 => cast.warnings.push("there is only one part to explode".into()),
                _ => cast.warnings.extend(
                    inspection
                        .dimensions
                        .then(|| "the overall dimensions are those of the exploded parts".into()),
                ),
            }
        }
        if !inspection.views.is_empty() && !cast.sources.is_empty() {
            let plane = plane.filter(|_| !is_whole);
            let sheet = Sheet::new(scene, &cast.whole, plane, models, &mut cast.warnings)?;
            let staging = |view: &SheetView| Staging {
                pieces: if view.is_cut { cut.clone() } else { cast.whole.clone() },
                placement: Some(view.placement),
            };
            (cast.stagings, cast.sheet) = (sheet.views.iter().map(staging).collect(), Some(sheet));
        }
        Ok(cast)
    }

    /// What stands for the scene's `camera`.
    pub fn camera(&self, camera: &Camera) -> Camera {
        self.sheet.as_ref().map_or(*camera, |sheet| Camera {
            zoom: camera.zoom,
            pan: camera.pan,
            ..sheet.camera
        })
    }

    pub fn is_sheet(&self) -> bool {
        self.sheet.is_some()
    }

    /// Each piece, with its source's style.
    pub(super) fn instances(&self) -> impl Iterator<Item = Instance> {
        self.pieces().map(|(staging, piece)| {
            let mut instance = Instance {
                mesh: piece.mesh.clone(),
                transform: staging.transform(piece),
                ..self.sources[piece.source].clone()
            };
            if piece.is_cap {
                // A cap has no texture coordinates, and is outlined.
                let style = &mut instance.style;
                style.color = style.color.or(style.material.take().map(|material| material.color));
                match style.mode {
                    Some(Mode::Edges) => style.mode = Some(Mode::HiddenLine),
                    Some(Mode::Wireframe | Mode::HiddenLine | Mode::Points | Mode::Drawing) => {}
                    _ => {
                        let ink = style
                            .stroke_color()
                            .unwrap_or(ink_on(style.color.unwrap_or(SURFACE_COLOR)));
                        (style.edges, style.stroke) = (None, Some(Ink::Solid(ink)));
                    }
                }
            }
            instance
        })
    }

    pub(super) fn pieces(&self) -> impl Iterator<Item = (&Staging, &Piece)> {
        self.stagings
            .iter()
            .flat_map(|staging| staging.pieces.all.iter().map(move |it| (staging, it)))
    }

    /// What its arrays hold.
    pub fn roster(&self) -> Roster {
        Roster::new(&self.sources, self.pieces())
    }

    /// What its picture's triangles are, unless those are the scene's own.
    pub fn picture_roster(&self) -> Option<Roster> {
        let is_plain = !self.is_sheet()
            && self.pieces().count() == self.sources.len()
            && self.pieces().all(|it| it.1.origins.is_none());
        let has_surface = |(_, piece): &(&Staging, &Piece)| {
            !matches!(self.sources[piece.source].style.mode, Some(Mode::Wireframe | Mode::Points))
        };
        (!is_plain).then(|| Roster::new(&self.sources, self.pieces().filter(has_surface)))
    }

    /// What the arrays hold of one of its instances, whatever that one's mode and materials.
    pub(super) fn array_finishes(
        &self,
        instance: &Instance,
        canvas: Canvas,
        models: &mut Models,
    ) -> Vec<Finish> {
        let mut finishes = vec![Finish::occluder(canvas)];
        if self.depth_of == DepthOf::All {
            let plain = |subset| Finish::plain(subset, Color::BLACK);
            let radius = radius(instance.style.width.unwrap_or(1.0), canvas.aa);
            let Finish { radius: point_radius, spacing, .. } =
                instance.points(plain(Subset::Points), self.look, canvas, models);
            finishes.push(Finish { radius, ..plain(Subset::Lines) });
            finishes.push(Finish { radius: point_radius, spacing, ..plain(Subset::Points) });
        }
        finishes
    }
}
