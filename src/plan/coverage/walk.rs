//! Visiting a scene's groups in order: isolate, draw, mask, blend.
//!
//! It only lists runs of shapes, which `chunks` then lowers on all threads.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::{DAffine2, DMat2, DVec2};

use super::chunks::{Job, Jobs, Run, Scope, Tally};
use super::shapes::{self, Stage};
use super::textures::{self, Textures};
use super::{Coverage, Group, OF_MESHES, Role, brush, lists, weight};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::geometry::budget::Budget;
use crate::geometry::fonts::missing_from_all;
use crate::limits::Limit;
use crate::picture::Image;
use crate::plan::walk::not_affine;
use crate::plan::{Canvas, ImagePass, Plan};
use crate::scene::Scene;
use crate::scene::effects::{Blend, MaskKind};
use crate::scene::material::Filter;
use crate::scene::paint::{Ink, PaintSource, Spread, Varying};
use crate::scene::shape::{Geometry, Shape};
use crate::scene::style::{Edging, Part, Style};

/// What a back end has to make before a plan can be whole.
pub(in crate::plan) struct Backing<'a> {
    /// One for each data shape, in order.
    pub images: std::vec::IntoIter<ImagePass>,
    /// Draws the tile of a pattern.
    pub draw: &'a dyn Fn(Plan) -> Result<Image>,
}

/// A scene's 2D shapes, and the warnings. `view` takes their coordinates to the canvas, with its
/// rows counted from the top, and has `zoom` in it. The `draft` is in the canvas's own pixels, and goes under them.
pub(in crate::plan) fn lower(
    scene: &Scene,
    canvas: Canvas,
    (view, zoom): (DAffine2, f64),
    draft: &[(Option<usize>, Shape)],
    backing: Backing<'_>,
) -> Result<(Coverage, Vec<String>)> {
    let size = zoom * scene.pixel_ratio;
    let text_view = DMat2::from_diagonal(DVec2::new(size, if canvas.y_up { -size } else { size }));
    let stage = Stage { scene, size: canvas.size, view, text_view, y_up: canvas.y_up };
    let (textures, tally, warnings) = Default::default();
    let mut shared = Shared { backing, textures, tally, warnings, depth: 0 };
    let plain = Scene { size: canvas.size, limits: scene.limits, ..Scene::default() };
    let upright = Stage {
        scene: &plain,
        size: canvas.size,
        view: DAffine2::IDENTITY,
        text_view: DMat2::IDENTITY,
        y_up: false,
    };
    let mut walk = Walk::new(&mut shared, upright);
    for (owner, shape) in draft {
        let owner = owner.map_or(OF_MESHES, |owner| owner as u32);
        walk.list(std::slice::from_ref(shape), Scope::default(), 0, Some(owner))
            .map_err(|it| it.reworded(it.cause()))?;
    }
    walk.stage = stage;
    walk.list(&scene.shapes, Scope::default(), 0, None)?;
    let coverage = walk.coverage;
    let Shared { tally, mut warnings, .. } = shared;
    let (missing, of_fonts) = tally.into_warnings();
    warnings.extend(of_fonts);
    Ok((coverage, warnings.into_iter().chain(missing_from_all(&missing)).collect()))
}

/// What the picture has in common with its patterns' tiles.
struct Shared<'a> {
    backing: Backing<'a>,
    textures: Textures,
    tally: Tally,
    warnings: BTreeSet<String>,
    /// How many drawings and patterns the walk is inside.
    depth: u64,
}

struct Walk<'a, 'b> {
    shared: &'a mut Shared<'b>,
    stage: Stage<'a>,
    coverage: Coverage,
}

/// What is still to be visited.
enum Pending<'s> {
    /// The shapes from the run's first on.
    Shapes(Run<'s>),
    Mask(MaskKind, Run<'s>),
    EndOf(u32),
}

impl<'a, 'b> Walk<'a, 'b> {
    fn new(shared: &'a mut Shared<'b>, stage: Stage<'a>) -> Self {
        let role = Role::Blend(Blend::Normal, weight(1.0));
        let groups = vec![Group { parent: 0, members: 0..u32::MAX, role, masks: 0 }];
        Self { shared, stage, coverage: Coverage { chunks: Vec::new(), groups } }
    }

    fn run(
        shared: &'a mut Shared<'b>,
        stage: Stage<'a>,
        shapes: &[Shape],
        scope: Scope,
    ) -> Result<Coverage> {
        let mut walk = Self::new(shared, stage);
        walk.list(shapes, scope, 0, None).map(|()| walk.coverage)
    }

    fn list(
        &mut self,
        shapes: &[Shape],
        scope: Scope,
        group: u32,
        owner: Option<u32>,
    ) -> Result<()> {
        let what = "drawings and patterns are inside one another";
        self.stage.scene.limits.check(Limit::Nesting, self.shared.depth, what)?;
        self.shared.depth += 1;
        let mut jobs = Jobs::new(scope);
        let mut pending = vec![Pending::Shapes(Run { shapes, first: 0, scope: 0, group, owner })];
        while let Some(next) = pending.pop() {
            match next {
                Pending::Shapes(run) => {
                    let is_textured = jobs.scope(run.scope).style.has_textures();
                    let is_plain = |shape: &&Shape| !is_textured && is_plain(shape);
                    let (plain, rest) = run.split(run.shapes.iter().take_while(is_plain).count());
                    jobs.add(plain, None);
                    if !rest.shapes.is_empty() {
                        let (one, rest) = rest.split(1);
                        pending.push(Pending::Shapes(rest));
                        let outcome = self.shape(one, &mut jobs, &mut pending);
                        outcome.map_err(|error| jobs.placed(error, &one, 0))?;
                    }
                }
                Pending::Mask(kind, run) => {
                    jobs.push(Job::Mask);
                    let group = self.begin(run.group, Role::Mask(kind), 0, &mut jobs);
                    pending.extend([Pending::EndOf(group), Pending::Shapes(Run { group, ..run })]);
                }
                Pending::EndOf(group) => self.end(group, &mut jobs),
            }
            if jobs.is_long() || pending.is_empty() {
                jobs.lower(&self.stage, &self.shared.tally, &mut self.coverage.chunks)?;
            }
        }
        self.shared.depth -= 1;
        Ok(())
    }

    fn begin(&mut self, parent: u32, role: Role, masks: usize, jobs: &mut Jobs<'_>) -> u32 {
        let group = self.coverage.groups.len() as u32;
        self.coverage.groups.push(Group {
            parent,
            members: group..group,
            role,
            masks: masks as u32,
        });
        jobs.push(Job::Begin);
        group
    }

    fn end(&mut self, group: u32, jobs: &mut Jobs<'_>) {
        self.coverage.groups[group as usize].members.end = self.coverage.groups.len() as u32;
        jobs.push(Job::End);
    }

    /// For a run of one shape that is not plain.
    fn shape<'s>(
        &mut self,
        mut run: Run<'s>,
        jobs: &mut Jobs<'s>,
        pending: &mut Vec<Pending<'s>>,
    ) -> Result<()> {
        let (shape, scene) = (&run.shapes[0], self.stage.scene);
        self.shared.tally.spend(1, &scene.limits)?;
        let outer = jobs.scope(run.scope);
        let (style, transform) =
            (shape.style.within(&outer.style), shape.transform.then(outer.transform));
        if !transform.is_affine() {
            return Err(not_affine());
        }
        let scope = Scope { style, transform, ..outer.inner(&run) };
        let owner = Some(run.owner.unwrap_or(run.first as u32));
        if let Some(effects) = &shape.effects {
            if !(0.0..=1.0).contains(&effects.opacity) {
                return Err(Error::input(format!(
                    "`opacity` must be 0 to 1, not {:?}",
                    effects.opacity
                )));
            }
            let role = Role::Blend(effects.blend, weight(effects.opacity));
            run.group = self.begin(run.group, role, effects.masks.len(), jobs);
            pending.push(Pending::EndOf(run.group));
            for (kind, mask) in effects.masks.iter().rev() {
                let scope = jobs.add_scope(scope.of_mask(*kind));
                let shapes = std::slice::from_ref(&**mask);
                pending.push(Pending::Mask(*kind, Run { shapes, first: 0, scope, owner, ..run }));
            }
        }
        let stand_in = match &shape.geometry {
            Geometry::Group(shapes) => {
                let scope = jobs.add_scope(scope);
                pending.push(Pending::Shapes(Run { shapes, first: 0, scope, owner, ..run }));
                return Ok(());
            }
            Geometry::Mesh(_) | Geometry::Note(_) | Geometry::Data(_) if scope.is_apart => {
                return Err(Error::input(
                    "a clip, a mask or a pattern cannot hold a mesh or data, or a note",
                ));
            }
            Geometry::Mesh(_) | Geometry::Note(_) => {
                let words =
                    "opacity, blending, clips and masks apply to 2D shapes, and not to meshes";
                self.shared.warnings.extend((run.group != 0).then(|| words.into()));
                return Ok(());
            }
            Geometry::Data(_) => {
                let image = self.shared.backing.images.next();
                let data = image.as_ref().and_then(textures::of_data);
                if image.as_ref().is_some_and(|it| it.figure.is_some() && it.covered == 0) {
                    self.shared.warnings.extend(["no row is within the figure's ranges".into()]);
                }
                let shapes =
                    Vec::from_iter(data.into_iter().chain(image.and_then(|it| Some(*it.figure?))));
                let (outer, view) = (self.stage, DAffine2::IDENTITY);
                self.stage = Stage { view, text_view: view.matrix2, y_up: false, ..outer };
                // What waits must be lowered through the view that it is for.
                let outcome = (jobs.lower(&outer, &self.shared.tally, &mut self.coverage.chunks))
                    .and_then(|()| self.stand_in(&shapes, Scope::default(), run, jobs));
                self.stage = outer;
                return outcome;
            }
            Geometry::Layout(layout) => {
                let budget = Budget::new(scene.limits.get(Limit::Primitives));
                let shape = layout.lay_out(scene, &budget)?;
                match budget.is_only_counting() {
                    _ if budget.is_exceeded() => return Err(Tally::excess(&scene.limits)),
                    true => layout.lay_out(scene, &budget.for_building()?)?,
                    false => shape,
                }
            }
            _ => match self.leaf(run, &scope, jobs)? {
                Some(shape) => shape,
                None => return Ok(()),
            },
        };
        let style = if matches!(shape.geometry, Geometry::Layout(_)) {
            scope.style
        } else {
            Style::default()
        };
        let scope = Scope { style, place: None, ..scope };
        self.stand_in(&[stand_in], scope, run, jobs)
    }

    /// Draws `shapes` in the place of a `run` of one.
    fn stand_in(
        &mut self,
        shapes: &[Shape],
        scope: Scope,
        run: Run<'_>,
        jobs: &mut Jobs<'_>,
    ) -> Result<()> {
        jobs.lower(&self.stage, &self.shared.tally, &mut self.coverage.chunks)?;
        let outcome = self.list(shapes, scope, run.group, run.owner.or(Some(run.first as u32)));
        // Places within the stand-in mean nothing to the user.
        outcome.map_err(|error| error.reworded(error.cause()))
    }

    /// Lists a shape that has an outline, or gives what must stand in for it.
    fn leaf<'s>(
        &mut self,
        run: Run<'s>,
        scope: &Scope,
        jobs: &mut Jobs<'s>,
    ) -> Result<Option<Shape>> {
        let (geometry, mut style) = (&run.shapes[0].geometry, scope.style.clone());
        let (matrix, inks) =
            (self.stage.view * scope.transform.planar(), shapes::inks(geometry, scope));
        let mut large = [None, None];
        for (part, ink) in [Part::Fill, Part::Stroke].into_iter().zip(&inks) {
            let Some(paint) = ink.varying() else { continue };
            brush::check(paint)?;
            match self.as_shown(paint, matrix)? {
                Ok(paint) => *style.part(part) = Some(Ink::Varying(paint.into())),
                Err(tiles) => large[part as usize] = Some(tiles),
            }
        }
        if large.iter().any(Option::is_some) {
            let parts = [Part::Fill, Part::Stroke].into_iter().zip(inks).zip(large);
            return Ok(Some(Shape::group(parts.map(|((part, ink), tiles)| {
                let mut alone =
                    Shape { style: scope.style.clone(), ..Shape::new(geometry.clone()) };
                (alone.style.fill, alone.style.stroke) = (Some(Ink::None), Some(Ink::None));
                *alone.style.part(part) =
                    Some(if tiles.is_some() { Ink::Solid(Color::BLACK) } else { ink });
                tiles.into_iter().fold(alone, |outline, tiles| tiles.alpha_mask(outline))
            }))));
        }
        if scope.is_clip || !lists::has_seams(geometry) {
            jobs.add(run, Some(style));
            return Ok(None);
        }
        // Faces that share an edge each cover a part of its pixels, and let the backdrop through.
        // So they go over a coat that has no gaps, and the two are cut to the faces' outline.
        let group = self.begin(run.group, Role::Blend(Blend::Normal, weight(1.0)), 1, jobs);
        let faces = Style { stroke: Some(Ink::None), ..style.clone() };
        jobs.add(Run { group, ..run }, Some(Style { edging: Edging::Swollen, ..faces.clone() }));
        jobs.add(Run { group, ..run }, Some(faces.clone()));
        let mask = self.begin(group, Role::Mask(MaskKind::Clip), 0, jobs);
        let clip = jobs.add_scope(Scope { is_clip: true, ..jobs.scope(run.scope).clone() });
        jobs.add(Run { group: mask, scope: clip, ..run }, Some(faces));
        self.end(mask, jobs);
        self.end(group, jobs);
        jobs.add(run, Some(Style { edging: Edging::Outlines, ..style }));
        Ok(None)
    }

    /// A paint whose image suits the size that it is shown at, or else a pattern's tiles as shapes.
    fn as_shown(&mut self, paint: &Varying, matrix: DAffine2) -> Result<Result<Varying, Shape>> {
        let (limits, full) = (&self.stage.scene.limits, matrix * paint.transform.planar());
        let (image, corners, spread) = match &paint.source {
            PaintSource::Image { image, corners } if paint.filter == Filter::Trilinear => {
                let size = textures::reduced_size(image, textures::shown_size(*corners, full));
                let textures = &mut self.shared.textures;
                let image = match textures.get(image, size) {
                    _ if size == image.size => Arc::clone(image),
                    Some(made) => made,
                    None => {
                        textures.admit(size, limits)?;
                        textures.keep(image, textures::reduced(image, size))
                    }
                };
                (image, *corners, Spread::Pad)
            }
            PaintSource::Pattern { tile, corners } => {
                let shown = textures::shown_size(*corners, full);
                let Some(size) = textures::tile_size(shown) else {
                    return textures::tiles(
                        (paint, tile, *corners),
                        matrix,
                        self.stage.size,
                        limits,
                    )
                    .map(Err);
                };
                if shown.min_element() == 0.0 {
                    return Ok(Ok(paint.clone()));
                }
                (self.tile(tile, *corners, size)?, *corners, Spread::Repeat)
            }
            _ => return Ok(Ok(paint.clone())),
        };
        let source = PaintSource::Image { image, corners };
        Ok(Ok(Varying { source, spread: paint.spread.or(Some(spread)), ..paint.clone() }))
    }

    /// Has the back end draw a pattern's tile.
    fn tile(
        &mut self,
        tile: &Arc<Shape>,
        corners: [[f64; 2]; 2],
        size: [u32; 2],
    ) -> Result<Arc<Image>> {
        if let Some(made) = self.shared.textures.get(tile, size) {
            return Ok(made);
        }
        self.shared.textures.admit(size, &self.stage.scene.limits)?;
        let [from, to] = corners.map(DVec2::from);
        let view = DAffine2::from_scale(DVec2::from(size.map(f64::from)) / (to - from))
            * DAffine2::from_translation(-from);
        let stage = Stage { size, view, text_view: view.matrix2, ..self.stage };
        let scope = Scope { is_apart: true, ..Scope::default() };
        let coverage = Walk::run(self.shared, stage, std::slice::from_ref(tile), scope)
            .map_err(|error| error.reworded(format!("in its pattern: {}", error.cause())))?;
        let image = (self.shared.backing.draw)(Plan::of_tile(size, coverage))?;
        Ok(self.shared.textures.keep(tile, image))
    }
}

/// Whether a thread can lower a shape by itself.
#[inline]
fn is_plain(shape: &Shape) -> bool {
    let is_outline = !matches!(
        shape.geometry,
        Geometry::Group(_)
            | Geometry::Mesh(_)
            | Geometry::Note(_)
            | Geometry::Data(_)
            | Geometry::Layout(_)
    );
    is_outline
        && shape.effects.is_none()
        && !shape.style.has_textures()
        && !lists::has_seams(&shape.geometry)
}
