//! The tree of nodes, and the meshes that the default scene places.

use glam::{DAffine3, DMat3, DMat4, DQuat, DVec3};

use super::document::{Document, Node, Whole, item, under};
use crate::error::{Error, Result};
use crate::limits::{Limit, Limits};

/// A node that has a mesh.
pub(super) struct Placement {
    pub node: usize,
    pub mesh: usize,
    pub world: DAffine3,
}

/// Depth first, in the file's order.
pub(super) fn placements(document: &Document, limits: &Limits) -> Result<Vec<Placement>> {
    let nodes = &document.nodes;
    let (mut placements, mut repeats) = (Vec::new(), 0);
    let (mut is_seen, mut is_open) = (vec![false; nodes.len()], vec![false; nodes.len()]);
    // The nodes on the way down, each with its transform and the children that are still to come.
    let roots = roots(document)?;
    let mut path = vec![(None, DAffine3::IDENTITY, roots.iter())];
    while let Some((parent, above, children)) = path.last_mut() {
        let (parent, above) = (*parent, *above);
        let Some(&index) = children.next() else {
            parent.inspect(|&parent: &usize| is_open[parent] = false);
            path.pop();
            continue;
        };
        let key = || parent.map_or("scenes".into(), |it| format!("nodes[{it}].children"));
        let fault = |error: Error| under(key(), || Err(error));
        let node = match item(nodes, index, "node") {
            Ok(_) if is_open[index.0] => {
                return fault(Error::input(format!("node {index} is its own ancestor")));
            }
            Ok(node) => node,
            Err(error) => return fault(error),
        };
        // A node should have one parent. With more, a few nodes can stand for billions.
        repeats += u64::from(std::mem::replace(&mut is_seen[index.0], true));
        limits.check(Limit::Instances, repeats, "nodes with several parents go on repeating")?;
        if node.extensions.visibility.as_ref().is_some_and(|it| it.visible == Some(false)) {
            continue;
        }
        let world = above * local(node);
        under(format_args!("nodes[{index}]"), || {
            limits.check(Limit::Nesting, path.len() as u64, "the nodes go deeper")?;
            if let Some(mesh) = node.mesh {
                item(&document.meshes, mesh, "mesh")?;
                // A scale of 0 is how a part is hidden. A skin takes no notice of its node's.
                if world.matrix3 != DMat3::ZERO || node.skin.is_some() {
                    placements.push(Placement { node: index.0, mesh: mesh.0, world });
                }
            }
            Ok(())
        })?;
        is_open[index.0] = true;
        path.push((Some(index.0), world, node.children.iter()));
    }
    Ok(placements)
}

/// Those of the default scene, or else of the first, or else every node that has no parent.
fn roots(document: &Document) -> Result<Vec<Whole>> {
    if document.scenes.is_empty() {
        let orphans = parents(document).into_iter().enumerate().filter(|(_, it)| it.is_none());
        return Ok(orphans.map(|(node, _)| Whole(node)).collect());
    }
    let index = document.scene.unwrap_or_default();
    under("scene", || Ok(item(&document.scenes, index, "scene")?.nodes.clone()))
}

pub(super) fn parents(document: &Document) -> Vec<Option<usize>> {
    let mut parents = vec![None; document.nodes.len()];
    for (parent, node) in document.nodes.iter().enumerate() {
        for child in &node.children {
            if let Some(slot) = parents.get_mut(child.0) {
                slot.get_or_insert(parent);
            }
        }
    }
    parents
}

/// From a node's space to its parent's.
pub(super) fn local(node: &Node) -> DAffine3 {
    // Some writers give the identity as a matrix beside the three parts.
    let matrix = node.matrix.as_deref().map(DMat4::from_cols_array);
    match matrix.filter(|matrix| *matrix != DMat4::IDENTITY) {
        Some(matrix) => DAffine3::from_mat4(matrix),
        None => compose(node.translation, node.rotation, node.scale),
    }
}

pub(super) fn compose(
    translation: Option<[f64; 3]>,
    rotation: Option<[f64; 4]>,
    scale: Option<[f64; 3]>,
) -> DAffine3 {
    // A quaternion that was rounded is a little off its length of 1.
    let rotation = rotation.and_then(|it| glam::DVec4::from(it).try_normalize());
    DAffine3::from_scale_rotation_translation(
        scale.map_or(DVec3::ONE, DVec3::from),
        rotation.map_or(DQuat::IDENTITY, DQuat::from_vec4),
        translation.map_or(DVec3::ZERO, DVec3::from),
    )
}
