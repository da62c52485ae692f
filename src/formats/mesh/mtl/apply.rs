//! Giving a mesh the materials that its `usemtl` statements chose.

use std::collections::BTreeMap;

use super::entry::Entry;
use super::images::Images;
use super::surface::material;
use crate::formats::mesh::Context;
use crate::scene::mesh::Mesh;
use crate::scene::mesh::attributes::NONE;

/// `runs` has the first face of each stretch, in order, and its place in `entries` if it has one.
pub(super) fn apply(
    entries: &[Entry],
    runs: impl Iterator<Item = (usize, Option<usize>)>,
    mesh: &mut Mesh,
    context: &mut Context,
) {
    let runs = triangle_runs(runs, mesh);
    // Each entry in use, and whether any of its triangles has texture coordinates.
    let (mut used, uvs) = (BTreeMap::<_, bool>::new(), &mesh.attributes.uvs[0].corners);
    for (triangles, entry) in &runs {
        let corners = uvs.get(triangles.clone()).unwrap_or_default().as_flattened();
        *used.entry(*entry).or_default() |= corners.iter().any(|&corner| corner != NONE);
    }
    for (&entry, &has_uvs) in &used {
        for keyword in &entries[entry].undrawn {
            context.warn(format_args!("{keyword} textures are not drawn"));
        }
        if !has_uvs && !entries[entry].maps.is_empty() {
            context.warn("a material's textures are left out, as its faces name no `vt`");
        }
    }
    let mapped = used.iter().filter(|(_, has_uvs)| **has_uvs);
    let maps = mapped.flat_map(|(&entry, _)| &entries[entry].maps).map(|(_, map)| map);
    let mut images = Images::load(maps, context);
    let is_invisible = !used.is_empty() && used.keys().all(|&entry| entries[entry].alpha() == 0.0);
    if is_invisible {
        context.warn("every material has `d 0`, which is taken to mean opaque");
    }

    let (attributes, mut places) = (&mut mesh.attributes, BTreeMap::new());
    for (&index, &has_uvs) in &used {
        let (entry, mut none) = (&entries[index], Images::default());
        let alpha = if is_invisible { 1.0 } else { entry.alpha() };
        let images = if has_uvs { &mut images } else { &mut none };
        if let Some(material) = material(entry, alpha, images, context) {
            places.insert(index, attributes.materials.len() as u32);
            attributes.materials.push(material);
        }
    }
    if !places.is_empty() {
        attributes.triangle_materials = vec![NONE; mesh.triangles.len()];
        for (triangles, entry) in runs {
            attributes.triangle_materials[triangles].fill(*places.get(&entry).unwrap_or(&NONE));
        }
    }
}

/// The stretches that have an entry and some triangles.
fn triangle_runs(
    runs: impl Iterator<Item = (usize, Option<usize>)>,
    mesh: &Mesh,
) -> Vec<(std::ops::Range<usize>, usize)> {
    let (firsts, entries): (Vec<_>, Vec<_>) = runs.unzip();
    let starts = mesh.first_triangles(firsts);
    let ends = starts.iter().skip(1).copied().chain([mesh.triangles.len()]);
    let all = starts.iter().zip(ends).zip(entries);
    all.filter_map(|((&start, end), entry)| Some((start..end, entry.filter(|_| start < end)?)))
        .collect()
}
