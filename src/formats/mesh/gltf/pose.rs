//! What moves a mesh besides its node: a skin's joints, and `EXT_mesh_gpu_instancing`.

use std::collections::HashMap;

use glam::{DAffine3, DMat4};

use super::accessor::Accessor;
use super::buffers::Buffers;
use super::document::{Document, Node, Skin, Whole, item, under};
use super::nodes::{Placement, compose, local, parents};
use crate::error::{Error, Result};
use crate::limits::Limit;

const PARTS: [&str; 3] = ["TRANSLATION", "ROTATION", "SCALE"];

/// How many times a node draws its mesh.
pub(super) fn copy_count(document: &Document, node: &Node) -> Result<usize> {
    let mut lists = node.extensions.instancing.iter().flat_map(|it| it.attributes.values());
    lists.next().map_or(Ok(1), |&list| Ok(item(&document.accessors, list, "accessor")?.count.0))
}

/// The transform of each of those copies, within the node.
pub(super) fn copies(buffers: &Buffers, node: &Node) -> Result<Vec<DAffine3>> {
    let count = copy_count(buffers.document, node)?;
    let open = |part: usize, width| {
        let index = node.extensions.instancing.as_ref()?.attributes.get(PARTS[part])?;
        Some(Accessor::open(buffers, *index, &[width]).and_then(|list| match list.count {
            found if found == count => Ok(list),
            found => Err(Error::input(format!(
                "there are {count} instances, but {} has {found}",
                PARTS[part]
            ))),
        }))
    };
    let [translations, rotations, scales] =
        [open(0, 3).transpose()?, open(1, 4).transpose()?, open(2, 3).transpose()?];
    let copy = |index| {
        compose(
            translations.as_ref().map(|list| list.get(index)),
            rotations.as_ref().map(|list| list.get(index)),
            scales.as_ref().map(|list| list.get(index)),
        )
    };
    Ok((0..count).map(copy).collect())
}

/// For each skin in use, its joints' transforms from the mesh's space to the scene's.
pub(super) fn skins(
    buffers: &Buffers,
    placements: &[Placement],
) -> Result<HashMap<usize, Vec<DAffine3>>> {
    let (document, mut skins) = (buffers.document, HashMap::new());
    let parents = parents(document);
    for &Placement { node, .. } in placements {
        let Some(index) = document.nodes[node].skin else { continue };
        let skin = under(format_args!("nodes[{node}]"), || item(&document.skins, index, "skin"))?;
        if let std::collections::hash_map::Entry::Vacant(entry) = skins.entry(index.0) {
            entry
                .insert(under(format_args!("skins[{index}]"), || joints(buffers, skin, &parents))?);
        }
    }
    Ok(skins)
}

fn joints(buffers: &Buffers, skin: &Skin, parents: &[Option<usize>]) -> Result<Vec<DAffine3>> {
    let nodes = &buffers.document.nodes;
    let binds = skin.inverse_bind_matrices.map(|index| Accessor::open(buffers, index, &[16]));
    let binds = binds.transpose()?;
    if let Some(binds) = binds.as_ref().filter(|binds| binds.count < skin.joints.len()) {
        let (joints, matrices) = (skin.joints.len(), binds.count);
        return Err(Error::input(format!("there are {joints} joints, but {matrices} matrices")));
    }
    let joint = |(index, &node): (usize, &Whole)| {
        item(nodes, node, "node")?;
        let bind = binds.as_ref().map(|binds| DMat4::from_cols_array(&binds.get(index)));
        let mut matrix = bind.map_or(DAffine3::IDENTITY, DAffine3::from_mat4);
        // A joint need not be in the scene, so its ancestors have not been checked for a cycle.
        for (depth, node) in (1..).zip(std::iter::successors(Some(node.0), |&it| parents[it])) {
            buffers.limits.check(Limit::Nesting, depth, "a joint's ancestors go on")?;
            matrix = local(&nodes[node]) * matrix;
        }
        Ok(matrix)
    };
    skin.joints.iter().enumerate().map(joint).collect()
}
