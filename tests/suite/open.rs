//! `rastrum::open`, and the files that files name.

use rastrum::{Content, Input, Mode, OpenOptions, Resolver, Scene, View};

use crate::sandbox::{Sandbox, TRIANGLE, assert_holds};
use crate::support::draw;

const OBJ: &[u8] = b"mtllib Paint.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
const MTL: &[u8] = b"newmtl red\nKd 1 0 0\n";

fn small() -> OpenOptions {
    let mut options = OpenOptions::default();
    options.size = Some([48, 40]);
    options
}

fn scene_of(kind: &str, name: &str) -> Vec<u8> {
    let key = if kind == "text" { "text = 'A', position = [9, 30], font" } else { "source" };
    format!("shapes = [{{ type = '{kind}', {key} = '{name}' }}]").into()
}

#[test]
fn a_path_and_its_bytes_give_what_the_command_draws() {
    let files: [(&str, &[u8], &str); 5] = [
        ("a.stl", TRIANGLE.as_bytes(), "text STL"),
        ("a.csv", b"x,y\n1,2\n3,5\n3,5\n", "CSV"),
        ("a.logo", b"repeat 5 [fd 9 rt 144]", "Logo"),
        ("a.toml", b"shapes = [{ type = 'sphere', radius = 1 }]", "TOML"),
        ("a.json", br#"{"shapes": [{"type": "circle", "center": [9, 9], "radius": 7}]}"#, "JSON"),
    ];
    for (name, bytes, format) in files {
        let sandbox = Sandbox::with(&[(name, bytes)]);
        sandbox.run(&format!("render {name} --size 48x40 --color red -o a.png"), 0);
        let mut options = small();
        options.color = Some("red".parse().unwrap());
        let path = sandbox.0.path().join(name);
        for input in [Input::from(&path), Input::bytes(bytes, name), Input::bytes(bytes, "upload")]
        {
            let loaded = rastrum::open(input, &options).unwrap();
            assert!(loaded.format.contains(format), "{name} is {}", loaded.format);
            assert!(draw(&loaded.value) == sandbox.image("a.png"), "{name}");
        }
    }
}

#[test]
fn several_meshes_are_composed_as_the_command_does() {
    let (sandbox, mut options) = (Sandbox::with(&[]), small());
    sandbox
        .run("render builtin:cube builtin:torus --size 48x40 --view top --mode flat -o a.png", 0);
    (options.view, options.mode, options.width) = (Some(View::Top), Some(Mode::Flat), Some(3.0));
    let open = |name| Content::open(name, &options).unwrap();
    let loaded = Scene::compose(["builtin:cube", "builtin:torus"].map(open), &options).unwrap();
    assert!(draw(&loaded.value) == sandbox.image("a.png"));
    assert_eq!(loaded.warnings, ["2 meshes: --width has no effect where no line or edge is drawn"]);

    let table = Content::open(Input::bytes(&b"1,2\n3,4\n"[..], "table"), &options).unwrap();
    let error = Scene::compose([open("builtin:cube"), table], &options).unwrap_err();
    assert_eq!(error.to_string(), "table: only meshes can share a picture, or only tables");
}

#[test]
fn named_files_are_served_from_memory_and_from_nowhere_else() {
    let font =
        std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/font/RastrumSans.ttf")).unwrap();
    let files: [(&str, &[u8]); 4] = [
        ("parts/a.obj", OBJ),
        ("parts/paint.mtl", MTL),
        ("a.csv", b"1,2\n3,4\n"),
        ("a.ttf", &font),
    ];
    let (sandbox, mut options) = (Sandbox::with(&files), small());
    options.resolver = Resolver::memory(files);
    for (kind, name) in [("mesh", "./parts/../parts/a.obj"), ("data", "a.csv"), ("text", "a.ttf")] {
        let path = sandbox.0.path().join("scene.toml");
        std::fs::write(&path, scene_of(kind, name)).unwrap();
        let served =
            rastrum::open(Input::bytes(&scene_of(kind, name)[..], "it"), &options).unwrap();
        assert_eq!((served.warnings, served.files), (Vec::new(), Vec::new()));
        assert!(draw(&served.value) == draw(&rastrum::open(path, &small()).unwrap().value));
    }
    let real = scene_of("mesh", &sandbox.0.path().join("parts/a.obj").to_string_lossy());
    let error = rastrum::open(Input::bytes(&real[..], "it"), &options).unwrap_err();
    assert_holds(&error.to_string(), &["a.obj: cannot read"]);
}

#[test]
#[cfg(unix)]
fn a_confined_input_names_nothing_outside_its_folder() {
    let sandbox = Sandbox::with(&[
        ("in/a.obj", OBJ),
        ("in/Paint.mtl", MTL),
        ("in/far.obj", &[b"mtllib ../out/far.mtl\n", &OBJ[17..]].concat()),
        ("inn/a.obj", OBJ),
        ("out/a.obj", OBJ),
        ("out/far.mtl", MTL),
        ("in/moved.obj", &[b"mtllib ../gone/Paint.mtl\n", &OBJ[17..]].concat()),
    ]);
    let path = |name| sandbox.0.path().join(name);
    std::os::unix::fs::symlink("../out", path("in/link")).unwrap();
    std::os::unix::fs::symlink("../out/none", path("in/dangling")).unwrap();
    let run = |kind, name: &str, status| {
        std::fs::write(path("in/scene.toml"), scene_of(kind, name)).unwrap();
        sandbox.run("render in/scene.toml --confine in --size 8 -o a.png", status)
    };
    for name in ["a.obj", "../in/a.obj", "moved.obj", "builtin:cube"] {
        assert!(!run("mesh", name, 0).contains("warning"), "{name}");
    }
    let absolute = path("out/a.obj").display().to_string();
    for name in ["../out/a.obj", "../out/none", "../inn/a.obj", "link/a.obj", "dangling", &absolute]
    {
        for kind in ["mesh", "data", "text"] {
            assert_holds(&run(kind, name, 2), &["scene.toml", "this is outside in"]);
        }
    }
    assert_holds(&sandbox.run("info in/a.obj --confine none", 2), &["not a folder"]);
    assert_holds(&run("mesh", "none.obj", 2), &["cannot read"]);
    assert_holds(&run("mesh", "far.obj", 0), &["not found inside in", "its colours are ignored"]);

    let mut options = small();
    options.resolver = Resolver::confined(path("in"));
    let loaded = rastrum::open(Input::bytes(OBJ, "upload"), &options).unwrap();
    assert_eq!((loaded.warnings, loaded.files), (Vec::new(), vec![path("in/Paint.mtl")]));
}

#[test]
fn a_table_s_header_does_not_make_it_another_format() {
    for header in
        ["Run\tTime [s]", "px py", "Left\u{a0}(mm);Top", "Solid\u{a0}mass,y", "[mm],\"asset\""]
    {
        let delimiter = header.chars().find(|letter| "\t ;,".contains(*letter)).unwrap();
        let text = format!("{header}\n1{delimiter}2\n2{delimiter}5\n");
        let loaded = Content::open(Input::bytes(text.as_bytes(), "a.txt"), &small()).unwrap();
        assert!(matches!(loaded.value, Content::Data(data) if data.row_count() == 2), "{header}");
    }
}

#[test]
fn utf16_may_end_in_a_newline_that_a_shell_appended() {
    for text in [TRIANGLE, "x,y\n1,2\n3,5\n", "fd 9\n", "size = [9, 9]\n"] {
        let wide =
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
        let open = |bytes: &[u8]| rastrum::open(Input::bytes(bytes, "a"), &small()).unwrap();
        let appended = open(&[&wide[..], b"\n"].concat());
        assert!(
            appended.warnings.is_empty()
                && draw(&appended.value) == draw(&open(text.as_bytes()).value)
        );
    }
}
