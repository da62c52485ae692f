//! A bounding volume hierarchy of triangles.

use std::ops::Range;

use glam::DVec3;

const LEAF_TRIANGLES: usize = 4;
/// A subtree of more triangles is built on another thread.
const THREAD_TRIANGLES: usize = 1 << 13;

/// A complete binary tree: node n has the children 2n and 2n + 1, which halve its triangles.
pub(crate) struct Bvh {
    /// The least and greatest corners. The root is the second.
    boxes: Vec<[DVec3; 2]>,
    /// The triangles' indices, leaf by leaf.
    order: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Node {
    pub number: usize,
    start: usize,
    end: usize,
}

impl Node {
    pub fn children(self) -> Option<[Self; 2]> {
        let Self { number, start, end } = self;
        let middle = start.midpoint(end);
        (end - start > LEAF_TRIANGLES).then_some([
            Self { number: 2 * number, start, end: middle },
            Self { number: 2 * number + 1, start: middle, end },
        ])
    }

    fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

impl Bvh {
    pub fn new(positions: &[DVec3], triangles: &[[u32; 3]]) -> Self {
        let bounds = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|vertex| positions[vertex as usize]);
            [a.min(b).min(c), a.max(b).max(c)]
        };
        let middle = |[low, high]: [DVec3; 2]| low.midpoint(high);
        let mut items = Vec::from_iter(triangles.iter().map(bounds).map(middle).zip(0..));
        split(&mut items);
        let order = Vec::from_iter(items.into_iter().map(|item| item.1));
        let nodes = 2 * order.len().div_ceil(LEAF_TRIANGLES).next_power_of_two();
        let mut tree = Self { boxes: vec![EMPTY; nodes], order };
        tree.enclose(tree.root(), &|index| bounds(&triangles[index as usize]));
        tree
    }

    fn enclose(&mut self, node: Node, bounds: &impl Fn(u32) -> [DVec3; 2]) -> [DVec3; 2] {
        let union =
            |one: [DVec3; 2], other: [DVec3; 2]| [one[0].min(other[0]), one[1].max(other[1])];
        self.boxes[node.number] = match node.children() {
            Some([first, second]) => {
                union(self.enclose(first, bounds), self.enclose(second, bounds))
            }
            None => self.triangles(node).iter().map(|&index| bounds(index)).fold(EMPTY, union),
        };
        self.boxes[node.number]
    }

    pub fn root(&self) -> Node {
        Node { number: 1, start: 0, end: self.order.len() }
    }

    /// One more than the highest number of a node.
    pub fn nodes(&self) -> usize {
        self.boxes.len()
    }

    pub fn bounds(&self, node: Node) -> [DVec3; 2] {
        self.boxes[node.number]
    }

    pub fn triangles(&self, node: Node) -> &[u32] {
        &self.order[node.range()]
    }

    /// Visits the triangles of each leaf whose box, and all those above it, `may_meet` what is sought.
    /// It stops once `visit` gives false.
    pub fn search(
        &self,
        may_meet: impl Fn([DVec3; 2]) -> bool,
        mut visit: impl FnMut(u32) -> bool,
    ) {
        let (mut stack, mut depth) = ([self.root(); 40], usize::from(!self.order.is_empty()));
        while let Some(top) = depth.checked_sub(1) {
            let node = stack[top];
            depth = top;
            match node.children() {
                _ if !may_meet(self.bounds(node)) => {}
                Some(children) => {
                    stack[top..top + 2].copy_from_slice(&children);
                    depth += 2;
                }
                None if self.triangles(node).iter().all(|&index| visit(index)) => {}
                None => return,
            }
        }
    }
}

const EMPTY: [DVec3; 2] = [DVec3::INFINITY, DVec3::NEG_INFINITY];

/// Orders triangles by their middles, so that each node's halves lie apart along its longest side.
fn split(items: &mut [(DVec3, u32)]) {
    if items.len() <= LEAF_TRIANGLES {
        return;
    }
    let [low, high] =
        items.iter().fold(EMPTY, |[low, high], item| [low.min(item.0), high.max(item.0)]);
    let (axis, is_large) = ((high - low).max_position(), items.len() > THREAD_TRIANGLES);
    items.select_nth_unstable_by(items.len() / 2, |one, other| {
        one.0[axis].total_cmp(&other.0[axis]).then(one.1.cmp(&other.1))
    });
    let (first, second) = items.split_at_mut(items.len() / 2);
    if is_large {
        rayon::join(|| split(first), || split(second));
    } else {
        [first, second].into_iter().for_each(split);
    }
}
