//! Moving the view.

use std::time::Duration;

use crate::session::{Session, circle};

const TEAPOT: &str = "--size 200x100";

pub fn gestures_and_keys_show_what_render_draws() {
    let mut session = Session::new();
    session.view(&format!("{TEAPOT} --color 'rgb(200 90 40)' --view front"));
    let flags = |more: &str| format!("{TEAPOT} --color '#c85a28' {more}");
    let home = session.expect_render(&flags("--view front"));
    assert_eq!(session.drive("getwindowname WINDOW"), "builtin:teapot - rastrum\n");

    session.drag(1, [100, 50], [80, 60]);
    assert!(session.printed().contains(" --azimuth=40 --elevation=20 "));
    let orbited = session.expect_printed();
    session.drive("click 4");
    assert_ne!(session.expect_printed(), orbited);
    session.drive("key Return");
    session.expect(&home);

    session.drag(2, [50, 50], [60, 50]);
    session.drag(3, [50, 50], [50, 45]);
    session.drive("keydown shift");
    session.drag(1, [50, 50], [52, 52]);
    session.drive("keyup shift");
    session.expect_render(&flags("--view front --pan 12,-3"));
    for (keys, more) in [
        ("3", "--view right"),
        ("7", "--view top"),
        ("9 5", "--view iso --orthographic"),
        ("1 m", "--view front --orthographic --mode flat"),
        ("m a a a", "--view front --orthographic --mode wireframe --aa 1"),
    ] {
        session.drive(&format!("key {keys}"));
        session.expect_render(&flags(more));
    }
    session.drag(1, [100, 50], [133, 71]);
    session.expect_printed();
    session.quit();
}

pub fn a_move_uploads_matrices_only() {
    let mut session = Session::new();
    let [still, moved] = [0, 3].map(|moves| {
        session.view(&format!("{TEAPOT} --backend gpu"));
        session.expect_render(TEAPOT);
        for _ in 0..moves {
            session.drag(1, [100, 50], [90, 50]);
            session.expect_printed();
        }
        let messages = session.quit().replace(',', "");
        let after = |word: &str| -> u64 {
            let mut words = messages.split_whitespace().skip_while(|each| *each != word);
            words.nth(1).unwrap().parse().unwrap()
        };
        assert_eq!(after("drew"), 1 + moves);
        after("uploaded")
    });
    assert!(still > 6320 * 12, "the teapot's indices alone are more than {still} bytes");
    assert!((1..4096).contains(&((moved - still) / 3)), "{still} and then {moved} bytes");
}

pub fn shapes_and_data_pan_and_zoom() {
    let mut session = Session::new();
    session.write("it's a.toml", &circle(20));
    session.view("\"it's a.toml\"");
    session.expect_render("\"it's a.toml\"");
    session.drive("mousemove 60 50 click 4 click 4");
    session.drag(1, [10, 10], [30, 15]);
    let image = session.expect_printed();
    let lit = |x, y| image.get_pixel(x, y) != image.get_pixel(199, 149);
    let command = session.printed();
    let zoom = command.split(' ').find_map(|word| word.strip_prefix("--zoom=")).unwrap();
    let radius = (20.0 * zoom.parse::<f64>().unwrap()) as i32;
    assert!(radius > 25, "{command}");
    // The centre stayed under the cursor, and then moved with the drag.
    for (x, y) in [(1, 0), (-1, 0), (0, 1), (0, -1)] {
        let at = |reach: i32| lit((80 + x * reach) as u32, (55 + y * reach) as u32);
        assert!(at(radius - 2) && !at(radius + 2));
    }
    session.quit();

    let rows: String =
        (0..400).map(|row| format!("{},{row},{}\n", row % 7, row * row % 97)).collect();
    session.write("rows.csv", &format!("a,b,c\n{rows}"));
    let flags = "rows.csv --x b --y c --as polyline --size 120x90";
    session.view(flags);
    let whole = session.expect_render(flags);
    session.drive("mousemove 30 30 click 4");
    assert_ne!(session.expect_printed(), whole);
    session.quit();
}

pub fn a_drawing_is_drawn_anew_at_any_zoom() {
    let mut session = Session::new();
    session.write("a.svg", include_str!("../../examples/balloon.svg"));
    let flags = "a.svg --background white";
    session.view(flags);
    let whole = session.expect_render(flags);
    session.drive("mousemove 148 130 click --repeat 20 --delay 1 4");
    assert_ne!(session.expect_printed(), whole);
    session.quit();
}

pub fn a_model_spins_and_then_rests() {
    let mut session = Session::new();
    session.view("builtin:icosahedron --size 64");
    let mut last = session.expect_render("builtin:icosahedron --size 64");
    session.drive("key space");
    for _ in 0..3 {
        last = session
            .wait("a turn", |session| Some(session.capture([64; 2])).filter(|now| *now != last));
    }
    session.drive("key space");
    session.expect_printed();
    session.wait("a second with no processor time", |session| {
        let before = session.ticks();
        std::thread::sleep(Duration::from_secs(1));
        (session.ticks() == before).then_some(())
    });
    session.quit();
}
