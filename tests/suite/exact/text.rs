//! Shaped text.

use rastrum::{Align, Backend, Renderer, Shape};

use super::{assert_near, draw, ink, pixels, scene};

fn text(words: &str) -> Shape {
    Shape::text([4.0, 60.0], words).font_size(40.0)
}

/// One past the last column with any ink.
fn reach(shape: Shape) -> f64 {
    let image = draw(200, [shape]);
    pixels(&image).filter(|(_, color)| color.a > 0).map(|([x, _], _)| x + 1.0).fold(0.0, f64::max)
}

#[test]
fn text_has_the_ink_of_its_samples() {
    let mut sampled = scene(200, [text("Hog 8")]);
    (sampled.exact, sampled.aa) = (false, 8);
    let expected = ink(&crate::support::draw(&sampled));
    assert_near(ink(&draw(200, [text("Hog 8")])), expected, expected / 100.0);
}

#[test]
fn pairs_are_kerned_and_accents_composed() {
    assert!(reach(text("AVAVA")) < reach(text("AAVVA")) - 3.0);
    assert!(draw(80, [text("e\u{301}")]) == draw(80, [text("é")]));
    assert_near(
        reach(text("H").align(Align::Right).transform(rastrum::Transform::translate([96.0, 0.0]))),
        97.0,
        1.0,
    );
}

#[test]
fn right_to_left_runs_are_reversed() {
    assert!(draw(200, [text("\u{202e}HIT\u{202c}")]) == draw(200, [text("TIH")]));
}

#[test]
fn bold_is_a_face_and_italic_a_slant() {
    let [plain, bold, italic] = [text("HI"), text("HI").font_weight(700), text("HI").italic(true)]
        .map(|it| ink(&draw(200, [it])));
    assert!(bold > 1.5 * plain);
    assert_near(italic, plain, 1.0);
    assert!(reach(text("HI").italic(true)) > reach(text("HI")) + 3.0);
}

#[test]
fn a_missing_family_or_character_is_named() {
    let warnings = |shape: Shape| {
        let prepared = Renderer::new(Backend::Cpu).unwrap().prepare(&scene(80, [shape])).unwrap();
        format!("{:?}", prepared.warnings())
    };
    let said = warnings(text("a").font_family("Nonesuch"));
    assert!(
        ["Nonesuch", "--font-dir", "--system-fonts"].iter().all(|it| said.contains(it)),
        "{said}"
    );
    assert_eq!(warnings(text("a").font_family("Nonesuch, sans-serif")), "[]");
    assert!(warnings(text("a字")).contains('字'));
    assert!(draw(80, [text("a").font_family("Nonesuch")]) == draw(80, [text("a")]));
}
