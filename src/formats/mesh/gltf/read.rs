//! The steps from a file's bytes to its mesh.

use std::collections::{BTreeSet, HashMap};
use std::io::Read;

use rayon::prelude::*;

use super::buffers::Buffers;
use super::container::{self, Container};
use super::document::{Document, under};
use super::flatten::Flattener;
use super::jobs::{Job, Variant, count_copies, list_jobs, variant};
use super::primitive::Geometry;
use super::size::Size;
use super::{materials, nodes, pose};
use crate::error::{Error, Result};
use crate::formats::Loaded;
use crate::formats::format::ReadOptions;
use crate::formats::mesh::Context;
use crate::formats::mesh::scanner::quoted;
use crate::formats::source::{Source, unreadable};
use crate::limits::Limit;
use crate::scene::mesh::Mesh;

const DRAWN: &[&str] = &[
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_materials_emissive_strength",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_transform",
];
const APPROXIMATED: &str = "KHR_materials_pbrSpecularGlossiness";

pub(in crate::formats::mesh) fn read(
    source: &mut Source<'_>,
    options: &ReadOptions,
) -> Result<Loaded<Mesh>> {
    let (name, mut bytes) = (source.name.clone(), Vec::new());
    let mut context = Context::new(&name, source, options)?;
    let mut file = source.bytes(&options.limits, Limit::FileBytes)?;
    let length = context.length.unwrap_or(0) as usize;
    bytes.try_reserve_exact(length).map_err(|error| unreadable(error.into()))?;
    file.read_to_end(&mut bytes).map_err(unreadable)?;
    let Container { document, binary, format } = container::parse(&bytes)?;
    check_extensions(&document, &mut context)?;
    let folder = context.folder.as_deref();
    let buffers = Buffers::new(&document, binary, folder, &options.resolver, options.limits);
    let mesh = read_scene(&buffers, &mut context)?;
    context.files.extend(buffers.files());
    Ok(context.loaded(mesh, format))
}

fn check_extensions(document: &Document, context: &mut Context) -> Result<()> {
    let is_unknown = |name: &&String| !DRAWN.contains(&name.as_str()) && *name != APPROXIMATED;
    if let Some(name) = document.extensions_required.iter().find(is_unknown) {
        let cause = format!("the extension {} is required, but not read", quoted(name.as_bytes()));
        return Err(Error::at_key("extensionsRequired", cause));
    }
    for name in document.extensions_used.iter().filter(|name| !DRAWN.contains(&name.as_str())) {
        let how = if name == APPROXIMATED { "drawn by its diffuse colour" } else { "not drawn" };
        context.warn(format_args!("the extension {} is {how}", quoted(name.as_bytes())));
    }
    Ok(())
}

fn read_scene(buffers: &Buffers, context: &mut Context) -> Result<Mesh> {
    let document = buffers.document;
    let placements = nodes::placements(document, &buffers.limits)?;
    if placements.is_empty() && !document.meshes.is_empty() {
        context.warn("the file has meshes, but its default scene shows none of them");
    }
    let copies = count_copies(buffers, &placements)?;
    let jobs = list_jobs(buffers, &copies, context)?;
    let used = BTreeSet::from_iter(jobs.iter().filter_map(|job| Some(job.primitive.material?.0)));
    let (materials, surfaces) = materials::read(buffers, &used, context)?;

    let read = |job: &Job| {
        let surface = job.primitive.material.map(|it| surfaces[&it.0]).unwrap_or_default();
        under(&job.key, || {
            Geometry::read(buffers, job.primitive, job.weights, job.claimed, surface)
        })
    };
    // Every outcome is kept, so that the first error is the same in each run.
    let outcomes: Vec<_> = jobs.par_iter().map(read).collect();
    let (mut size, mut read) = (Size::default(), HashMap::<Variant, Vec<_>>::new());
    for (job, outcome) in jobs.iter().zip(outcomes) {
        let geometry = outcome?;
        geometry.warnings.iter().for_each(|it| context.warn(format_args!("{}: {it}", job.key)));
        size.add(geometry.size(), copies[&job.variant]);
        if !geometry.positions.is_empty() {
            read.entry(job.variant).or_default().push(geometry);
        }
    }
    // Draco data may hold somewhat more than was claimed.
    size.check(&buffers.limits)?;

    let (skins, mut flattener) = (pose::skins(buffers, &placements)?, Flattener::new(size)?);
    for placement in &placements {
        let (node, index) = (&document.nodes[placement.node], placement.node);
        let joints = node.skin.map_or(&[][..], |skin| &skins[&skin.0]);
        under(format_args!("nodes[{index}]"), || {
            for copy in pose::copies(buffers, node)? {
                for geometry in read.get(&variant(document, placement)).into_iter().flatten() {
                    flattener.add(geometry, placement.world * copy, joints)?;
                }
            }
            Ok(())
        })?;
        let names = [&node.name, &document.meshes[placement.mesh].name];
        let name = names.into_iter().flatten().find(|name| !name.is_empty());
        // A mesh's name is copied for each of its nodes, so it must be short.
        flattener.end_part(name.map_or_else(|| format!("node{index}"), |it| format!("{it:.255}")));
    }
    let mut mesh = flattener.finish();
    mesh.attributes.materials = materials;
    Ok(mesh)
}
