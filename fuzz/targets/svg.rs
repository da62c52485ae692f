#![no_main]

use rastrum::{Input, Limit, OpenOptions, Resolver};
use rastrum_fuzz::{SIZE, accepted, draw, limits};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = OpenOptions::default();
    options.limits = limits().with(Limit::SvgElements, 500).with(Limit::Primitives, 100_000);
    options.limits = options.limits.with(Limit::Texels, 100_000);
    (options.size, options.resolver) = (Some(SIZE), Resolver::memory([("self.svg", bytes)]));
    if let Some(scene) = accepted(rastrum::open(Input::bytes(bytes, "input.svg"), &options)) {
        draw(&scene);
    }
});
