//! What the test modules share.

use std::path::Path;
use std::process::{Command, Output};

use rastrum::{Backend, Image, Renderer, Scene};

/// `scene` as the reference draws it.
pub fn draw(scene: &Scene) -> Image {
    Renderer::new(Backend::Reference).unwrap().render(scene).unwrap()
}

/// The pixels that are not the background, in reading order.
pub fn lit(scene: &Scene) -> Vec<[i32; 2]> {
    let width = scene.size[0] as i32;
    let image = draw(scene);
    let pixels = (0..).zip(image.pixels()).filter(|&(_, &color)| color != scene.background);
    pixels.map(|(index, _)| [index % width, index / width]).collect()
}

/// Runs the command line in `folder`.
pub fn rastrum(folder: &Path, arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_rastrum"))
        .current_dir(folder)
        .args(arguments)
        .output()
        .unwrap()
}
