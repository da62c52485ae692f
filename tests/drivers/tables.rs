//! Reductions, categories and series. Grids must be equal to the bit.

use rastrum::wgpu::Limits;
use rastrum::{Columns, CsvOptions, Data, Reduce, Region, Renderer, Scene, Shape};

use crate::random::Random;
use crate::{Subject, Test, device, reference, seeds};

pub const TESTS: &[Test] =
    &[("tables_of_every_fold", every_fold), ("tables_of_polygons", polygons)];
pub const GPU_TESTS: &[Test] = &[("tables_under_low_limits", low_limits)];

fn compare(renderer: &Renderer, seed: u64, rows: usize) {
    let mut random = Random(seed);
    let mut column = |spread: &[f64]| {
        let number = |_| {
            let reach = random.pick(spread);
            random.between(-1.0, 1.0) * reach
        };
        Vec::from_iter((0..rows).map(number))
    };
    // Most crowd on a few pixels, some are far outside, and some are missing.
    let spread = [0.02, 0.02, 0.02, 0.02, 1.0, 1.0, 1.0, 1.5, 1e9, f64::NAN];
    let ends = [(); 4].map(|()| column(&spread));
    // Values that differ only in their low halves tie in the first round of a maximum.
    let values =
        Vec::from_iter(column(&[1e-9, 1e-9, 1e-9, 900.0]).iter().map(|it| it + seed as f64 - 1.0));
    let codes = Vec::from_iter((0..rows).map(|_| random.below(25) as u8));
    let [x, y, ..] = &ends;
    let marks = [
        Columns::points(x, y),
        Columns::segments(ends.each_ref()),
        Columns::polyline(x, y).series(&codes),
    ];
    for (index, marks) in marks.into_iter().enumerate() {
        let marks = marks.x_range([-1.0, 1.0]).y_range(if seed.is_multiple_of(2) {
            [-1.0, 1.0]
        } else {
            [1.0, -1.0]
        });
        let sorted =
            [1, 24].map(|count| marks.clone().by(&codes, (0..count).map(|code| code.to_string())));
        let reduced = Reduce::ALL.iter().map(|&reduce| marks.clone().value(&values, reduce));
        for (fold, columns) in reduced.chain(sorted).enumerate() {
            let bits = |renderer: &Renderer| {
                let grid =
                    renderer.aggregate(&columns, [if index == 1 { 300 } else { 61 }, 37]).unwrap();
                (
                    grid.counts(),
                    Vec::from_iter(grid.values().values.into_iter().map(f64::to_bits)),
                    grid.warnings(),
                )
            };
            assert!(
                bits(renderer) == bits(&reference()),
                "seed {seed}, marks {index}, fold {fold}"
            );
        }
    }
}

fn every_fold(subject: &Subject) {
    seeds(2).for_each(|seed| compare(subject.renderer(), seed, 1500));
}

fn low_limits(subject: &Subject) {
    let limits = Limits {
        max_storage_buffer_binding_size: 1 << 18,
        max_buffer_size: 1 << 18,
        max_compute_workgroups_per_dimension: 16,
        max_texture_dimension_2d: 64,
        ..Limits::default()
    };
    let (device, queue) = device::open(subject, limits);
    compare(&Renderer::from_device(&device, &queue).unwrap(), 2, 300);
}

fn polygons(subject: &Subject) {
    let mut random = Random(3);
    let feature = |index: i32| {
        let reach = random.pick(&[0.05, 1.0, 1.0, 1e9]);
        let ring = [(); 5].map(|()| [(); 2].map(|()| random.between(-reach, reach)));
        let geometry = serde_json::json!({"type": "Polygon", "coordinates": [ring]});
        serde_json::json!({"type": "Feature", "properties": {"v": index}, "geometry": geometry})
    };
    let text = serde_json::json!({"type": "FeatureCollection", "features": Vec::from_iter((0..40).map(feature))});
    let mut options = CsvOptions::default();
    options.value = Some("v".into());
    let data = Data::read(text.to_string().as_bytes(), "map", &options).unwrap().value;
    for reduce in [Reduce::Sum, Reduce::Min] {
        let mut scene = Scene::new(90, 70);
        scene.add(Shape::data(
            data.clone().reduce(reduce).x_range([-1.0, 1.0]).y_range([-1.0, 1.0]),
        ));
        let bits = |renderer: &Renderer| {
            let values = renderer.values(&scene, Region::whole(scene.size)).unwrap().values;
            Vec::from_iter(values.into_iter().map(f64::to_bits))
        };
        assert!(bits(subject.renderer()) == bits(&reference()), "{reduce}");
    }
}
