//! Opening files.

use rastrum::Color;

use crate::session::{Session, circle};

fn tetrahedron(height: u32) -> String {
    format!("v 0 0 0\nv 4 0 0\nv 0 0 4\nv 1 {height} 1\nf 1 2 3\nf 1 2 4\nf 2 3 4\nf 3 1 4\n")
}

pub fn saving_reloads_and_a_bad_file_keeps_the_picture() {
    let mut session = Session::new();
    session.write("part.obj", &tetrahedron(4));
    session.write("scene.toml", "[[shapes]]\ntype = 'mesh'\nsource = 'part.obj'\n");
    session.view("scene.toml --size 320x240");
    session.expect_render("scene.toml --size 320x240");
    session.drag(1, [100, 100], [130, 90]);
    let (command, tall) = (session.printed(), session.expect_printed());

    session.write("part.obj", &tetrahedron(2));
    let short = session.expect_printed();
    assert_ne!(short, tall);
    assert_eq!(session.printed(), command);

    session.write("part.obj", "v 0 0 0\nf 1 2 9\n");
    session.wait_for_message("part.obj");
    let shown = session.wait("the error's red panel", |session| {
        let shown = session.capture([320, 240]);
        (shown.get_pixel(8, 231) == Some(Color::rgb(160, 24, 32))).then_some(shown)
    });
    assert_eq!(shown.pixels()[..320 * 160], short.pixels()[..320 * 160]);

    session.write("part.obj", &tetrahedron(4));
    session.expect(&tall);
    session.quit();
}

pub fn arrows_step_through_the_folder() {
    let mut session = Session::new();
    for (name, radius) in [("a.toml", 10), ("B.toml", 20), ("c.txt", 25), ("d.toml", 30)] {
        session.write(name, &circle(radius));
    }
    session.view("a.toml");
    session.expect_render("a.toml");
    for (key, name) in [("Right", "B"), ("Right", "d"), ("Right", "a"), ("Left", "d")] {
        session.drive(&format!("key {key}"));
        session.expect_render(&format!("{name}.toml"));
        assert_eq!(session.drive("getwindowname WINDOW"), format!("{name}.toml - rastrum\n"));
    }
    session.quit();
}

/// A named pipe stands for a file that takes as long to read as the test likes.
pub fn a_slow_load_leaves_the_window_alive() {
    let mut session = Session::new();
    session.write("a.toml", &circle(10));
    session.write("b.toml", "[[shapes]]\ntype = 'mesh'\nsource = 'slow.obj'\n");
    session.run("mkfifo slow.obj");
    session.view("a.toml");
    session.expect_render("a.toml");
    session.drive("key Right");
    session.drag(1, [10, 10], [50, 10]);
    session.expect_render("a.toml --pan 40,0");

    session.write("slow.obj", &tetrahedron(3));
    session.write("same.obj", &tetrahedron(3));
    session.expect_render("same.obj --size 200x150 --aa 1");
    session.quit();
}

pub fn a_folder_opens_its_first_file() {
    let mut session = Session::new();
    std::fs::create_dir(session.path("in")).unwrap();
    assert_eq!(session.shell("rastrum view in").output().unwrap().status.code(), Some(2));
    for (name, radius) in [("in/a.txt", 10), ("in/b.toml", 20), ("in/C.toml", 30)] {
        session.write(name, &circle(radius));
    }
    session.view("in");
    session.expect_render("in/b.toml");
    session.drive("key Right");
    session.expect_render("in/C.toml");
    session.quit();
}
