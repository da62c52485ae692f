//! Bins against `numpy.histogram2d`.

use rastrum::{Backend, Data, Region, Renderer, Shape};

use super::{assert_counts, counts, scene};
use crate::random::Random;

/// `numpy.linspace(low, high, bins + 1)`
fn edges([low, high]: [f64; 2], bins: u32) -> Vec<f64> {
    let (width, count) = (high - low, f64::from(bins));
    let edge = |index: f64| match width / count {
        0.0 => index / count * width + low,
        step => index * step + low,
    };
    (0..bins).map(|index| edge(index.into())).chain([high]).collect()
}

/// The counts by a search among the edges.
fn histogram(edges: &[f64], values: &[f64]) -> Vec<u32> {
    let mut counts = vec![0; edges.len() - 1];
    for value in values {
        let passed = edges.partition_point(|edge| edge <= value);
        let bin = passed.wrapping_sub(1 + usize::from(edges.last() == Some(value)));
        counts.get_mut(bin).into_iter().for_each(|count| *count += 1);
    }
    counts
}

#[test]
fn values_on_and_beside_every_edge_fall_as_in_numpy() {
    let mut random = Random(5);
    let mut ranges = vec![
        [0.0, 100.0],
        [-180.0, 180.0],
        [0.1, 0.7],
        [1.7e9, 1.7e9 + 1.0],
        [1e15, 1e15 + 30.0],
        [-1.7e18, -1.7e18 + 4096.0],
        [1.0 - 2e-15, 1.0 + 2e-15],
        [-8e307, 8e307],
        [0.0, 1e-310],
        [0.0, 5e-324],
    ];
    ranges.extend((0..20).map(|power| {
        let low = random.between(-1.0, 1.0);
        [low, (low + random.between(0.0, 9.0) / 8_f64.powi(power)).next_up()]
    }));
    let mut renderers = Renderer::by_instruction_set();
    renderers.push(("reference", Renderer::new(Backend::Reference).unwrap()));
    for ([low, high], bins) in ranges.iter().flat_map(|&it| [1, 3, 49, 100].map(|bins| (it, bins)))
    {
        let edges = edges([low, high], bins);
        let near = edges.iter().flat_map(|&it| [it.next_down(), it, it.next_up(), it.round()]);
        let values = Vec::from_iter(near);
        let forward = histogram(&edges, &values);
        let backward = Vec::from_iter(forward.iter().rev().copied());
        let across = Data::points(Vec::from_iter(values.iter().map(|&x| [x, 0.0])));
        let up = Data::points(Vec::from_iter(values.iter().map(|&y| [0.0, y])));
        let dots = Data::segments(&Vec::from_iter(values.iter().map(|&x| [x, 0.0, x, 0.0])));
        let lifted = values.iter().flat_map(|&x| [[x, 0.0], [f64::NAN; 2]]);
        for (size, data, expected) in [
            ([bins, 1], across.clone().x_range([low, high]), &forward),
            ([bins, 1], across.x_range([high, low]), &backward),
            ([1, bins], up.clone().y_range([low, high]), &backward),
            ([1, bins], up.y_range([high, low]), &forward),
            ([bins, 1], dots.x_range([low, high]), &forward),
            ([bins, 1], Data::polyline(Vec::from_iter(lifted)).x_range([high, low]), &backward),
        ] {
            let (kind, scene) = (data.kind(), scene(size, Shape::data(data)));
            for (name, renderer) in &renderers {
                let found = renderer.counts(&scene, Region::whole(size)).unwrap().values;
                assert_eq!(&found, expected, "{kind} in {size:?} from {low:e} to {high:e}, {name}");
            }
        }
    }
}

#[test]
fn a_grid_of_whole_numbers_has_no_stripes() {
    let grid = Vec::from_iter((0..10_000).map(|at| [at / 100, at % 100].map(f64::from)));
    let data = Data::points(grid).x_range([0.0, 100.0]).y_range([0.0, 100.0]);
    assert_eq!(counts(&scene([100, 100], Shape::data(data))), [1; 10_000]);
}

/// NumPy 2.4 gave these counts. Its edges at 0.3, 0.6 and 0.7 lie just above those numbers.
#[test]
fn tenths_fall_where_numpy_puts_them() {
    let tenths = Vec::from_iter((0..=10).map(|tenth| [f64::from(tenth) / 10.0, 0.0]));
    assert_counts(Shape::data(Data::points(tenths)), "112.121.12");
}

#[test]
fn a_segment_keeps_its_pixels_when_the_range_leaves_out_an_end() {
    for far in 101..130 {
        let segment = Data::segments(&[[90.0, 0.0, far.into(), 19.0]]).y_range([0.0, 20.0]);
        let [part, whole] = [100, 256].map(|width| {
            counts(&scene([width, 20], Shape::data(segment.clone().x_range([0.0, width.into()]))))
        });
        assert!(part.chunks(100).eq(whole.chunks(256).map(|row| &row[..100])), "{far}");
    }
}
