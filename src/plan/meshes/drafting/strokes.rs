//! From stretches of lines to strokes: each drawn once, joined into chains, and dashed if it is hidden.

use foldhash::HashMap;
use glam::{DVec2, I64Vec2};

use super::Pen;
use super::occlusion::Stretch;
use crate::scene::shape::Shape;
use crate::scene::style::{Cap, Join};

/// The side of the cells in which drawn lines are looked up, in pixels.
const CELL: f64 = 8.0;
/// Ends this near, in pixels, are joined.
const JOINED: f64 = 0.05;
/// The sine of the greatest angle between lines that run along each other.
const PARALLEL: f64 = 0.2;
/// The cosine of the least turn at which dashes start again.
const CORNER: f64 = 0.8;
/// A dash and a gap, in widths of the visible edges.
const DASHES: [f64; 2] = [4.5, 2.25];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Visible,
    Hidden,
    Hatching,
}

/// What has been drawn in one view.
pub(super) struct Paper<'a> {
    pens: &'a [Pen],
    cells: HashMap<I64Vec2, Vec<u32>>,
    lines: Vec<[DVec2; 2]>,
}

impl<'a> Paper<'a> {
    pub fn new(pens: &'a [Pen]) -> Self {
        Self { pens, cells: HashMap::default(), lines: Vec::new() }
    }

    pub fn draw<'s>(
        &mut self,
        kind: Kind,
        stretches: impl Iterator<Item = &'s Stretch>,
    ) -> Vec<Shape> {
        let mut stretches = Vec::from_iter(stretches.copied());
        if kind != Kind::Hatching {
            // Long lines go first, and stay whole.
            let length = |it: &Stretch| it.ends[0].distance_squared(it.ends[1]);
            stretches.sort_by(|one, other| length(other).total_cmp(&length(one)));
            stretches = stretches.iter().flat_map(|stretch| self.claim(stretch, kind)).collect();
        }
        let mut shapes = Vec::new();
        for Chain { points, source, is_partial } in chains(&stretches) {
            let Pen { ink, width } = self.pens[source];
            let stroke = |points: &[DVec2], share: f64| {
                let points = Vec::from_iter(points.iter().map(DVec2::to_array));
                Shape::polyline(points).stroke(ink).width(width * share).join(Join::Round)
            };
            // A scrap of a line would be taken for a speck.
            match kind {
                Kind::Visible if is_partial && length(&points) < 1.0 => {}
                Kind::Visible => shapes.push(stroke(&points, 1.0).cap(Cap::Round)),
                Kind::Hatching => shapes.push(stroke(&points, 0.4).cap(Cap::Butt)),
                Kind::Hidden if length(&points) < 2.0 * width => {}
                Kind::Hidden => {
                    let [dash, gap] = DASHES.map(|widths| widths * width);
                    for run in runs(&points, 2.0 * dash + gap) {
                        // The pattern is stretched to start and end with a dash.
                        let count = ((length(run) + gap) / (dash + gap)).round().max(1.0);
                        let scale = length(run) / (count * (dash + gap) - gap);
                        shapes.push(
                            stroke(run, 0.5).cap(Cap::Butt).dash(&[dash * scale, gap * scale]),
                        );
                    }
                }
            }
        }
        shapes
    }

    /// Gives the parts of a stretch that run along nothing that is drawn, and notes them. Hidden
    /// edges that coincide would fill each other's gaps.
    fn claim(&mut self, stretch: &Stretch, kind: Kind) -> Vec<Stretch> {
        let [from, to] = stretch.ends;
        let reach = if kind == Kind::Hidden {
            (0.6 * self.pens[stretch.source].width).min(CELL / 4.0)
        } else {
            0.1
        };
        let (length, along) = (from.distance(to), (to - from).normalize());
        let mut near = Vec::from_iter(
            cells(stretch.ends).filter_map(|cell| self.cells.get(&cell)).flatten().copied(),
        );
        near.sort_unstable();
        near.dedup();
        let covered = |index: u32| {
            let [one, other] = self.lines[index as usize]
                .map(|end| DVec2::new(along.dot(end - from), along.perp_dot(end - from)));
            let (start, step) =
                if one.x < other.x { (one, other - one) } else { (other, one - other) };
            // The shares of it that are within reach.
            let [first, last] = [-reach, reach].map(|side| (side - start.y) / step.y);
            let shares = if step.y == 0.0 {
                [0.0, f64::from(start.y.abs() <= reach)]
            } else {
                [first.min(last).max(0.0), first.max(last).min(1.0)]
            };
            (step.y.abs() <= PARALLEL * step.x && shares[0] < shares[1])
                .then(|| shares.map(|it| start.x + step.x * it))
        };
        let mut spans = Vec::from_iter(near.into_iter().filter_map(covered));
        spans.sort_by(|one, other| one[0].total_cmp(&other[0]));
        let (mut parts, mut done) = (Vec::new(), 0.0);
        for [start, end] in spans.into_iter().chain([[length; 2]]) {
            let start = start.min(length);
            if start - done > (length / 2.0).min(JOINED) {
                let (ends, is_partial) = (
                    [done, start].map(|it| from + along * it),
                    stretch.is_partial || start - done < length,
                );
                cells(ends).for_each(|cell| {
                    self.cells.entry(cell).or_default().push(self.lines.len() as u32)
                });
                self.lines.push(ends);
                parts.push(Stretch { ends, is_partial, ..*stretch });
            }
            done = end.max(done);
        }
        parts
    }
}

/// Those that come within an eighth of a cell of a segment.
fn cells([from, to]: [DVec2; 2]) -> impl Iterator<Item = I64Vec2> {
    let steps = (from.distance(to) / CELL).ceil().max(1.0);
    let mut last = [I64Vec2::MAX, I64Vec2::MIN];
    (0..steps as u32).flat_map(move |step| {
        let [one, other] = [step, step + 1].map(|it| from.lerp(to, f64::from(it) / steps) / CELL);
        let own @ [low, high] =
            [one.min(other) - 0.125, one.max(other) + 0.125].map(|it| it.floor().as_i64vec2());
        let before = std::mem::replace(&mut last, own);
        let all =
            (low.y..=high.y).flat_map(move |y| (low.x..=high.x).map(move |x| I64Vec2::new(x, y)));
        all.filter(move |cell| cell.cmplt(before[0]).any() || cell.cmpgt(before[1]).any())
    })
}

struct Chain {
    points: Vec<DVec2>,
    source: usize,
    is_partial: bool,
}

/// Joins stretches end to end, each to the straightest that follows it.
fn chains(stretches: &[Stretch]) -> Vec<Chain> {
    let cell = |point: DVec2| (point / (2.0 * JOINED)).floor().as_i64vec2();
    let mut ends = HashMap::<I64Vec2, Vec<(usize, usize)>>::default();
    for (index, stretch) in stretches.iter().enumerate() {
        (0..2).for_each(|end| ends.entry(cell(stretch.ends[end])).or_default().push((index, end)));
    }
    let (mut is_used, mut chains) = (vec![false; stretches.len()], Vec::new());
    for (first, &Stretch { ends: own, source, is_partial, .. }) in stretches.iter().enumerate() {
        if std::mem::replace(&mut is_used[first], true) {
            continue;
        }
        let mut chain = Chain { points: own.into(), source, is_partial };
        for _ in 0..2 {
            while let [.., before, last] = chain.points[..] {
                let corner = cell(last - JOINED);
                let near = [I64Vec2::ZERO, I64Vec2::X, I64Vec2::Y, I64Vec2::ONE]
                    .map(|it| ends.get(&(corner + it)));
                let follows = |&(index, end): &(usize, usize)| {
                    let Stretch { ends, source: own, .. } = stretches[index];
                    let straightness =
                        (ends[1 - end] - last).normalize_or_zero().dot(last - before);
                    (!is_used[index] && own == source && ends[end].distance(last) <= JOINED)
                        .then_some((straightness, index, end))
                };
                let best = near
                    .into_iter()
                    .flatten()
                    .flatten()
                    .filter_map(follows)
                    .max_by(|one, other| one.0.total_cmp(&other.0));
                let Some((_, index, end)) = best else { break };
                is_used[index] = true;
                chain.is_partial |= stretches[index].is_partial;
                chain.points.push(stretches[index].ends[1 - end]);
            }
            chain.points.reverse();
        }
        chains.push(chain);
    }
    chains
}

fn length(points: &[DVec2]) -> f64 {
    points.array_windows().map(|[from, to]| from.distance(*to)).sum()
}

/// A chain, broken at the corners that have at `least` so much of it on each side.
fn runs(points: &[DVec2], least: f64) -> Vec<&[DVec2]> {
    let (mut runs, mut start, mut behind, mut ahead) = (Vec::new(), 0, 0.0, length(points));
    for (index, &[before, at, after]) in points.array_windows().enumerate() {
        (behind, ahead) = (behind + before.distance(at), ahead - before.distance(at));
        if behind.min(ahead) >= least
            && (at - before).normalize_or_zero().dot((after - at).normalize_or_zero()) < CORNER
        {
            runs.push(&points[start..index + 2]);
            (start, behind) = (index + 1, 0.0);
        }
    }
    runs.push(&points[start..]);
    runs
}
