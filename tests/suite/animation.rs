//! Animations, and the warning about blank frames.

use std::io::Cursor;
use std::time::Duration;

use rastrum::image::AnimationDecoder;
use rastrum::image::codecs::gif::GifDecoder;
use rastrum::image::codecs::png::PngDecoder;
use rastrum::image::codecs::webp::WebPDecoder;
use rastrum::{Color, Image, ImageFormat};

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
fn webp_and_apng_hold_the_stills_exactly() {
    let sandbox = Sandbox::with(&[]);
    let turn = "render builtin:cube --size 21x15 --background transparent --turntable 7";
    for output in ["stills/{frame}.png", "a.webp --animate", "a.png --animate", "a.apng"] {
        sandbox.run(&format!("{turn} -o {output}"), 0);
    }
    let stills =
        Vec::from_iter((0..7).map(|frame| sandbox.image(&format!("stills/000{frame}.png"))));
    assert!(stills[0].pixels().iter().any(|pixel| (1..255).contains(&pixel.a)));
    assert_eq!(sandbox.read("a.png"), sandbox.read("a.apng"));
    let webp = WebPDecoder::new(Cursor::new(sandbox.read("a.webp"))).unwrap().into_frames();
    let apng = PngDecoder::new(Cursor::new(sandbox.read("a.apng"))).unwrap().apng().unwrap();
    for frames in [webp, apng.into_frames()].map(|frames| frames.collect_frames().unwrap()) {
        let length: Duration = frames.iter().map(|frame| Duration::from(frame.delay())).sum();
        assert_eq!(length, Duration::from_secs(4));
        assert!(
            frames.into_iter().map(|frame| Image::from(frame.into_buffer())).eq(stills.clone())
        );
    }
}

#[test]
fn webp_is_animated_only_when_asked() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run("render builtin:cube --size 4 --turntable 2 -o out/a.webp", 0);
    assert_eq!(sandbox.names("out").len(), 2);
    let said = sandbox.run("render builtin:cube --turntable 2 --animate -o a.jpg", 2);
    assert_holds(&said, &["--animate writes WebP, APNG or GIF"]);
    assert_holds(&sandbox.run("render builtin:cube --animate -o a.webp", 2), &["--turntable"]);
}

#[test]
fn frames_that_do_not_fit_together_leave_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let (path, delay) = (folder.path().join("a"), Duration::from_millis(50));
    let cases: [(_, &[u32]); 4] = [
        (ImageFormat::WebP, &[2, 3]),
        (ImageFormat::WebP, &[]),
        (ImageFormat::Apng, &[2]),
        (ImageFormat::Apng, &[2, 2, 2]),
    ];
    for (format, widths) in cases {
        let frames = widths.iter().map(|&width| Ok(Image::new(width, 2, Color::WHITE)));
        assert!(Image::save_animation_as(&path, format, frames, 2, delay).is_err(), "{widths:?}");
        assert!(!path.exists());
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
