//! Text and fonts.

use rastrum::{Align, Baseline, Coordinates, Font, Transform};

use super::*;

const EMBEDDED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/font/RastrumSans.ttf");

/// At this size a pixel is 32 of the font's 2,048 units to the em.
fn large(position: [f64; 2], text: &str) -> Shape {
    Shape::text(position, text).font_size(64.0)
}

/// The font's H spans 201 to 1,339 units across and 1,493 up, and advances 1,540. Its ascent is
/// 1,901 and its descent 483.
#[test]
fn alignment_places_the_glyphs_by_the_metrics_of_the_font() {
    let bounds = |shape| draw([200, 260], 1, shape).bounds();
    let letter = large([100.0, 130.0], "H");
    assert_eq!(bounds(letter.clone()), [[106, 141], [83, 129]]);
    assert_eq!(bounds(letter.clone().align(Align::Center))[0], [82, 117]);
    assert_eq!(bounds(letter.clone().align(Align::Right))[0], [58, 93]);
    assert_eq!(bounds(letter.clone().baseline(Baseline::Top))[1], [143, 188]);
    assert_eq!(bounds(letter.clone().baseline(Baseline::Middle))[1], [105, 151]);
    assert_eq!(bounds(letter.baseline(Baseline::Bottom))[1], [68, 114]);
    let block = large([100.0, 130.0], "H\r\nHH").align(Align::Right).baseline(Baseline::Bottom);
    assert_eq!(bounds(block), [[10, 93], [0, 114]]);
}

#[test]
fn widths_add_up_and_are_kerned() {
    let width = |text| Font::default().text_width(text, 2048.0);
    assert_eq!([width(""), width("H"), width("HH\nH")], [0.0, 1540.0, 3080.0]);
    assert!(width("AV") < width("A") + width("V"));
}

#[test]
fn text_stays_upright_and_keeps_its_size_when_y_runs_up() {
    let upright = draw([80, 80], 2, large([10.0, 60.0], "F"));
    let window = Coordinates::Window { x: [0.0, 8.0], y: [0.0, 1.0] };
    for (coordinates, position) in [(Coordinates::BottomLeft, [10.0, 20.0]), (window, [1.0, 0.25])]
    {
        let mut scene = scene([80, 80], 2, [large(position, "F")]);
        scene.coordinates = coordinates;
        assert_eq!(Picture::of(&scene).bounds(), upright.bounds());
        assert_eq!(Picture::of(&scene).at([35, 15]), BLACK, "the top bar is at the top");
    }
}

#[test]
fn text_follows_its_own_transforms() {
    let doubled =
        Shape::text([5.0, 30.0], "g").font_size(32.0).transform(Transform::scale([2.0; 2]));
    assert_eq!(draw([80, 80], 2, doubled), draw([80, 80], 2, large([10.0, 60.0], "g")));
    let turned = large([0.0, 0.0], "H").transform(Transform::rotate(90.0));
    assert_eq!(draw([80, 80], 1, turned).bounds(), [[0, 46], [6, 41]]);
}

#[test]
fn a_missing_glyph_is_a_box() {
    let picture = |text| draw([60, 80], 1, large([5.0, 60.0], text));
    let missing = picture("漢");
    assert_eq!(missing, picture("🦀"));
    let [[left, right], [top, bottom]] = missing.bounds();
    assert!(
        (top..=bottom).all(|y| missing.at([left, y]) == BLACK && missing.at([right, y]) == BLACK)
    );
    assert_eq!(missing.at([left.midpoint(right), top.midpoint(bottom)]), Color::WHITE);
    for present in ["é", "Ł", "θ", "Ω", "√", "≤", "−", "²"] {
        assert_ne!(picture(present), missing, "{present}");
    }
}

#[test]
fn accents_compose_with_their_letters() {
    let picture = |text| draw([260, 80], 1, large([5.0, 60.0], text));
    assert_eq!(picture("e\u{301}U\u{308}c\u{327}ι\u{308}\u{301}\u{212b}"), picture("éÜçΐÅ"));
    let width = |text| Font::default().text_width(text, 16.0);
    assert_eq!(width("Zu\u{308}rich"), width("Zürich"));
    // One box stands for a letter that the font lacks, however it is spelt.
    assert_eq!(picture("e\u{302}\u{303}\u{1112}\u{1161}"), picture("ễ하"));
}

#[test]
fn one_warning_names_the_characters_that_the_font_lacks() {
    let warnings = |texts: &[&str]| {
        let scene = scene([8, 8], 1, texts.iter().map(|text| Shape::text([0.0; 2], *text)));
        Renderer::new(Backend::Reference).unwrap().prepare(&scene).unwrap().warnings()
    };
    assert_eq!(warnings(&["Cafe\u{301}\tπ\r\n≤ 2"]), [""; 0]);
    assert_eq!(
        warnings(&["Да 9℃", "а"]),
        [
            "the font has no glyph for `Д` (U+0414), `а` (U+0430), `℃` (U+2103); a box is drawn for each"
        ]
    );
    assert!(warnings(&[&String::from_iter('а'..='я')])[0].contains("(U+0447) and 8 more"));
    assert!(warnings(&["\x1b"])[0].contains("`\u{fffd}` (U+001B)"));
}

#[test]
fn a_font_file_opens_and_a_damaged_one_says_why() {
    let word = large([2.0, 50.0], "Ag");
    let opened = word.clone().font(Font::open(EMBEDDED).unwrap());
    assert_eq!(draw([90, 70], 1, opened), draw([90, 70], 1, word));
    let bytes = std::fs::read(EMBEDDED).unwrap();
    let cause = |bytes: &[u8]| Font::from_bytes(bytes).unwrap_err().to_string();
    assert_eq!(cause(&bytes[..20_000]), "the font is cut short");
    assert_eq!(cause(b""), "this is not a TrueType or OpenType font");
    assert!(cause(b"wOF2....").contains("WOFF"));
    assert_eq!(Font::open("absent.ttf").unwrap_err().file(), Some("absent.ttf"));
}
