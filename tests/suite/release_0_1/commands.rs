//! The pictures and arrays that commands write.

use std::io::Cursor;

use rastrum::image::AnimationDecoder;
use rastrum::image::codecs::gif::GifDecoder;
use rayon::prelude::*;

use super::{assert_pinned, hash, pins};
use crate::random::Random;
use crate::sandbox::Sandbox;
use crate::support::rastrum;

const LIST: &str = include_str!("commands.txt");

/// A random walk, with a second one beside it for the far ends of segments.
fn table(header: &str) -> String {
    let (mut random, mut at) = (Random(1), [0.0; 4]);
    let rows = (0..3000).map(|_| {
        at = at.map(|value| 0.98 * value + random.between(-1.0, 1.0));
        Vec::from_iter(at.iter().take(header.split(',').count()).map(|value| format!("{value:.6}")))
    });
    rows.fold(format!("{header}\n"), |text, row| text + &row.join(",") + "\n")
}

/// The pixels of an image or of each frame, whatever their compression, or an array's bytes.
fn contents(sandbox: &Sandbox, name: &str) -> Vec<u8> {
    let path = format!("out/{name}");
    if name.ends_with(".npy") {
        return sandbox.read(&path);
    }
    if name.ends_with(".gif") {
        let frames = GifDecoder::new(Cursor::new(sandbox.read(&path))).unwrap().into_frames();
        return frames.flat_map(|frame| frame.unwrap().into_buffer().into_raw()).collect();
    }
    let image = sandbox.image(&path);
    [&image.width().to_le_bytes(), image.as_bytes()].concat()
}

#[test]
fn commands_write_what_release_0_1_wrote() {
    let [points, segments] = ["x,y", "x0,y0,x1,y1"].map(table);
    let run = |&(_, line): &(&str, &str)| {
        let sandbox = Sandbox::with(&[
            ("points.csv", points.as_bytes()),
            ("segments.csv", segments.as_bytes()),
            ("house.obj", include_bytes!("house.obj")),
            ("house.mtl", include_bytes!("house.mtl")),
            ("tent.ply", include_bytes!("tent.ply")),
            ("cloud.ply", include_bytes!("cloud.ply")),
        ]);
        std::fs::create_dir(sandbox.0.path().join("out")).unwrap();
        let root = concat!(env!("CARGO_MANIFEST_DIR"), "/");
        let words: Vec<_> = line.split(' ').map(|word| word.replace("ROOT/", root)).collect();
        let output = rastrum(sandbox.0.path(), &Vec::from_iter(words.iter().map(String::as_str)));
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        let names = sandbox.names("out");
        assert!(!names.is_empty(), "{line}");
        let parts = names.iter().flat_map(|name| [name.clone().into(), contents(&sandbox, name)]);
        (hash(parts), line.to_string())
    };
    assert_pinned(LIST, &pins(LIST).par_iter().map(run).collect::<Vec<_>>());
}
