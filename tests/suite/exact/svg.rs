//! Reading SVG.

use std::io::Write;

use rastrum::{Color, Image, Input, Limit, Loaded, OpenOptions, Resolver, Scene};

use super::{BLUE, RED, assert_near, at, ink};
use crate::sandbox::{Sandbox, assert_holds};
use crate::support::draw;

fn svg(body: &str) -> String {
    format!("<svg xmlns='http://www.w3.org/2000/svg' width='20' height='10'>\n{body}\n</svg>")
}

fn open_with(text: &str, options: &OpenOptions) -> rastrum::Result<Loaded<Scene>> {
    rastrum::open(Input::bytes(text.as_bytes(), "a.svg"), options)
}

fn open(text: &str) -> rastrum::Result<Loaded<Scene>> {
    open_with(text, &OpenOptions::default())
}

fn zipped(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

const SPILLING: &str = "<rect x='-50' y='-50' width='60' height='200' fill='red'/>";

#[test]
fn a_drawing_has_its_own_size_or_is_centred_in_another() {
    let own = draw(&open(&svg(SPILLING)).unwrap().value);
    assert_eq!([own.width(), own.height()], [20, 10]);
    assert_eq!([9, 10].map(|x| at(&own, x, 5)), [RED, Color::TRANSPARENT]);

    let mut options = OpenOptions::default();
    options.size = Some([40, 40]);
    let fitted = draw(&open_with(&svg(SPILLING), &options).unwrap().value);
    assert_eq!([9, 10, 29, 30].map(|y| at(&fitted, 19, y).a), [0, 255, 255, 0]);
    assert_near(ink(&fitted), 400.0, 0.0);
}

#[test]
fn a_drawing_is_known_however_it_is_saved() {
    let text = svg(SPILLING);
    let prologue =
        format!("\u{feff}<?xml version='1.0'?>\r\n<!-- <html> -->\r\n<!DOCTYPE svg>{text}");
    let wide = Vec::from_iter(prologue.encode_utf16().flat_map(u16::to_le_bytes));
    let scene = b"size = [20, 10]\nbackground = 'transparent'\nshapes = [{ type = 'svg', source = 'b.svgz' }]";
    let sandbox = Sandbox::with(&[
        ("a.svg", text.as_bytes()),
        ("b.svgz", &zipped(&text)),
        ("c.txt", prologue.as_bytes()),
        ("d.svg", &wide),
        ("e", &zipped(&text)),
        ("f.toml", scene),
    ]);
    let said = sandbox.run("render a.svg b.svgz c.txt d.svg e f.toml -o out/{name}.png", 0);
    assert!(!said.contains("warning"), "{said}");
    let expected = draw(&open(&text).unwrap().value);
    for name in ["a", "b", "c", "d", "e", "f"] {
        assert!(sandbox.image(&format!("out/{name}.png")) == expected, "{name}");
    }
}

#[test]
fn what_is_not_drawn_is_named() {
    let blur = "<filter id='soft'><feGaussianBlur stdDeviation='2'/></filter>";
    for (body, parts) in [
        (format!("{blur}<g filter='url(#soft)'>{SPILLING}</g>"), &["filters", "`soft`"][..]),
        (
            format!("<text x='50' font-family='Nonesuch'>a</text>{SPILLING}"),
            &["Nonesuch", "--font-dir", "--system-fonts"],
        ),
        (format!("<image href='https://example.com/a.png'/>{SPILLING}"), &["a.png", "network"]),
        (
            format!("<image href='data:image/png;base64,AAAA'/>{SPILLING}"),
            &["embedded image", "left out"],
        ),
        (format!("<foreignObject/>{SPILLING}"), &["`foreignObject`"]),
    ] {
        let loaded = open(&svg(&body)).unwrap();
        assert_holds(&format!("{:?}", loaded.warnings), parts);
        assert_near(ink(&draw(&loaded.value)), 100.0, 0.0);
    }
}

#[test]
fn images_come_through_the_resolver() {
    let text = svg("<image href='../a%20b.png' width='10' height='10'/>");
    let sandbox = Sandbox::with(&[("in/a.svg", text.as_bytes())]);
    Image::new(2, 2, BLUE).save(sandbox.0.path().join("a b.png")).unwrap();
    sandbox.run("render in/a.svg -o free.png", 0);
    assert_eq!(at(&sandbox.image("free.png"), 5, 5), BLUE);
    assert_holds(&sandbox.run("render in/a.svg --confine in -o held.png", 0), &["left out"]);
    assert_near(ink(&sandbox.image("held.png")), 0.0, 0.0);

    let linked = text.replace("..", &format!("file://{}", sandbox.0.path().display()));
    std::fs::write(sandbox.0.path().join("in/b.svg"), linked).unwrap();
    assert!(!sandbox.run("render in/b.svg -o linked.png", 0).contains("warning"));
    assert_holds(&sandbox.run("render in/b.svg --confine in -o held.png", 0), &["left out"]);

    let mut options = OpenOptions::default();
    options.resolver = Resolver::memory([("a b.png", sandbox.read("a b.png"))]);
    assert!(
        draw(&open_with(&text.replace("../", ""), &options).unwrap().value)
            == sandbox.image("free.png")
    );
}

#[test]
fn damage_is_an_error_with_its_place() {
    for (text, parts) in [
        (svg("<g><rect></g>"), &["a.svg: line 2, column", "malformed"][..]),
        (svg("<g>").replace("</svg>", ""), &["a.svg: line 2", "ends before"]),
        (svg("").replace("'20'", "'0'"), &["a.svg", "no size"]),
    ] {
        assert_holds(&open(&text).unwrap_err().to_string(), parts);
    }
    let whole = zipped(&svg(&SPILLING.repeat(50)));
    let sandbox = Sandbox::with(&[("a.svgz", &whole[..whole.len() - 20])]);
    assert_holds(&sandbox.run("render a.svgz -o a.png", 2), &["a.svgz"]);
}

#[test]
fn what_expands_without_bound_is_refused() {
    let doubled = |each: &dyn Fn(u32) -> String| String::from_iter((1..40).map(each));
    let uses = doubled(&|n| {
        format!("<g id='a{n}'>{}</g>", format!("<use href='#a{}'/>", n - 1).repeat(2))
    });
    let clips = doubled(&|n| {
        let member = format!("<rect width='9' height='9' clip-path='url(#a{})'/>", n - 1);
        format!("<clipPath id='a{n}'>{member}{member}</clipPath>")
    });
    let markers = doubled(&|n| {
        let rule = format!("<style>#a{n} g {{ marker-mid: url('#a{}') }}</style>", n - 1);
        format!("{rule}<marker id='a{n}'><g><path d='M0 0h1v1h1'/></g></marker>")
    });
    let entity = format!("<!DOCTYPE svg [<!ENTITY a '{}'>]>", "x".repeat(100_000));
    for (text, limit) in [
        (svg(&format!("<rect id='a0'/>{uses}")), Limit::SvgElements),
        (
            svg(&format!("{clips}<rect width='9' height='9' clip-path='url(#a39)'/>")),
            Limit::Primitives,
        ),
        (svg(&markers), Limit::SvgElements),
        (svg(&"<g>".repeat(100_000)), Limit::Nesting),
        (entity + &svg(&"&a;".repeat(10_000)), Limit::SceneBytes),
    ] {
        assert_eq!(open(&text).unwrap_err().limit(), Some(limit));
    }
    let sandbox = Sandbox::with(&[
        ("a.svgz", &zipped(&svg(&" ".repeat(100_000)))),
        ("b.svg", svg("").replace("'20'", "'1e6'").replace("'10'", "'1e6'").as_bytes()),
    ]);
    assert_holds(
        &sandbox.run("render a.svgz --limit scene-bytes=5000 -o a.png", 2),
        &["`scene-bytes`"],
    );
    assert_holds(&sandbox.run("render b.svg -o a.png", 2), &["`pixels`"]);
}
