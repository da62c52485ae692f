//! A flag that changes nothing gets a warning, and one that changes the picture gets none.

use crate::sandbox::{Sandbox, assert_holds};

const FILES: [(&str, &[u8]); 5] = [
    ("points.csv", b"x,y\n1,2\n1,2\n1,2\n3,5\n3,5\n4,1\n"),
    ("lines.csv", b"x0,y0,x1,y1\n0,0,5,3\n1,4,4,0\n"),
    ("cloud.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 1\n"),
    ("square.logo", b"repeat 4 [fd 10 rt 90]"),
    ("flat.toml", b"shapes = [{ type = 'line', from = [1, 1], to = [30, 9] }]"),
];

/// What is printed with `flag`, and whether it changes the picture.
fn effect(sandbox: &Sandbox, command: &str, flag: &str) -> (String, bool) {
    let line = format!("render {command} --size 40");
    sandbox.run(&format!("{line} -o without.png"), 0);
    let said = sandbox.run(&format!("{line} {flag} -o with.png"), 0);
    (said, sandbox.image("with.png") != sandbox.image("without.png"))
}

#[test]
fn a_flag_that_is_warned_of_changes_nothing() {
    let sandbox = Sandbox::with(&FILES);
    for (command, flag) in [
        ("builtin:cube --orthographic", "--fov 70"),
        ("builtin:cube --view-height 3", "--fov 70"),
        ("builtin:cube --mode wireframe", "--edges outline"),
        ("builtin:cube --mode flat", "--crease 100"),
        ("builtin:cube --mode wireframe --stroke red", "--color blue"),
        ("builtin:cube --azimuth 10 --elevation 20", "--view top"),
        ("builtin:cube", "--width 5"),
        ("builtin:cube", "--stroke red"),
        ("builtin:cube", "--point-size 5"),
        ("builtin:cube", "--seed 5"),
        ("cloud.obj", "--edges all"),
        ("cloud.obj", "--mode flat"),
        ("points.csv", "--mode flat"),
        ("points.csv", "--aa 4"),
        ("points.csv", "--stroke red"),
        ("points.csv", "--fit bulk"),
        ("points.csv --color red", "--colormap magma"),
        ("points.csv --color red", "--scale log"),
        ("points.csv --point-size 3", "--width 7"),
        ("lines.csv", "--point-size 5"),
        ("square.logo", "--azimuth 40"),
        ("flat.toml", "--orthographic"),
    ] {
        let (said, changes) = effect(&sandbox, command, flag);
        assert_holds(&said, &[&format!("{} has no effect", flag.split(' ').next().unwrap())]);
        assert!(!changes, "{flag} changes {command}");
    }
    sandbox.run("render builtin:cube --size 40 --color #ff0000 -o opaque.png", 0);
    let said = sandbox.run("render builtin:cube --size 40 --color #ff000040 -o faint.png", 0);
    assert_holds(&said, &["the alpha of --color has no effect"]);
    assert!(sandbox.image("opaque.png") == sandbox.image("faint.png"));
    assert_holds(&effect(&sandbox, "builtin:cube", "--scale log").0, &["not a table"]);
}

#[test]
fn a_flag_that_changes_the_picture_is_not_warned_of() {
    let sandbox = Sandbox::with(&FILES);
    for (command, flag) in [
        ("builtin:cube", "--fov 70"),
        ("builtin:cube --orthographic --eye 4,4,4", "--fov 70"),
        ("builtin:cube", "--edges outline"),
        ("builtin:cube", "--crease 100"),
        ("builtin:cube --mode edges", "--crease 100"),
        ("builtin:cube --mode edges", "--width 5"),
        ("builtin:cube --edges all", "--stroke red"),
        ("builtin:cube --mode points", "--point-size 7"),
        ("builtin:cube --azimuth 10", "--view top"),
        ("cloud.obj", "--point-size 7"),
        ("points.csv", "--colormap magma"),
        ("points.csv", "--color #ff000040"),
        ("points.csv", "--width 5"),
        ("lines.csv", "--width 5"),
        ("flat.toml", "--zoom 2"),
    ] {
        let (said, changes) = effect(&sandbox, command, flag);
        assert!(changes && !said.contains("no effect"), "{command} {flag}: {said}");
    }
}

#[test]
fn format_overrides_the_name_and_the_default_of_standard_output() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run("render builtin:cube --size 8 -o a.bmp", 0);
    for name in ["plain", "b.png"] {
        sandbox.run(&format!("render builtin:cube --size 8 --format bmp -o {name}"), 0);
        assert_eq!(sandbox.read(name), sandbox.read("a.bmp"));
    }
    let piped = sandbox.command("render builtin:cube --size 8 --format bmp -o -").output().unwrap();
    assert_eq!(piped.stdout, sandbox.read("a.bmp"));
    sandbox.run("plot x --size 90 --format JPEG -o plot", 0);
    assert!(sandbox.read("plot").starts_with(b"\xff\xd8"));
    assert_holds(&sandbox.run("render builtin:cube -o plain", 2), &["must end in"]);
}

#[test]
fn wildcards_are_expanded_unless_a_file_has_that_name() {
    let mesh = crate::sandbox::TRIANGLE.as_bytes();
    let sandbox =
        Sandbox::with(&[("in [1]/a.stl", mesh), ("in [1]/b.stl", mesh), ("in [1]/c.ply", b"")]);
    let arguments = ["render", "in [1]/*.stl", "--size", "8", "-o", "out/{name}.png"];
    assert!(crate::support::rastrum(sandbox.0.path(), &arguments).status.success());
    assert_eq!(sandbox.names("out"), ["a.png", "b.png"]);
    assert_holds(&sandbox.run("render none/*.stl -o a.png", 2), &["none/*.stl", "cannot read"]);
    #[cfg(unix)]
    {
        let sandbox = Sandbox::with(&[("?.stl", mesh), ("a.stl", b"")]);
        sandbox.run("render ?.stl --size 8 -o a.png", 0);
    }
}
