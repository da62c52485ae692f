//! `render`, `diff`, `verify` and `adapters`, run as a user runs them.

use std::fs;

use rastrum::image::{self, AnimationDecoder};
use rastrum::{Color, Image};

use crate::sandbox::{Sandbox, TRIANGLE, assert_holds};

#[test]
fn render_says_in_one_line_what_it_did() {
    let sandbox = Sandbox::with(&[]);
    let said = sandbox.run("render --size 64x48 --backend cpu -o teapot.png", 0);
    assert_holds(
        &said,
        &["builtin:teapot", "6,320 triangles", "teapot.png", "64x48", "on cpu in "],
    );
    assert_eq!(said.lines().count(), 1);
    assert_ne!(sandbox.image("teapot.png").get_pixel(30, 26), Some(Color::WHITE));
}

#[test]
fn bad_input_is_named_and_leaves_the_old_output() {
    let cut = [&[0; 80][..], &[2, 0, 0, 0], &[0; 70]].concat();
    let not_a_number = TRIANGLE.replace("vertex 1", "vertex nan");
    let sandbox = Sandbox::with(&[
        ("old.png", b"old"),
        ("empty.stl", b""),
        ("cut.stl", &cut),
        ("nan.stl", not_a_number.as_bytes()),
        ("none.stl", b"solid a\nendsolid a\n"),
        ("flat.obj", b"v 0 0 0\nv 1 1 1\nv 2 2 2\nf 1 2 3\n"),
        ("none.toml", b"[[shapes]]\ntype = \"mesh\"\nsource = \"none.stl\"\n"),
        ("dot.toml", b"shapes = [{ type = 'points', points = [[1, 1]] }]"),
        ("zero.toml", b"size = [0, 10]\n"),
        ("key.toml", b"[[shapes]]\ntype = \"circle\"\ncenter = [1, 1]\nraduis = 3\n"),
    ]);
    for (arguments, parts) in [
        ("missing.stl", &["missing.stl", "cannot read"][..]),
        ("empty.stl", &["empty.stl", "empty"]),
        ("cut.stl", &["cut.stl", "byte "]),
        ("nan.stl", &["nan.stl", "line 5"]),
        ("none.stl", &["none.stl", "nothing to draw"]),
        ("flat.obj", &["flat.obj", "nothing to draw"]),
        ("none.toml", &["none.", "nothing to draw"]),
        ("zero.toml", &["zero.toml", "line 1"]),
        ("key.toml", &["key.toml", "line 4", "`radius`"]),
        ("--color bad", &["--color", "CSS"]),
        ("--zoom -1", &["--zoom", "above 0"]),
        ("--depth -", &[".npy"]),
        ("--size 0x10", &["--size", "zero"]),
        ("--size 9 --region 5,5,5,5", &["region", "9x9"]),
        ("--eye 1,1,1 --target 1,1,1", &["camera.eye"]),
        ("dot.toml --turntable 4 --view top", &["dot.toml", "needs a mesh"]),
        ("--turntable 4 --frames 3..9", &["--frames", "0..4"]),
    ] {
        assert_holds(&sandbox.run(&format!("render {arguments} -o old.png"), 2), parts);
        assert_eq!(sandbox.read("old.png"), b"old");
    }
    assert_holds(&sandbox.run("render -o picture.tiff", 2), &["picture.tiff", ".png"]);
    assert_holds(&sandbox.run("render --size 8 -o no/such/folder.png", 3), &["no/such/folder.png"]);
    assert_eq!(sandbox.names(".").len(), 10);
}

#[test]
fn a_blank_picture_gets_a_warning() {
    let sandbox = Sandbox::with(&[("mesh", TRIANGLE.as_bytes())]);
    assert_holds(
        &sandbox.run("render mesh --size 9 --view top --orthographic -o a.png", 0),
        &["warning: a.png"],
    );
}

#[test]
fn plots_and_logo_follow_the_size_and_background_flags() {
    let plot = "[[shapes]]\ntype = \"plot\"\nformulas = [\"x\"]\n";
    let dark = format!("size = [90, 60]\nbackground = \"black\"\n{plot}");
    let sandbox = Sandbox::with(&[
        ("flags.toml", plot.as_bytes()),
        ("own.toml", dark.as_bytes()),
        ("flags.logo", b"fd 9 rt 90 fd 9"),
        ("own.logo", b"setbg 0 fd 9 rt 90 fd 9"),
    ]);
    for kind in ["toml", "logo"] {
        sandbox
            .run(&format!("render flags.{kind} --size 90x60 --background black -o flags.png"), 0);
        assert!(
            !sandbox
                .run(&format!("render own.{kind} --size 90x60 -o own.png"), 0)
                .contains("warning")
        );
        assert_eq!(sandbox.image("flags.png"), sandbox.image("own.png"), "{kind}");
    }
}

#[test]
fn a_table_from_r_keeps_its_header_and_no_marked_row_vanishes() {
    let sandbox = Sandbox::with(&[
        ("clean.csv", b"a,b\n1,5\n2,7\n9,6\n"),
        ("r.tsv", b"\"a\" \"b\"\n\"1\" 1 5\n\"2\" 2 7\n\"3\" 9 6\n"),
        ("ids.csv", b"id,x,y\n#1,1,2\n#2,5,6\n#3,7,1O\n"),
    ]);
    sandbox.run("render clean.csv r.tsv --x a --y b --size 16 -o {name}.png", 0);
    assert_eq!(sandbox.image("r.png"), sandbox.image("clean.png"));
    assert_holds(&sandbox.run("render ids.csv --size 16 -o ids.png", 0), &["line 4", "skipped 1"]);
}

#[test]
fn every_format_holds_the_picture() {
    let sandbox = Sandbox::with(&[]);
    for extension in ["png", "webp", "bmp", "ppm", "jpg", "gif"] {
        sandbox.run(&format!("render builtin:cube --size 32 --aa 1 -o cube.{extension}"), 0);
    }
    for lossless in ["webp", "bmp", "ppm", "gif"] {
        assert_eq!(
            sandbox.image(&format!("cube.{lossless}")),
            sandbox.image("cube.png"),
            "{lossless}"
        );
    }
    assert!(sandbox.read("cube.ppm").starts_with(b"P6\n32 32\n255\n"));
    let [lossy, exact] =
        ["cube.jpg", "cube.png"].map(|name| sandbox.image(name).get_pixel(10, 20).unwrap());
    assert!(lossy.g.abs_diff(exact.g) < 8);
    sandbox.run("render builtin:cube --size 32 --background transparent -o clear.png", 0);
    assert_eq!(sandbox.image("clear.png").get_pixel(0, 0), Some(Color::TRANSPARENT));
}

#[test]
fn standard_input_and_output_work() {
    let sandbox = Sandbox::with(&[("mesh", TRIANGLE.as_bytes())]);
    sandbox.run("render mesh --size 16 --azimuth -30 --up -z -o file.png", 0);
    let mut piped = sandbox.command("render - --size 16 --azimuth -30 --up -z -o -");
    piped.stdin(fs::File::open(sandbox.0.path().join("mesh")).unwrap());
    assert_eq!(piped.output().unwrap().stdout, sandbox.read("file.png"));
}

#[test]
fn regions_tile_into_the_whole_picture_and_so_do_its_arrays() {
    let sandbox = Sandbox::with(&[]);
    let render = |name: &str, region: &str| {
        sandbox.run(&format!("render builtin:torus --edges outline --size 40x30 --region {region} --depth {name}-depth.npy --ids {name}-ids.npy -o {name}.png"), 0);
        let [depth, ids] = ["depth", "ids"]
            .map(|array| sandbox.read(&format!("{name}-{array}.npy")).split_off(128));
        [sandbox.image(&format!("{name}.png")).as_bytes().to_vec(), depth, ids]
    };
    let (whole, top, bottom) =
        (render("whole", "0,0,40,30"), render("top", "0,0,40,13"), render("bottom", "0,13,40,17"));
    for layer in 0..3 {
        assert!(whole[layer] == [&top[layer][..], &bottom[layer]].concat());
    }
    assert_eq!((&whole[1][..4], &whole[2][..4]), (&f32::INFINITY.to_le_bytes()[..], &[255; 4][..]));
    assert!(sandbox.read("top-ids.npy").starts_with(
        b"\x93NUMPY\x01\x00\x76\x00{'descr': '<i4', 'fortran_order': False, 'shape': (13, 40), }"
    ));
}

#[test]
fn a_batch_goes_on_past_a_bad_file_and_never_shares_a_name() {
    let mesh = TRIANGLE.as_bytes();
    let sandbox = Sandbox::with(&[
        ("a.stl", mesh),
        ("bad.stl", b"solid\nfacet"),
        ("c.v2.stl", mesh),
        ("other/A.stl", mesh),
    ]);
    let said =
        sandbox.run("render a.stl bad.stl c.v2.stl builtin:cube --size 8 -o thumbs/{name}.png", 2);
    assert_holds(&said, &["error: bad.stl", "3 of 4"]);
    assert_eq!(sandbox.names("thumbs"), ["a.png", "c.v2.png", "cube.png"]);
    assert_holds(
        &sandbox.run("render a.stl other/A.stl -o {name}.png", 2),
        &["a.stl", "other/A.stl"],
    );
    assert_holds(
        &sandbox.run("render a.stl builtin:cube --size 8 -o both.png", 0),
        &["2 meshes", "13 triangles"],
    );
}

#[test]
fn a_turntable_gives_the_same_frames_in_parts_and_as_a_gif() {
    let sandbox = Sandbox::with(&[]);
    let turn = "render builtin:tetrahedron --size 24 --aa 1 --turntable 4";
    sandbox.run(&format!("{turn} -o all/turn.png"), 0);
    sandbox.run(&format!("{turn} --frames 1..3 -o part/{{frame}}.png"), 0);
    sandbox.run(&format!("{turn} -o turn.gif"), 0);
    sandbox
        .run("render builtin:cube --size 8 --turntable 4000000000 --frames 7 -o one/{name}.png", 0);
    assert_eq!(sandbox.names("one"), ["cube-0000000007.png"]);
    assert_eq!(sandbox.names("part"), ["0001.png", "0002.png"]);
    let frames: Vec<Image> =
        sandbox.names("all").iter().map(|name| sandbox.image(&format!("all/{name}"))).collect();
    assert!(
        frames.len() == 4 && frames[0] != frames[1] && frames[2] == sandbox.image("part/0002.png")
    );
    let gif = image::codecs::gif::GifDecoder::new(std::io::Cursor::new(sandbox.read("turn.gif")))
        .unwrap();
    assert_eq!(
        Vec::from_iter(gif.into_frames().map(|frame| Image::from(frame.unwrap().into_buffer()))),
        frames
    );
}

#[test]
fn diff_counts_finds_and_draws_the_differences() {
    let sandbox = Sandbox::with(&[]);
    let mut image = Image::new(6, 4, Color::BLACK);
    image.save(sandbox.0.path().join("a.png")).unwrap();
    image.set_pixel(4, 1, Color::rgb(0, 0, 1));
    image.set_pixel(0, 3, Color::rgba(0, 0, 0, 254));
    image.save(sandbox.0.path().join("b.png")).unwrap();
    Image::new(6, 5, Color::BLACK).save(sandbox.0.path().join("tall.png")).unwrap();

    assert_holds(&sandbox.run("diff a.png a.png", 0), &["0 pixels differ"]);
    assert_holds(
        &sandbox.run("diff a.png b.png -o diff.png", 1),
        &["2 pixels differ", "(4, 1)", "#000001"],
    );
    let picture = sandbox.image("diff.png");
    let red: Vec<usize> =
        (0..24).filter(|&index| picture.pixels()[index] == Color::rgb(255, 0, 0)).collect();
    assert_eq!(red, [10, 18]);
    assert_holds(&sandbox.run("diff a.png tall.png", 1), &["6x4 and 6x5"]);
    for (name, width, height) in [("row.png", 300_000, 1), ("column.png", 1, 200_000)] {
        Image::new(width, height, Color::BLACK).save(sandbox.0.path().join(name)).unwrap();
    }
    assert_holds(&sandbox.run("diff row.png column.png", 1), &["499998 pixels differ", "(1, 0)"]);
    assert_holds(&sandbox.run("diff a.png missing.png", 2), &["missing.png"]);
}

#[test]
fn with_no_adapter_auto_still_draws_and_the_rest_say_so() {
    let sandbox = Sandbox::with(&[]);
    let run = |line: &str| {
        let output = sandbox.command(line).env("WGPU_BACKEND", "noop").output().unwrap();
        (
            output.status.code().unwrap(),
            String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
        )
    };
    for (line, status, part) in [
        ("render builtin:cube --size 8 -o a.png", 0, "on cpu"),
        ("render builtin:cube --size 8 --backend gpu -o b.png", 3, "no GPU adapter"),
        ("verify builtin:cube --size 8", 3, "no GPU was checked"),
        ("bench builtin:cube --size 8 --json", 0, "\"same_bytes\": true"),
        ("adapters --json", 0, "[]"),
    ] {
        let (code, text) = run(line);
        assert!(code == status && text.contains(part), "{line}: {code}, {text}");
    }
    assert_eq!(sandbox.names("."), ["a.png"]);
}
