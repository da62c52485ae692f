//! An output goes exactly where its name says.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::process::{Command, Stdio};

use crate::sandbox::{Sandbox, TRIANGLE, assert_holds};

const CUBE: &str = "render builtin:cube --size 8";

#[test]
fn names_that_are_not_utf8_are_written_as_given() {
    let sandbox = Sandbox::with(&[]);
    let path = |name: &[u8]| sandbox.0.path().join(OsStr::from_bytes(name));
    fs::write(path(b"caf\xe9.stl"), TRIANGLE).unwrap();
    let cases: [(&str, &[u8], &[u8]); 4] = [
        ("", b"\xff.png", b"\xff.png"),
        ("", b"\xfe/{name}.png", b"\xfe/caf\xe9.png"),
        (" --turntable 2", b"\xfd/\xfc.png", b"\xfd/\xfc-0001.png"),
        (" --turntable 2", b"\xfb{frame}/{name}.png", b"\xfb0001/caf\xe9.png"),
    ];
    for (flags, output, written) in cases {
        let mut command = sandbox.command(&format!("render --size 8{flags}"));
        let ran = command.args([&b"caf\xe9.stl"[..], b"-o", output].map(OsStr::from_bytes));
        assert!(ran.output().unwrap().status.success() && path(written).is_file());
    }
}

#[test]
fn two_outputs_that_are_one_file_are_refused() {
    let sandbox = Sandbox::with(&[("sub/old.npy", b"old"), ("a.stl", TRIANGLE.as_bytes())]);
    let path = |name| sandbox.0.path().join(name);
    symlink("sub", path("soft")).unwrap();
    symlink("new.npy", path("dangling.npy")).unwrap();
    fs::hard_link(path("sub/old.npy"), path("hard.npy")).unwrap();
    let before = sandbox.names(".");
    for flags in [
        "--depth new.npy --ids sub/../new.npy -o a.png",
        "--depth soft/new.npy --ids sub/new.npy -o a.png",
        "--depth dangling.npy --ids new.npy -o a.png",
        "--depth hard.npy --ids sub/old.npy -o a.png",
        "--turntable 2 --depth d{frame}.npy --ids ./d{frame}.npy -o a.gif",
        "--depth {name}.npy --ids ./{name}.npy -o {name}.png",
    ] {
        assert_holds(&sandbox.run(&format!("render a.stl --size 8 {flags}"), 2), &["two outputs"]);
    }
    assert_eq!((sandbox.names("."), sandbox.read("hard.npy")), (before, b"old".into()));
}

#[test]
fn a_name_cannot_leave_its_folder() {
    let sandbox = Sandbox::with(&[("in/...stl", TRIANGLE.as_bytes())]);
    let said = sandbox.run("render in/...stl --size 8 -o out/{name}/a.png", 2);
    assert_holds(&said, &["would leave the output's folder"]);
    assert_eq!(sandbox.names("."), ["in"]);
}

#[test]
fn a_frame_s_number_goes_into_the_file_s_name_and_arrays_get_their_folders() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run(&format!("{CUBE} --turntable 2 --depth v1.2/depth -o v1.0/a.png"), 0);
    assert_eq!(sandbox.names("v1.0"), ["a-0000.png", "a-0001.png"]);
    assert_eq!(sandbox.names("v1.2"), ["depth-0000", "depth-0001"]);
    sandbox.run(&format!("{CUBE} --ids ids/{{name}}.npy -o {{name}}.png"), 0);
    assert_eq!(sandbox.names("ids"), ["cube.npy"]);
    let said = sandbox.run(&format!("{CUBE} --depth depth.png -o a.png"), 0);
    assert_holds(&said, &["depth.png: this is a NumPy array, not an image"]);
}

#[test]
fn a_missing_folder_is_found_before_drawing() {
    // Drawing this would be refused, with another status.
    let scene = b"shapes = [{ type = 'circle', center = [1, 1], radius = 1e300, transform = [{ scale = 1e300 }] }]";
    let sandbox = Sandbox::with(&[("a.toml", scene)]);
    sandbox.run("render a.toml -o a.jpg", 2);
    assert_holds(&sandbox.run("render a.toml -o none/a.jpg", 3), &["none/a.jpg", "its folder"]);
}

#[test]
fn a_dangling_link_is_followed_a_read_only_file_refused_and_an_owner_kept() {
    let sandbox = Sandbox::with(&[("locked.png", b"old"), ("theirs.png", b"old"), ("sub/a", b"")]);
    let path = |name| sandbox.0.path().join(name);
    symlink("../target.png", path("sub/link.png")).unwrap();
    sandbox.run(&format!("{CUBE} -o sub/link.png"), 0);
    assert!(path("sub/link.png").is_symlink() && sandbox.image("target.png").width() == 8);

    fs::set_permissions(path("locked.png"), PermissionsExt::from_mode(0o444)).unwrap();
    assert_holds(&sandbox.run(&format!("{CUBE} -o locked.png"), 3), &["read-only"]);
    assert_eq!(sandbox.read("locked.png"), b"old");

    // Only root can give a file away. For others, it stays their own.
    chown(path("theirs.png"), Some(1234), Some(5678)).ok();
    let owner = || path("theirs.png").metadata().map(|file| (file.uid(), file.gid())).unwrap();
    let before = owner();
    sandbox.run(&format!("{CUBE} -o theirs.png"), 0);
    assert_eq!((owner(), sandbox.read("theirs.png")), (before, sandbox.read("target.png")));
}

#[test]
fn a_fifo_that_is_closed_early_ends_quietly() {
    let sandbox = Sandbox::with(&[]);
    assert!(
        Command::new("mkfifo").arg("a.bmp").current_dir(&sandbox.0).status().unwrap().success()
    );
    let mut command = sandbox.command("render builtin:cube --aa 1 --size 400 -o a.bmp");
    let child = command.stderr(Stdio::piped()).spawn().unwrap();
    let mut start = [0; 2];
    File::open(sandbox.0.path().join("a.bmp")).unwrap().read_exact(&mut start).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((&start, output.status.code()), (b"BM", Some(0)));
    assert!(!String::from_utf8_lossy(&output.stderr).contains("error"));
}

#[test]
fn a_picture_that_memory_cannot_hold_is_refused() {
    let sandbox = Sandbox::with(&[]);
    for name in ["a.bmp", "a.jpg", "a.gif", "a.ppm"] {
        let line = format!("ulimit -v 2000000; exec \"$0\" render --size 25000 -o {name}");
        let mut shell = Command::new("sh");
        let output =
            shell.args(["-c", &line, env!("CARGO_BIN_EXE_rastrum")]).current_dir(&sandbox.0);
        let output = output.output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{name}");
        assert_holds(&String::from_utf8_lossy(&output.stderr), &["do not fit in memory"]);
    }
}

#[test]
fn dashes_that_memory_cannot_hold_are_refused() {
    let scene = br#"{"size": [1000000, 4], "shapes": [{"type": "line", "from": [0, 2],
        "to": [1e6, 2], "width": 3, "cap": "round", "dash": [0.05, 0.05]}]}"#;
    let sandbox = Sandbox::with(&[("a.json", scene)]);
    let line = "ulimit -v 2000000; exec \"$0\" render a.json --backend cpu -o a.png";
    let mut shell = Command::new("sh");
    let output = shell.args(["-c", line, env!("CARGO_BIN_EXE_rastrum")]).current_dir(&sandbox.0);
    let output = output.output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert_holds(&String::from_utf8_lossy(&output.stderr), &["a.json", "3200 MB", "fit in memory"]);
}
