#![no_main]

use rastrum::{Backend, Plot, Renderer, Scene, Shape};
use rastrum_fuzz::check_error;

libfuzzer_sys::fuzz_target!(|text: &str| {
    // Every formula that parses can be laid out.
    if let Ok(plot) = Shape::plot(Plot::new([text])).inspect_err(check_error) {
        Renderer::new(Backend::Cpu).unwrap().prepare(Scene::new(160, 120).add(plot)).unwrap();
    }
});
