//! An output is whole or absent, and never takes an input's place.

use std::fs::{self, File};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Stdio};

use crate::sandbox::{Sandbox, TRIANGLE, assert_holds};

#[test]
fn a_write_that_fails_leaves_the_old_file_and_nothing_else() {
    let names = ["old.bmp", "old.gif", "old.npy", "old.png"];
    let sandbox = Sandbox::with(&names.map(|name| (name, &b"old"[..])));
    for flags in ["-o old.png", "-o old.bmp", "--turntable 3 -o old.gif", "--ids old.npy -o a.png"]
    {
        // With the signal ignored, a write past the first block fails as on a full disk.
        let line =
            format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" render builtin:cube --size 99 {flags}");
        let mut shell = Command::new("sh");
        let output =
            shell.args(["-c", &line, env!("CARGO_BIN_EXE_rastrum")]).current_dir(&sandbox.0);
        let output = output.output().unwrap();
        assert_eq!(output.status.code(), Some(3), "{flags}");
        assert_holds(&String::from_utf8_lossy(&output.stderr), &["error: old.", "cannot write"]);
    }
    assert_eq!(sandbox.names("."), names);
    assert!(names.iter().all(|name| sandbox.read(name) == b"old"));

    let full = File::create("/dev/full").unwrap();
    let output =
        sandbox.command("render builtin:cube --size 8 -o -").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(3));
}

#[test]
fn a_signal_leaves_the_old_file_and_nothing_else() {
    for signal in ["INT", "TERM", "KILL"] {
        let sandbox = Sandbox::with(&[("old.png", b"old")]);
        let folder = sandbox.0.path().canonicalize().unwrap();
        let mut child =
            sandbox.command("render builtin:cube --size 60000 -o old.png").spawn().unwrap();
        let is_writing = |process: u32| {
            let files = fs::read_dir(format!("/proc/{process}/fd")).into_iter().flatten().flatten();
            files.flat_map(|file| file.path().read_link()).any(|path| path.starts_with(&folder))
        };
        while !is_writing(child.id()) {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::yield_now();
        }
        let line = format!("kill -s {signal} {}", child.id());
        assert!(Command::new("sh").args(["-c", &line]).status().unwrap().success());
        // A job that a script starts in the background inherits an ignored SIGINT.
        child.kill().unwrap();
        assert_eq!(child.wait().unwrap().code(), None);
        assert_eq!(
            (sandbox.names("."), sandbox.read("old.png")),
            (vec!["old.png".into()], b"old".into())
        );
    }
}

#[test]
fn a_replaced_file_keeps_its_permissions_and_its_link() {
    let sandbox = Sandbox::with(&[("real/old.png", b"old"), ("plain", b"")]);
    let path = |name| sandbox.0.path().join(name);
    let mode = |name| path(name).metadata().unwrap().permissions().mode() & 0o777;
    fs::set_permissions(path("real/old.png"), PermissionsExt::from_mode(0o604)).unwrap();
    symlink("real/old.png", path("link.png")).unwrap();
    sandbox.run("render builtin:cube --size 8 -o link.png", 0);
    sandbox.run("render builtin:cube --size 8 -o new.png", 0);
    assert!(
        path("link.png").is_symlink() && sandbox.read("real/old.png") == sandbox.read("new.png")
    );
    assert_eq!([mode("real/old.png"), mode("new.png")], [0o604, mode("plain")]);
}

#[test]
fn a_closed_pipe_is_quiet() {
    let sandbox = Sandbox::with(&[]);
    for line in [
        "info builtin:cube",
        "info builtin:teapot --table facets",
        "plot x --size 90 --aa 1 -o -",
        "trace line 0,0 9,4",
        "matrix --scale 2",
        "completions bash",
        "man",
        "render --help",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let closed = sandbox.command(line).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((closed.status.code(), closed.stderr), (Some(0), Vec::new()), "{line}");
    }
}

#[test]
fn an_input_is_never_overwritten() {
    let scene = |source: &str| format!("shapes = [{{ type = 'mesh', source = '{source}' }}]");
    let (names_mesh, names_frame) = (scene("mesh.png"), scene("turn-0001.npy"));
    let files = [
        ("mesh.png", TRIANGLE),
        ("mesh.stl", TRIANGLE),
        ("turn-0001.npy", TRIANGLE),
        ("scene.toml", &names_mesh),
        ("frame.toml", &names_frame),
        ("part.obj", "mtllib paint.png\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"),
        ("paint.png", "newmtl red\n"),
        ("logo.png", "fd 9"),
    ];
    let sandbox = Sandbox::with(&files.map(|(name, text)| (name, text.as_bytes())));
    let path = |name| sandbox.0.path().join(name);
    symlink("mesh.png", path("soft.png")).unwrap();
    symlink(".", path("here")).unwrap();
    fs::hard_link(path("mesh.png"), path("hard.png")).unwrap();
    for line in [
        "mesh.png -o ./mesh.png",
        "mesh.png -o soft.png",
        "soft.png -o here/mesh.png",
        "mesh.png -o hard.png",
        "mesh.png --depth mesh.png -o other.png",
        "logo.png -o logo.png",
        "part.obj -o paint.png",
        "scene.toml -o mesh.png",
        "mesh.png -o {name}.png",
        "mesh.stl scene.toml -o {name}.png",
        "frame.toml --turntable 2 --ids turn.npy -o turn.gif",
    ] {
        assert_holds(&sandbox.run(&format!("render --size 8 {line}"), 2), &["this is an input"]);
    }
    let mut piped = sandbox.command("render - --size 8 -o mesh.png");
    let output = piped.stdin(File::open(path("mesh.png")).unwrap()).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(files.iter().all(|(name, text)| sandbox.read(name) == text.as_bytes()));

    sandbox.run("diff scene.png scene.png -o here/scene.png", 2);
    assert_holds(&sandbox.run("render --ids ./a.png -o a.png", 2), &["two outputs"]);
}

#[test]
fn a_size_that_the_format_cannot_hold_is_refused_before_drawing() {
    let sandbox = Sandbox::with(&[]);
    for (name, longest) in [("a.webp", 16_384), ("a.jpg", 65_535), ("a.gif", 65_535)] {
        let line = |width| format!("render builtin:cube --aa 1 --size {width}x1 -o {name}");
        sandbox.run(&line(longest), 0);
        assert_holds(&sandbox.run(&line(longest + 1), 2), &[name, "write a PNG"]);
    }
}

#[test]
fn names_and_text_from_files_are_printed_as_plain_text() {
    const EVIL: &str = "\u{1b}[2J\u{9b}\u{7}\u{202e}";
    let escaped = r"\u001b[2J\u009b\u0007\u202e";
    let files = [
        (format!("{EVIL}.stl"), TRIANGLE.to_owned()),
        ("a.obj".into(), format!("v 0 0 0\n\u{9b}\u{202e} 1\nmtllib {EVIL}\n")),
        ("a.csv".into(), format!("a{EVIL},b\n1,2\n3,4\n5,6{EVIL}\n7,8\n")),
        ("a.logo".into(), format!("print \"|{EVIL}| fd 1")),
        ("key.json".into(), format!("{{\"{escaped}\": 1}}")),
        (
            "path.json".into(),
            format!(r#"{{"shapes": [{{"type": "mesh", "source": "{escaped}"}}]}}"#),
        ),
    ];
    let sandbox = Sandbox::with(&files.each_ref().map(|(name, text)| (&name[..], text.as_bytes())));
    let mut lines = vec![format!("render --{EVIL}")];
    for (name, _) in &files {
        lines.push(format!("render {name} --size 8 -o a.png"));
        lines.extend((!name.ends_with("stl")).then(|| format!("info {name} --json")));
    }
    for line in lines {
        let output = sandbox.command(&line).env("CLICOLOR_FORCE", "1").output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        let is_raw =
            ["\u{1b}[2J", "\u{9b}", "\u{7}", "\u{202e}", "\\u00"].map(|raw| text.contains(raw));
        assert!(is_raw == [false; 5] && text.contains('\u{fffd}'), "{line:?}: {text:?}");
    }
}
