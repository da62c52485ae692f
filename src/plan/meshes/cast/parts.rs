//! Choosing parts by name, and moving them apart.

use std::sync::Arc;

use foldhash::HashMap;
use glam::{DMat3, DMat4, DVec3};

use super::{Piece, Pieces, Same};
use crate::error::{Error, Result};
use crate::names;
use crate::plan::meshes::aabb::Aabb;
use crate::plan::meshes::instance::Instance;
use crate::plan::meshes::models::Memo;
use crate::scene::inspection::Inspection;
use crate::scene::mesh::Mesh;
use crate::scene::mesh::excerpt::Excerpt;

/// Each instance, whether each of its slots is drawn, and the explosion.
pub(super) type Key = (Vec<(Same<Mesh>, DMat4, Vec<bool>)>, f64);

/// A mesh has a slot for each of its parts, and then one for what is in none.
fn slot(mesh: &Mesh, corners: usize, index: usize) -> usize {
    mesh.part_of(corners, index).unwrap_or(mesh.parts.len())
}

pub(super) fn arranged(
    sources: &[Instance],
    inspection: &Inspection,
    memo: &mut Memo<Key, Arc<Pieces>>,
) -> Result<Arc<Pieces>> {
    let explode = inspection.explode.unwrap_or(0.0);
    if !(0.0..=1e6).contains(&explode) {
        return Err(Error::at_key("explode", format!("must be 0 to 1000000, not {explode}")));
    }
    let [only, hidden] =
        [("part", &inspection.parts), ("hide", &inspection.hide)].map(|(key, names)| {
            named(sources, names).map_err(|error| Error::at_key(key, error.cause()))
        });
    let shown = |(only, hidden): (Vec<bool>, Vec<bool>)| {
        Vec::from_iter(
            only.into_iter()
                .zip(hidden)
                .map(|(only, hidden)| (only || inspection.parts.is_empty()) && !hidden),
        )
    };
    let shown = Vec::from_iter(only?.into_iter().zip(hidden?).map(shown));
    let key = sources
        .iter()
        .zip(&shown)
        .map(|(it, shown)| (Same(it.mesh.clone()), it.transform, shown.clone()));
    let make = || {
        let (offsets, mut shells) = (offsets(sources, explode), HashMap::default());
        let piece = |(source, (Instance { mesh, transform, .. }, offsets)): (
            usize,
            (&Instance, Vec<DVec3>),
        )| {
            let shells = Arc::clone(shells.entry(Arc::as_ptr(mesh)).or_default());
            let whole = Piece {
                source,
                mesh: mesh.clone(),
                transform: *transform,
                origins: None,
                offsets: [].into(),
                is_cap: false,
                shells,
            };
            whole.arranged(&shown[source], &offsets)
        };
        let all = Vec::from_iter(sources.iter().zip(offsets).enumerate().filter_map(piece));
        match all.is_empty() && !sources.is_empty() {
            true => Err(Error::input("every part is hidden")),
            false => Ok(Arc::new(Pieces { all, ..Pieces::default() })),
        }
    };
    memo.get((key.collect(), explode), make).cloned()
}

/// For each slot of each instance, whether it has one of the `names`. Each of those must be found.
fn named(sources: &[Instance], names: &[String]) -> Result<Vec<Vec<bool>>> {
    let (mut is_found, mut before) =
        (HashMap::from_iter(names.iter().map(|name| (&**name, false))), 0);
    let mut of_source = |Instance { mesh, style, .. }: &Instance| {
        let mut find = |name: &str| is_found.get_mut(name).map(|it| *it = true).is_some();
        let is_whole = style.name.as_deref().is_some_and(&mut find);
        let mut slots = vec![is_whole; mesh.parts.len() + 1];
        for (index, slot) in slots
            .iter_mut()
            .enumerate()
            .take(mesh.parts.len().max(1))
            .take_while(|_| !names.is_empty())
        {
            *slot |= find(&format!("#{}", before + index))
                | mesh.parts.get(index).is_some_and(|it| find(&it.name));
        }
        before += mesh.parts.len().max(1);
        slots
    };
    let all = sources.iter().map(&mut of_source).collect();
    let Some(name) = names.iter().find(|name| !sources.is_empty() && !is_found[name.as_str()])
    else {
        return Ok(all);
    };
    let known =
        sources.iter().flat_map(|it| it.style.name.as_deref().into_iter().chain(it.mesh.parts()));
    let mut known = Vec::from_iter(std::collections::BTreeSet::from_iter(known));
    if known.is_empty() {
        return Err(Error::input(format!(
            "there is no part `{name:.60}`, since the meshes name none"
        )));
    }
    if known.len() > 20 && names::nearest(name, &known).is_none() {
        known.splice(20.., ["…"]);
    }
    Err(names::unknown("part", name, &known))
}

/// How far each slot of each instance moves in the scene, unless nothing does.
fn offsets(sources: &[Instance], explode: f64) -> Vec<Vec<DVec3>> {
    if explode == 0.0 {
        return vec![Vec::new(); sources.len()];
    }
    let boxes = |Instance { mesh, transform, .. }: &Instance| {
        let mut boxes = vec![[DVec3::INFINITY, DVec3::NEG_INFINITY]; mesh.parts.len() + 1];
        for (corners, list) in
            (1..).zip([&mesh.points, mesh.lines.as_flattened(), mesh.triangles.as_flattened()])
        {
            for (index, vertices) in list.chunks(corners).enumerate() {
                let [low, high] = &mut boxes[slot(mesh, corners, index)];
                for place in vertices
                    .iter()
                    .map(|&it| transform.transform_point3(mesh.positions[it as usize]))
                {
                    (*low, *high) = (low.min(place), high.max(place));
                }
            }
        }
        boxes
    };
    let all = Vec::from_iter(sources.iter().map(boxes));
    let center =
        Aabb::of(all.iter().flatten().flatten().copied().filter(|it| it.is_finite())).center();
    let offset = |&[low, high]: &[DVec3; 2]| {
        if low.is_finite() { (low.midpoint(high) - center) * explode } else { DVec3::ZERO }
    };
    all.iter().map(|boxes| boxes.iter().map(offset).collect()).collect()
}

impl Piece {
    /// With only the slots that are `shown`, each moved by its offset in the scene.
    fn arranged(self, shown: &[bool], offsets: &[DVec3]) -> Option<Self> {
        if self.mesh.parts.is_empty() {
            let moved = offsets
                .first()
                .map_or(self.transform, |&it| DMat4::from_translation(it) * self.transform);
            return shown[0].then_some(Self { transform: moved, ..self });
        }
        if offsets.is_empty() && !shown.contains(&false) {
            return Some(self);
        }
        // A transform that flattens the mesh cannot be undone, and its parts stay.
        let back = DMat3::from_mat4(self.transform).try_inverse().unwrap_or(DMat3::ZERO);
        let (offsets, mut excerpt) =
            (Arc::<[_]>::from_iter(offsets.iter().map(|&it| back * it)), Excerpt::of(&self.mesh));
        excerpt.arrange(|corners, index| {
            let slot = slot(&self.mesh, corners, index as usize);
            shown[slot].then(|| (slot, offsets.get(slot).copied().unwrap_or_default()))
        });
        Self { offsets, ..self }.of_excerpt(excerpt)
    }

    /// There is none if nothing is left.
    pub(super) fn of_excerpt(&self, Excerpt { mesh, origins }: Excerpt) -> Option<Self> {
        let (origins, shells) = (Some(origins.into()), Arc::default());
        (!mesh.is_empty()).then(|| Self { mesh: mesh.into(), origins, shells, ..self.clone() })
    }
}
