//! What keeps meshes from showing as their user expects.

use std::collections::HashSet;
use std::sync::Arc;

use super::bulk::sample;
use super::chunk::{MeshChunk, Subset};
use super::draw::Shader;
use super::fit::bounds;
use super::instance::{Finish, contrast};
use super::view::Viewpoint;
use super::{Body, Placed};
use crate::color::Color;
use crate::scene::camera::{Camera, Fit};
use crate::scene::material::{AlphaMode, Material};

/// A colour within this many levels of the background, in every channel, is hard to see.
const FAINT: u8 = 40;
/// Strays are worth a warning once they make the rest this many times smaller.
const SHRINKAGE: f64 = 6.0;

/// The warnings that hold for every camera.
pub(super) fn of_bodies(bodies: &[Body], background: Color) -> Vec<String> {
    lost(bodies, background).into_iter().chain(unfilled(bodies)).chain(undressed(bodies)).collect()
}

/// Points or lines of which most have nearly the background's colour.
fn lost(bodies: &[Body], background: Color) -> Option<String> {
    // What will lie behind a transparent picture is not known.
    if background.a < 128 {
        return None;
    }
    let background = background.over(Color::WHITE);
    let is_lit = |body: &Body| {
        body.subsets
            .iter()
            .any(|(finish, chunks)| finish.subset.shows_surface() && !chunks.is_empty())
    };
    // A colour that was asked for may be meant to show against another mesh.
    let has_backdrop = bodies.iter().any(is_lit);
    let mut seen = HashSet::new();
    let mut subsets = bodies.iter().filter(|body| !is_lit(body)).flat_map(|body| &body.subsets);
    subsets.find_map(|(finish, chunks)| {
        let noun = match finish.subset {
            Subset::Points | Subset::Vertices => "points",
            Subset::Lines => "lines",
            _ => return None,
        };
        if finish.shader == Shader::Cloud {
            return None;
        }
        let is_new = seen.insert((Arc::as_ptr(chunks), finish.color, finish.own_colors));
        let is_lost = is_new
            && (finish.own_colors || !has_backdrop)
            && is_mostly_faint(finish, chunks, background);
        is_lost.then(|| {
            format!(
                "most {noun} have nearly the background's colour, and hardly show; \
                 try another --background or --color"
            )
        })
    })
}

fn is_mostly_faint(finish: &Finish, chunks: &[Arc<MeshChunk>], background: Color) -> bool {
    let (mut faint, mut all) = (0, 0);
    for chunk in chunks {
        for vertex in sample(chunk.indices.len()).map(|at| chunk.indices[at]) {
            let own =
                chunk.colors.get(vertex as usize).filter(|own| finish.own_colors && own.a > 0);
            let is_faint = contrast(own.copied().unwrap_or(finish.color), background) <= FAINT;
            // Each chunk counts by its length, however many samples it gives.
            faint += if is_faint { chunk.len() as u64 } else { 0 };
            all += chunk.len() as u64;
        }
    }
    faint * 4 > all * 3
}

/// Textures or transparency that cannot be shown.
fn undressed(bodies: &[Body]) -> Option<String> {
    let is_rich = |material: &Material| {
        material.color_map.is_some() || material.alpha_mode != AlphaMode::Opaque
    };
    bodies.iter().find_map(|Body { placed, subsets }| {
        let (finish, attributes) = (&subsets.first()?.0, &placed.quantizer.mesh.attributes);
        match &finish.subset {
            Subset::Dressed(dress)
                if dress.is_textured() && attributes.uvs[0].values.is_empty() =>
            {
                Some("a mesh has no texture coordinates, so its textures show one texel".into())
            }
            subset
                if subset.shows_surface()
                    && finish.own_colors
                    && attributes.materials.iter().any(is_rich) =>
            {
                Some("the classic look draws no textures or transparency; try --look studio".into())
            }
            _ => None,
        }
    })
}

fn unfilled(bodies: &[Body]) -> Option<String> {
    let most = bodies.iter().filter_map(Body::surface).map(|mesh| mesh.unfilled).max()?;
    (most > 0).then(|| format!("faces that cross themselves too often are filled wrongly: {most}"))
}

/// Strays that the camera was fitted to, at the cost of the rest.
pub(super) fn strays(camera: &Camera, bodies: &[Placed]) -> Option<String> {
    let bulks = bodies.iter().filter_map(|body| body.quantizer.bulk.as_ref());
    let count: usize = bulks.map(|bulk| bulk.strays).sum();
    if count == 0
        || camera.fit != Fit::All
        || camera.eye.is_some()
        || camera.height.is_some()
        || camera.calibration.is_some()
    {
        return None;
    }
    let shrinkage = bounds(bodies, Fit::All).size() / bounds(bodies, Fit::Bulk).size();
    (shrinkage > SHRINKAGE * camera.zoom).then(|| {
        format!(
            "the model looks tiny, as the camera is fitted to its far stray vertices too \
             ({count} of them); --fit bulk leaves them out"
        )
    })
}

/// A field of view that had to give way for the meshes to fill the picture.
pub(super) fn narrowed(asked: &Camera, settled: &Camera) -> Option<String> {
    (settled.fov != asked.fov && asked.calibration.is_none()).then(|| {
        format!(
            "a field of view of {}° cannot be filled from outside the model, so {}° is used; \
             --eye places the camera anywhere",
            asked.fov, settled.fov
        )
    })
}

/// Steps of depth so long that hidden faces may show.
pub(super) fn coarse_depth(view: &Viewpoint) -> Option<String> {
    let cause = match view.orthographic {
        _ if view.coarseness <= 1.0 => return None,
        true => "the meshes lie too far apart along the view".to_owned(),
        false => {
            let enough = libm::ceil(libm::log10(view.near * view.coarseness)) + 1.0;
            format!("the near plane is only {:.1e} from the eye; try --near 1e{enough}", view.near)
        }
    };
    Some(format!("depth cannot tell near faces from far ones, so hidden ones may show: {cause}"))
}
