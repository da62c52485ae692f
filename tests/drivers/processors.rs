//! The CPU back end with each instruction set and on any number of threads.

use rastrum::{Image, Region, Renderer};
use rayon::ThreadPoolBuilder;

use crate::random::Random;
use crate::{Subject, Test, reference, seeds};

pub const TESTS: &[Test] = &[
    ("every_instruction_set_on_any_threads", every_instruction_set_on_any_threads),
    ("frames_leave_nothing_behind", frames_leave_nothing_behind),
];

fn every_instruction_set_on_any_threads(subject: &Subject) {
    let pools =
        [1, 3, 8].map(|threads| ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for seed in seeds(6) {
        let (mut random, pool) = (Random(seed), &pools[seed as usize % pools.len()]);
        let dense = random.dense_mesh();
        let whole = Region::whole(dense.size);
        let nearest = reference().surfaces(&dense, whole).unwrap();
        let scenes = [
            random.drawing(),
            random.space(),
            random.lists(),
            dense.clone(),
            random.illustration(),
        ];
        for (set, renderer) in Renderer::by_instruction_set() {
            for (index, scene) in scenes.iter().enumerate() {
                let drawn = pool.install(|| renderer.render(scene)).unwrap();
                subject.compare(&format!("sets {seed} {index}"), scene, &drawn);
            }
            let found = pool.install(|| renderer.surfaces(&dense, whole)).unwrap();
            assert!(found.ids == nearest.ids && found.depth == nearest.depth, "{set}, seed {seed}");
        }
    }
}

/// Bins, planes and the image are all used again.
fn frames_leave_nothing_behind(subject: &Subject) {
    let mut random = Random(9);
    let mut prepared = subject.renderer().prepare(&random.drawing()).unwrap();
    let mut image = Image::new(1, 1, rastrum::Color::BLACK);
    for seed in seeds(24) {
        let mut scene = [Random::drawing, Random::space, Random::lists, Random::illustration]
            [seed as usize % 4](&mut random);
        scene.size = [70, 60 + seed as u32 / 5 % 2];
        prepared.update(&scene).unwrap();
        prepared.render_into(&mut image).unwrap();
        subject.compare(&format!("frame {seed}"), &scene, &image);
    }
}
