//! What the window system may do to the viewer.

use crate::session::{Session, circle};

pub fn it_survives_resizing_and_hiding() {
    let mut session = Session::new();
    session.view("builtin:icosahedron --size 160x120");
    session.expect_render("builtin:icosahedron --size 160x120");
    for [width, height] in [[301, 97], [1, 1], [90, 200]] {
        session.drive(&format!("windowsize --sync WINDOW {width} {height}"));
        session.expect_render(&format!("builtin:icosahedron --size {width}x{height}"));
    }
    session.drive("windowunmap --sync WINDOW windowmap --sync WINDOW windowfocus --sync WINDOW");
    session.expect_printed();
    session.quit();

    // No adapter has textures so wide.
    session.write("a.toml", &circle(45));
    session.view("a.toml --size 32767x20");
    session.expect_render("a.toml --size 640x20");
    session.drive("windowsize --sync WINDOW 100 100");
    session.expect_render("a.toml --size 100");
    session.quit();
}

pub fn a_logo_drawing_keeps_its_shape_in_a_resized_window() {
    let mut session = Session::new();
    session.write("square.logo", "repeat 4 [fd 100 rt 90]");
    session.view("square.logo --size 100");
    session.expect_render("square.logo --size 100");
    session.drive("windowsize --sync WINDOW 240 80");
    session.expect_render("square.logo --size 240x80");
    session.quit();
}

pub fn a_dense_display_gets_a_pixel_for_each_of_its_own() {
    let mut session = Session::new();
    session.write("a.toml", &circle(30));
    session.start("WINIT_X11_SCALE_FACTOR=2 rastrum view a.toml");
    session.drive("key o");
    session.expect_render("a.toml");
    session.drag(1, [10, 10], [17, 13]);
    session.expect_render("a.toml --pan 7,3");
    session.quit();
}

pub fn either_processor_draws_the_same_window() {
    let mut session = Session::new();
    let is_software = rastrum::is_software(&rastrum::adapters()[0].get_info());
    let (cpu, gpu) = ("on cpu, and uploaded 0 bytes", "on gpu");
    let faster = if is_software { cpu } else { gpu };
    for (flags, words) in
        [("--backend cpu", cpu), ("--backend gpu", gpu), ("--adapter l", gpu), ("", faster)]
    {
        session.view(&format!("builtin:icosahedron --size 99x77 {flags}"));
        session.expect_render("builtin:icosahedron --size 99x77");
        session.run("xdotool search --class '^rastrum$'");
        assert!(session.quit().contains(words), "{flags}");
    }
}

pub fn a_missing_display_or_adapter_suggests_render() {
    let session = Session::new();
    for (line, status, words) in [
        ("unset DISPLAY; rastrum view", 3, ["no display", "rastrum render"]),
        ("WGPU_BACKEND=metal rastrum view", 3, ["no GPU adapter", "rastrum render"]),
        ("rastrum view --adapter abacus", 3, ["`abacus`", "rastrum render"]),
        ("rastrum view absent.stl", 2, ["absent.stl", "cannot read"]),
    ] {
        let output = session.shell(line).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{line}: {message}");
        assert!(words.iter().all(|words| message.contains(words)), "{line}: {message}");
    }
}

pub fn a_key_fills_the_screen() {
    let mut session = Session::new();
    session.write("a.toml", &circle(20));
    // Only a window manager can do it. This one ends with the X server.
    session.write("jwmrc", "<JWM></JWM>");
    session.run("jwm -f jwmrc >/dev/null 2>&1 &");
    // A window that appears while the manager starts may be missed by it.
    session.wait("the window manager", |session| {
        session.shell("xdotool get_num_desktops").output().ok().filter(|it| it.status.success())
    });
    session.view("a.toml");
    // The window takes the scene's size only once that is read.
    for (key, size) in [("", "200x150"), ("key f", "640x480"), ("key f", "200x150")] {
        session.drive(&format!("windowfocus --sync WINDOW {key}"));
        let is_resized = (0..100).any(|_| {
            session.drive("sleep 0.3");
            session.printed().contains(&format!("--size={size} "))
        });
        assert!(is_resized, "not {size}: {}", session.printed());
    }
    session.quit();
}
