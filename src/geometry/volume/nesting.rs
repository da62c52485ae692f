//! Finding which boxes lie within which, without trying every pair.

use glam::DVec3;

/// The least and the greatest corner.
pub(super) type ShellBox = [DVec3; 2];

/// For each box, the index of the first that holds it with room on every side, or else its own.
/// Only earlier boxes count.
pub(super) fn first_holders(boxes: &[ShellBox]) -> Vec<usize> {
    let leaf = |(first, &bounds): (usize, &ShellBox)| Node { bounds, first, children: None };
    let mut tree = Tree(boxes.iter().enumerate().map(leaf).collect());
    let root = tree.branch(&mut Vec::from_iter(0..boxes.len()));
    let holder = |(index, bounds)| root.map_or(index, |root| tree.search(root, bounds, index));
    boxes.iter().enumerate().map(holder).collect()
}

/// A bounding volume hierarchy. Its first nodes are the boxes themselves.
struct Tree(Vec<Node>);

#[derive(Clone, Copy)]
struct Node {
    bounds: ShellBox,
    /// The lowest index of a box below it.
    first: usize,
    /// The one with the lower `first` comes first.
    children: Option<[usize; 2]>,
}

impl Tree {
    /// Adds the nodes above some boxes, and gives the top one.
    fn branch(&mut self, boxes: &mut [usize]) -> Option<usize> {
        if boxes.len() < 2 {
            return boxes.first().copied();
        }
        // Halving by the side that varies most parts large boxes from small, as well as near from far.
        let spread = |corner: usize| {
            let corners = boxes.iter().map(|&index| self.0[index].bounds[corner]);
            corners.clone().fold(DVec3::NEG_INFINITY, DVec3::max)
                - corners.fold(DVec3::INFINITY, DVec3::min)
        };
        let spreads = [0, 1].map(spread);
        let corner = usize::from(spreads[1].max_element() > spreads[0].max_element());
        let axis = spreads[corner].max_position();
        let side = |&index: &usize| self.0[index].bounds[corner][axis];
        let half = boxes.len() / 2;
        boxes.select_nth_unstable_by(half, |left, right| side(left).total_cmp(&side(right)));

        let mut children = [self.branch(&mut boxes[..half])?, self.branch(&mut boxes[half..])?];
        children.sort_by_key(|&child| self.0[child].first);
        let [early, late] = children.map(|child| self.0[child]);
        let bounds = [early.bounds[0].min(late.bounds[0]), early.bounds[1].max(late.bounds[1])];
        self.0.push(Node { bounds, first: early.first, children: Some(children) });
        Some(self.0.len() - 1)
    }

    /// The first box below `node` that holds `inner`, if it comes before `best`. Otherwise `best`.
    fn search(&self, node: usize, inner: &ShellBox, best: usize) -> usize {
        let Node { bounds: [low, high], first, children } = self.0[node];
        if first >= best || !low.cmplt(inner[0]).all() || !inner[1].cmplt(high).all() {
            return best;
        }
        children.map_or(first, |[early, late]| {
            self.search(late, inner, self.search(early, inner, best))
        })
    }
}
