#![no_main]

use rastrum::{LogoOptions, Scene};
use rastrum_fuzz::{NAME, SIZE, accepted, draw, limits};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = LogoOptions::default();
    (options.size, options.limits) = (SIZE, limits());
    accepted(Scene::read_logo(bytes, NAME, &options)).inspect(draw);
});
