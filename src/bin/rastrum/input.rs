//! From the inputs on a command line to a scene.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use rastrum::{Color, Data, Loaded, Mesh, Result, Scene, Shape};

use crate::data::{TableOptions, looks_like_table};
use crate::idle_flags::{self, Holds};
use crate::options::SceneOptions;
use crate::terminal::{self, bad, counted};
use crate::{logo, wildcards};

const TEAPOT: &str = "builtin:teapot";
const STANDARD_INPUT: &str = "standard input";
/// How much of an input is looked at to tell its kind.
const START_BYTES: u64 = 1 << 14;

/// Meshes that share a picture take these in turn, unless they have colours of their own.
const PALETTE: [Color; 6] = [
    Color::rgb(148, 178, 214),
    Color::rgb(226, 168, 112),
    Color::rgb(146, 196, 150),
    Color::rgb(214, 140, 146),
    Color::rgb(182, 160, 210),
    Color::rgb(214, 200, 128),
];

/// A scene made from inputs, with the flags applied.
pub struct Subject {
    pub scene: Scene,
    /// The inputs' names, for messages.
    pub name: String,
    /// What they hold, such as `6,320 triangles`.
    pub summary: String,
    pub warnings: Vec<String>,
    /// A warning for each flag that changes nothing.
    pub idle_flags: Vec<String>,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
}

/// What one input holds.
pub enum Content {
    Mesh(Loaded<Mesh>),
    Scene(Loaded<Scene>),
    Data(Loaded<Data>),
}

/// The inputs with their wildcards expanded, or the teapot if there are none.
pub fn or_teapot(inputs: &[PathBuf]) -> Vec<PathBuf> {
    if inputs.is_empty() { vec![TEAPOT.into()] } else { wildcards::expand(inputs) }
}

pub fn name(input: &Path) -> String {
    if input == "-" { STANDARD_INPUT.into() } else { input.display().to_string() }
}

/// Loads one input of any kind, or several meshes that share a picture.
pub fn load(inputs: &[PathBuf], options: &SceneOptions) -> Result<Subject> {
    let name = match inputs {
        [input] => name(input),
        _ => counted(inputs.len() as u64, "mesh"),
    };
    let mut scene = Scene::default();
    scene.aa = 2;
    let mut subject = Subject {
        scene,
        name,
        summary: String::new(),
        warnings: Vec::new(),
        idle_flags: Vec::new(),
        files: Vec::new(),
    };
    let (mut counts, mut holds) = ([0; 3], None);
    for (index, input) in inputs.iter().enumerate() {
        let refuse = |cause| Err(bad(cause).in_file(self::name(input)));
        let content = read(input, options)?;
        match content {
            Content::Mesh(loaded) => {
                let mesh = subject.take(loaded);
                if mesh.is_empty() {
                    return refuse("the mesh has nothing to draw");
                }
                let added = [mesh.triangles().len(), mesh.lines().len(), mesh.points().len()];
                counts = [0, 1, 2].map(|kind| counts[kind] + added[kind] as u64);
                let plain = !mesh.has_colors();
                let color = (plain && inputs.len() > 1).then(|| PALETTE[index % PALETTE.len()]);
                subject.scene.add(color.into_iter().fold(Shape::mesh(mesh), Shape::color));
            }
            _ if inputs.len() > 1 => {
                return refuse(
                    "only meshes can share a picture; put {name} in the output's name to draw each input alone",
                );
            }
            Content::Scene(loaded) => {
                holds =
                    Some(if loaded.format.contains("Logo") { Holds::Logo } else { Holds::Scene });
                subject.scene = subject.take(loaded);
                subject.summary = counted(subject.scene.shapes.len() as u64, "shape");
            }
            Content::Data(loaded) => {
                let data = options.data.apply(subject.take(loaded));
                subject.summary =
                    format!("{} as {}", counted(data.row_count(), "row"), data.kind());
                holds = Some(Holds::Table(data.kind()));
                subject.scene.aa = 1;
                subject.scene.add(Shape::data(data));
            }
        }
    }
    if subject.summary.is_empty() {
        let kinds =
            counts.into_iter().zip(["triangle", "line", "point"]).filter(|&(count, _)| count > 0);
        subject.summary =
            kinds.map(|(count, noun)| counted(count, noun)).collect::<Vec<_>>().join(", ");
    }
    options.apply(&mut subject.scene);
    let [faces, lines, points] = counts.map(|count| count > 0);
    let holds = holds.unwrap_or(Holds::Meshes { faces, lines, points });
    let idle = idle_flags::warnings(options, holds, &subject.scene);
    subject.idle_flags = idle.iter().map(|words| format!("{}: {words}", subject.name)).collect();
    Ok(subject)
}

impl Subject {
    pub fn warn(&self) {
        self.warnings.iter().chain(&self.idle_flags).for_each(terminal::warn);
    }

    fn take<T>(&mut self, loaded: Loaded<T>) -> T {
        self.warnings.extend(loaded.warnings);
        self.files.extend(loaded.files);
        loaded.value
    }
}

/// Reads an input, which is known by its content before its name.
pub fn read(input: &Path, options: &SceneOptions) -> Result<Content> {
    let (name, table, limits) = (name(input), &options.data.table, options.limits.get());
    if name.starts_with("builtin:") {
        return Mesh::open_within(input, limits).map(Content::Mesh);
    }
    let cannot_read = |error: io::Error| bad(format!("cannot read: {error}")).in_file(&name);
    let mut source: Box<dyn Read> = match input == "-" {
        true => Box::new(io::stdin()),
        false => Box::new(File::open(input).map_err(cannot_read)?),
    };
    let mut start = Vec::new();
    source.by_ref().take(START_BYTES).read_to_end(&mut start).map_err(cannot_read)?;
    let extension = input.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let text = ascii(&start);
    let is_logo = logo::is_program(&extension, &text) && *table == TableOptions::default();
    let is_scene = looks_like_scene(&text);
    let is_data = match &*extension {
        "csv" | "tsv" => true,
        "stl" | "obj" | "ply" | "toml" | "json" => false,
        _ if *table != TableOptions::default() => true,
        "" | "txt" | "dat" | "tab" => !is_scene && looks_like_table(&text),
        _ => false,
    };
    // A pipe cannot be opened again, so what was taken from it goes back in front.
    if input == "-" || !input.is_file() {
        let source = Cursor::new(start).chain(source);
        return match is_scene {
            _ if is_logo => {
                Scene::read_logo(source, &name, &logo::options(options)).map(Content::Scene)
            }
            _ if is_data => Data::read(source, &name, &table.csv(limits)).map(Content::Data),
            true => Scene::read_within(source, &name, limits).map(Content::Scene),
            false => Mesh::read_within(source, &name, limits).map(Content::Mesh),
        };
    }
    let scene = || Scene::open_within(input, limits).map(Content::Scene);
    let mesh = || Mesh::open_within(input, limits).map(Content::Mesh);
    match (is_scene, matches!(&*extension, "toml" | "json")) {
        _ if is_logo => Scene::open_logo(input, &logo::options(options)).map(Content::Scene),
        _ if is_data => Data::open(input, &table.csv(limits)).map(Content::Data),
        (true, true) => scene(),
        (false, false) => mesh(),
        // When content and name disagree and neither works, the name says which error helps.
        (true, false) if matches!(&*extension, "stl" | "obj" | "ply") => {
            scene().or_else(|_| mesh())
        }
        (true, false) => scene(),
        (false, true) => mesh().or_else(|_| scene()),
    }
}

/// Keeping only ASCII is decoding enough, for a byte order mark and UTF-16 too.
fn ascii(start: &[u8]) -> String {
    let is_utf16 = start.starts_with(b"\xff\xfe") || start.starts_with(b"\xfe\xff");
    let kept = start.iter().filter(|&&byte| byte.is_ascii() && (byte > 0 || !is_utf16));
    kept.map(|&byte| char::from(byte)).collect()
}

/// Whether the first line that says anything opens a table or sets a key.
fn looks_like_scene(text: &str) -> bool {
    let mut lines = text.split(['\n', '\r']).map(str::trim);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or_default();
    let is_key = |key: &str| {
        key.trim().chars().all(|letter| letter.is_ascii_alphanumeric() || "_-.\"$".contains(letter))
    };
    let is_gltf = text.contains("\"asset\"");
    !text.contains('\0')
        && !is_gltf
        && (first.starts_with(['{', '['])
            || first.split_once('=').is_some_and(|(key, _)| is_key(key)))
}
