//! Counting a scene's solids before any is made, since a line of text can ask for a gigabyte.

use super::solids;
use super::tree::{Node, Parsed};
use crate::limits::Limits;
use crate::scene::tally::Tally;

pub(super) fn check(root: &Node, limits: &Limits) -> Parsed<()> {
    let (mut tally, mut owners) = (Tally::default(), vec![root]);
    while let Some(owner) = owners.pop() {
        for shape in owner.get("shapes").map_or(&[][..], Node::items) {
            if let Some(triangles) = solids::least_triangles(shape) {
                tally.add(triangles, limits).map_err(|error| shape.failure(error))?;
            }
            owners.push(shape);
        }
    }
    Ok(())
}
