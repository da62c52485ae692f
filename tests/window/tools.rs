//! The overlay, the loupe, the comparison and screenshots.

use rastrum::Image;

use crate::session::{Session, circle};

pub fn the_loupe_magnifies_the_picture() {
    let mut session = Session::new();
    session.write("a.toml", &circle(20));
    session.view("a.toml --size 400x300 --aa 4");
    let picture = session.expect_render("a.toml --size 400x300 --aa 4");
    session.drive("key l");
    for [x, y] in [[74, 64], [45, 37]] {
        session.drive(&format!("mousemove {x} {y}"));
        // It has 17 cells of 10 pixels each way, and starts 177 from the bottom right corner.
        session.wait("the loupe, its grid and its caption", |session| {
            let shown = session.capture([400, 300]);
            let at = |right, down| shown.get_pixel(223 + right, 123 + down);
            let mut cells = (0..17).flat_map(|row| (0..17).map(move |column| (column, row)));
            let is_magnified = cells.all(|(column, row)| {
                let texel = picture.get_pixel(x + column - 8, y + row - 8);
                at(10 * column + 5, 10 * row + 5) == texel && at(10 * column, 10 * row) != texel
            });
            let has_caption = shown.get_pixel(390, 110) != picture.get_pixel(390, 110);
            (is_magnified && has_caption).then_some(())
        });
    }
    session.drive("key l");
    session.expect(&picture);
    session.quit();
}

pub fn a_figure_tells_what_is_under_the_cursor() {
    let mut session = Session::new();
    session.write("a.csv", "x,y,v\n0,0,1\n5,3,2\n9,9,7\n");
    let flags = "a.csv --value v --axes --size 400x300";
    session.view(flags);
    let whole = session.expect_render(flags);
    session.drive("mousemove 150 150 click 4");
    let zoomed = session.expect_printed();
    assert_ne!(zoomed, whole);
    session.drive("key o");
    for (place, has_panel) in [("160 140", true), ("5 290", false)] {
        session.drive(&format!("mousemove {place}"));
        session.wait("a panel within the frame alone", |session| {
            ((session.capture([400, 300]).get_pixel(390, 290)?.r < 64) == has_panel).then_some(())
        });
    }
    session.quit();
}

pub fn panels_come_and_go() {
    let mut session = Session::new();
    session.write("a.toml", &circle(20));
    session.view("a.toml");
    let picture = session.expect_render("a.toml");
    for key in ["o", "x", "h"] {
        session.drive(&format!("key {key}"));
        session.wait("white letters on a dark panel", |session| {
            let shown = session.capture([200, 30]);
            let row = &shown.pixels()[200 * 21..][10..100];
            let is_panel = shown.get_pixel(20, 8)?.r < 64 && row.iter().any(|color| color.r > 160);
            is_panel.then_some(())
        });
        session.drive(&format!("key {key}"));
        session.expect(&picture);
    }
    session.quit();
}

pub fn the_comparison_and_the_screenshot_agree_with_render() {
    let mut session = Session::new();
    session.write("icosahedron-1.png", "kept");
    session.view("builtin:icosahedron --size 120x90");
    session.expect_render("builtin:icosahedron --size 120x90");
    session.drag(1, [50, 50], [61, 43]);
    let picture = session.expect_printed();
    session.drive("key c");
    session.wait_for_message(": 0 pixels differ");
    session.drive("key s");
    session.wait_for_message("saved icosahedron-2.png");
    assert_eq!(Image::open(session.path("icosahedron-2.png")).unwrap(), picture);
    assert_eq!(std::fs::read(session.path("icosahedron-1.png")).unwrap(), b"kept");
    session.quit();
}
