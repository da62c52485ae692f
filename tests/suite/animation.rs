//! GIFs, and the warning about blank frames.

use std::io::Cursor;
use std::time::Duration;

use rastrum::image::AnimationDecoder;
use rastrum::image::codecs::gif::GifDecoder;

use crate::sandbox::{Sandbox, assert_holds};

#[test]
fn a_turn_takes_four_seconds() {
    let sandbox = Sandbox::with(&[]);
    for count in [7, 24, 60, 150] {
        sandbox
            .run(&format!("render builtin:cube --size 4 --aa 1 --turntable {count} -o a.gif"), 0);
        let frames = GifDecoder::new(Cursor::new(sandbox.read("a.gif"))).unwrap().into_frames();
        let delays = Vec::from_iter(frames.map(|frame| Duration::from(frame.unwrap().delay())));
        assert_eq!((delays.len(), delays.iter().sum()), (count, Duration::from_secs(4)));
        let spread = *delays.iter().max().unwrap() - *delays.iter().min().unwrap();
        assert!(spread <= Duration::from_millis(10));
    }
}

#[test]
fn a_pixel_is_opaque_if_it_is_at_least_half_covered() {
    let sandbox = Sandbox::with(&[]);
    for name in ["a.png", "a.gif"] {
        sandbox.run(&format!("render --size 48 --aa 4 --background transparent -o {name}"), 0);
    }
    let alphas = |name| Vec::from_iter(sandbox.image(name).pixels().iter().map(|pixel| pixel.a));
    let exact = alphas("a.png");
    assert!(exact.iter().any(|alpha| (1..128).contains(alpha)));
    assert_eq!(alphas("a.gif"), Vec::from_iter(exact.iter().map(|alpha| alpha / 128 * 255)));
}

#[test]
fn a_blank_picture_is_warned_of_however_it_is_written() {
    let sandbox = Sandbox::with(&[("empty.toml", b"shapes = []")]);
    for flags in [
        "builtin:cube --pan 99,0 --size 8 -o a.png",
        "builtin:cube --pan 99,0 --size 8 --turntable 3 -o a.gif",
        "builtin:cube --pan 99,0 --size 8 --turntable 3 -o a.png",
        // So many pixels are streamed.
        "empty.toml --size 8200x4100 -o a.png",
    ] {
        assert_holds(&sandbox.run(&format!("render {flags}"), 0), &["nothing but its background"]);
    }
    assert!(
        !sandbox.run("render builtin:cube --size 8 --turntable 3 -o a.gif", 0).contains("warn")
    );
}
