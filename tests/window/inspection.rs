//! Looking into a part.

use rastrum::Image;

use crate::session::Session;

/// Two cubes with sides of 2, from x = −3 to −1 and from 1 to 3. From the front, a unit is 40 pixels.
const CUBES: &str = "size = [400, 300]\naa = 2\ncamera = { view = 'front', height = 7.5 }\nshapes = [
    { type = 'mesh', source = 'builtin:cube', name = 'left', transform = [{ translate = [-2, 0, 0] }] },
    { type = 'mesh', source = 'builtin:cube', name = 'right', transform = [{ translate = [2, 0, 0] }] },
]";

fn cubes() -> (Session, Image) {
    let mut session = Session::new();
    session.write("a.toml", CUBES);
    session.view("a.toml");
    let home = session.expect_render("a.toml");
    (session, home)
}

/// The point of the scene at a pixel, in the picture of the command that the viewer prints.
fn point_at(session: &mut Session, [x, y]: [usize; 2]) -> [f32; 3] {
    let command = session.printed();
    session.run(&format!("{command} --weights w.npy --ids i.npy"));
    let read = |name: &str, at: usize| {
        *std::fs::read(session.path(name)).unwrap()[128 + 4 * at..].first_chunk().unwrap()
    };
    let (pixel, id) = (y * 400 + x, i32::from_le_bytes(read("i.npy", y * 400 + x)));
    let cube = rastrum::Mesh::open("builtin:cube").unwrap().value;
    let (positions, corners) =
        (Vec::from_iter(cube.positions()), cube.triangles()[usize::try_from(id).unwrap() % 12]);
    [0, 1, 2].map(|axis| {
        let weighted = |corner: usize| {
            f32::from_le_bytes(read("w.npy", 3 * pixel + corner))
                * positions[corners[corner] as usize][axis] as f32
        };
        (0..3).map(weighted).sum::<f32>()
            + if axis > 0 { 0.0 } else { 4.0 * (id / 12) as f32 - 2.0 }
    })
}

pub fn it_orbits_about_the_cursor_and_a_double_click_centres() {
    let (mut session, _) = cubes();
    let is_near =
        |one: [f32; 3], other: [f32; 3]| (0..3).all(|axis| (one[axis] - other[axis]).abs() < 0.03);
    for keys in ["key Return", "key Return 5"] {
        session.drive(&format!("{keys} mousemove 290 130 click --repeat 8 --delay 1 4"));
        let before = point_at(&mut session, [290, 130]);
        session.drag(1, [290, 130], [230, 170]);
        assert!(session.printed().contains("--azimuth=40 --elevation=26.66"));
        let after = point_at(&mut session, [290, 130]);
        assert!(is_near(before, after), "{before:?} {after:?}");
        session.drive("mousemove 290 130 click --repeat 2 --delay 30 1");
        let centred = point_at(&mut session, [200, 150]);
        assert!(
            is_near(before, centred) && !session.printed().contains("--measure"),
            "{before:?} {centred:?}"
        );
        session.expect_printed();
    }
    session.quit();
}

pub fn two_clicks_measure_between_vertices() {
    let (mut session, home) = cubes();
    session.drive("mousemove 83 113 click 1 mousemove 322 192 click 1");
    session.wait_for_message("distance 6.324555 from (-3, -1, 1) to (3, -1, -1)");
    assert!(session.printed().contains("--measure=-3,-1,1,3,-1,-1 "));
    assert_ne!(session.expect_printed(), home);
    session.drive("mousemove 200 20 click 1");
    session.expect(&home);
    session.quit();
}

pub fn keys_dress_the_scene() {
    let mut session = Session::new();
    let model = "builtin:octahedron --size 120x90";
    session.view(&format!("{model} --grid"));
    session.expect_render(&format!("{model} --grid"));
    for (keys, flags) in [
        ("t", "--grid --look studio"),
        ("g e", "--look studio --edges all"),
        ("t e z", "--edges outline --axes"),
        ("e z m m m m m m m", "--mode drawing"),
    ] {
        session.drive(&format!("key {keys}"));
        let expected = session.expect_render(&format!("{model} {flags}"));
        assert_eq!(session.expect_printed(), expected);
    }
    session.quit();
}

pub fn a_section_is_dragged_and_parts_are_hidden() {
    let (mut session, home) = cubes();
    session.drive("key k");
    session.expect_render("a.toml --section x=0");
    session.drive("keydown ctrl");
    session.drag(1, [200, 20], [280, 30]);
    session.drive("keyup ctrl");
    let cut = session.expect_render("a.toml --section x=2");
    assert_eq!(session.expect_printed(), cut);
    session.drive("key k");
    session.expect_render("a.toml --section=-y=0");
    session.drive("key k k mousemove 120 150 key v");
    assert!(session.printed().contains(" --hide=left "));
    let hidden = session.expect_printed();
    let is_blank = |x| hidden.get_pixel(x, 150) == home.get_pixel(0, 0);
    assert_eq!([120, 238, 242].map(is_blank), [true, true, false]);
    session.drive("key u");
    session.expect(&home);
    session.quit();
}

pub fn the_loupe_and_the_facts_tell_of_a_part() {
    let (mut session, home) = cubes();
    // The height of the dark panel in a column, from a row toward the top or the bottom.
    let dark = |image: &Image, x, rows: &mut dyn Iterator<Item = u32>| {
        rows.take_while(|&y| image.get_pixel(x, y).unwrap().r < 64).count()
    };
    session.drive("key l");
    // The colour and the primitive, and on a mesh its position and its part.
    for (place, lines) in [("120 150", 4), ("200 20", 2)] {
        session.drive(&format!("mousemove {place}"));
        session.wait("the loupe's lines", |session| {
            (dark(&session.capture([400, 300]), 392, &mut (0..117).rev()) == 17 * lines + 12)
                .then_some(())
        });
    }
    session.drive("key l i");
    // The file, its format, size, background, anti-aliasing and shapes.
    session.wait("the facts", |session| {
        (dark(&session.capture([400, 300]), 8, &mut (6..300)) == 17 * 6 + 12).then_some(())
    });
    session.drive("key i");
    session.expect(&home);
    session.quit();
}

pub fn a_slow_scene_moves_in_drafts_and_stays_inside() {
    let mut session = Session::new();
    // Long and thin, so that a turn would swing it out. The reference is slow on any machine.
    session.write("a.toml", "shapes = [{ type = 'ellipsoid', radii = [1, 9, 1], steps = 12 }]");
    let flags = "a.toml --size 200x150 --view front --aa 8";
    session.view(&format!("{flags} --backend reference"));
    let mut last = session.expect_render(flags);
    session.drive("key space");
    for _ in 0..4 {
        last = session
            .wait("a turn", |session| Some(session.capture([200, 150])).filter(|now| *now != last));
    }
    session.drive("key space");
    session.expect_printed();
    let command = session.printed();
    let azimuth = command.split(' ').find(|word| word.starts_with("--azimuth")).unwrap();
    session.run(&command.replace(azimuth, "--azimuth=90"));
    let side = Image::open(session.path("view.png")).unwrap();
    let lit = Vec::from_iter((0..200).filter(|&x| side.get_pixel(x, 75) != side.get_pixel(0, 0)));
    assert!((120..=182).contains(&lit.len()), "{}", lit.len());
    assert!(session.quit().contains("while it moved, a draft took"));
}
