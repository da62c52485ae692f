//! From the segments in which a plane cuts closed surfaces, to the regions that cap them.

use std::collections::BTreeMap;

use earcut::Earcut;
use glam::{DVec2, DVec3};

/// Where one triangle meets the plane.
pub(crate) struct Chord {
    /// The edges that it starts and ends on, each as two welded vertices. It runs as the triangle is wound.
    pub edges: [[u32; 2]; 2],
    pub start: DVec3,
    pub triangle: u32,
    /// Only outlines of one shell or of one part can be holes in each other.
    pub shell: u32,
    pub part: Option<usize>,
}

/// One piece of a cut face.
pub(crate) struct Cap {
    /// The outline, and then each hole's.
    pub rings: Vec<Vec<DVec3>>,
    /// A triangle that the outline runs through.
    pub triangle: u32,
    pub area: f64,
    /// In the plane's own axes.
    pub bounds: [DVec2; 2],
}

struct Ring<'a> {
    first: &'a Chord,
    points: Vec<DVec3>,
    flat: Vec<DVec2>,
    /// With a sign.
    area: f64,
    bounds: [DVec2; 2],
}

/// `chords` are in the order of their triangles, and `axes` span the plane.
pub(crate) fn caps(chords: &[Chord], axes: [DVec3; 2]) -> Vec<Cap> {
    let mut rings = rings(chords, axes);
    rings.sort_by(|one, other| other.area.abs().total_cmp(&one.area.abs()));
    // A hole runs the other way round from the smallest outline that holds it.
    let mut regions: Vec<Vec<Ring<'_>>> = Vec::new();
    for ring in rings {
        let is_cut_from = |region: &&mut Vec<Ring<'_>>| {
            let Chord { shell, part, .. } = *region[0].first;
            region[0].area.signum() != ring.area.signum()
                && (shell == ring.first.shell || part == ring.first.part)
                && region[0].holds(&ring)
                && !region[1..].iter().any(|hole| hole.holds(&ring))
        };
        match regions.iter_mut().rev().find(is_cut_from) {
            Some(region) => region.push(ring),
            None => regions.push(vec![ring]),
        }
    }
    let cap = |region: Vec<Ring<'_>>| Cap {
        triangle: region[0].first.triangle,
        area: region.iter().map(|ring| ring.area).sum::<f64>().abs(),
        bounds: region[0].bounds,
        rings: region.into_iter().map(|ring| ring.points).collect(),
    };
    regions.into_iter().map(cap).collect()
}

fn rings(chords: &[Chord], axes: [DVec3; 2]) -> Vec<Ring<'_>> {
    let mut starting = BTreeMap::<[u32; 2], Vec<usize>>::new();
    chords
        .iter()
        .enumerate()
        .for_each(|(index, it)| starting.entry(it.edges[0]).or_default().push(index));
    let (mut is_used, mut rings) = (vec![false; chords.len()], Vec::new());
    for (first, start) in chords.iter().enumerate() {
        let (mut next, mut points) = (Some(first).filter(|_| !is_used[first]), Vec::new());
        while let Some(index) = next {
            let chord = &chords[index];
            is_used[index] = true;
            points.push(chord.start);
            // Where solids touch, a neighbour in the file is most likely of the same one.
            let choices = starting.get(&chord.edges[1]).into_iter().flatten().copied();
            next = choices
                .filter(|&other| !is_used[other] || other == first)
                .min_by_key(|&other| (chords[other].part != chord.part, other.abs_diff(index)))
                .filter(|&other| other != first);
        }
        points.dedup();
        points.truncate(
            points.len() - usize::from(points.len() > 1 && points.first() == points.last()),
        );
        let flat = Vec::from_iter(points.iter().map(|&point| flattened(point, axes)));
        let sides = flat.iter().zip(flat.iter().skip(1));
        let area =
            sides.map(|(&from, &to)| (from - flat[0]).perp_dot(to - flat[0])).sum::<f64>() / 2.0;
        let bounds =
            flat.iter().fold([DVec2::INFINITY, DVec2::NEG_INFINITY], |[low, high], &it| {
                [low.min(it), high.max(it)]
            });
        rings.extend((area != 0.0).then_some(Ring { first: start, points, flat, area, bounds }));
    }
    rings
}

pub(crate) fn flattened(point: DVec3, axes: [DVec3; 2]) -> DVec2 {
    axes.map(|axis| axis.dot(point)).into()
}

impl Ring<'_> {
    /// By most of a few of the other's points, since some may lie on this ring.
    fn holds(&self, other: &Self) -> bool {
        let is_inside = |point: &DVec2| {
            let sides = self.flat.iter().zip(self.flat.iter().cycle().skip(1));
            let crosses = |(from, to): &(&DVec2, &DVec2)| {
                (from.y > point.y) != (to.y > point.y)
                    && ((*to - *from).perp_dot(point - *from) > 0.0) == (to.y > from.y)
            };
            sides.filter(crosses).count() % 2 == 1
        };
        let samples = other.flat.iter().step_by(other.flat.len().div_ceil(5));
        self.bounds[0].cmple(other.bounds[0]).all()
            && self.bounds[1].cmpge(other.bounds[1]).all()
            && self.area.abs() > other.area.abs() * (1.0 + 1e-6)
            && 2 * samples.clone().filter(|point| is_inside(point)).count() > samples.count()
    }
}

impl Cap {
    /// As places among the points of all its rings.
    pub fn triangles(&self, axes: [DVec3; 2]) -> Vec<[u32; 3]> {
        let ends = self
            .rings
            .iter()
            .scan(0, |sum, ring| Some(*sum + ring.len() as u32).inspect(|end| *sum = *end));
        let (holes, mut ears) = (Vec::from_iter(ends.take(self.rings.len() - 1)), Vec::new());
        // earcut leaves out points that are in line, and cracks would open beside them. A slight bend keeps them all.
        let ([low, high], size) = (self.bounds, (self.bounds[1] - self.bounds[0]).max_element());
        let bent = |&point: &DVec3| {
            let at = (flattened(point, axes) - low.midpoint(high)) / size;
            (at + DVec2::new(at.y * (at.y + 0.37), at.x * (at.x + 0.61)) * 1e-7).to_array()
        };
        let points = self.rings.iter().flatten().map(bent);
        Earcut::new().earcut(points, &holes, &mut ears);
        ears.as_chunks().0.to_vec()
    }
}
