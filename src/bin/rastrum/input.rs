//! From the inputs on a command line to a scene.

use std::path::{Path, PathBuf};

use rastrum::{Content, Input, Loaded, OpenOptions, Result, Scene};

use crate::terminal::{self, bad, counted};
use crate::wildcards;

const TEAPOT: &str = "builtin:teapot";
/// Of a table in several files. The first of them would otherwise fill the memory for rows, to little gain.
const MOST_KEPT_BYTES: u64 = 1 << 28;
const STANDARD_INPUT: &str = "standard input";

/// A scene made from inputs, with the flags applied.
#[cfg_attr(not(feature = "viewer"), expect(dead_code, reason = "the viewer reads some fields"))]
pub struct Subject {
    pub scene: Scene,
    /// The inputs' names, for messages.
    pub name: String,
    /// What they hold, such as `6,320 triangles`.
    pub summary: String,
    /// That of the first.
    pub format: &'static str,
    pub is_table: bool,
    pub warnings: Vec<String>,
    /// A warning for each flag that changes nothing.
    pub idle_flags: Vec<String>,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
}

/// The inputs with their wildcards expanded, or the teapot if there are none.
pub fn or_teapot(inputs: &[PathBuf]) -> Vec<PathBuf> {
    if inputs.is_empty() { vec![TEAPOT.into()] } else { wildcards::expand(inputs) }
}

pub fn name(input: &Path) -> String {
    if input == "-" { STANDARD_INPUT.into() } else { input.display().to_string() }
}

pub fn read(input: &Path, options: &OpenOptions) -> Result<Loaded<Content>> {
    match input == "-" {
        true => Content::open(Input::bytes(std::io::stdin(), STANDARD_INPUT), options),
        false => Content::open(input, options),
    }
}

/// Loads one input of any kind, or several meshes or tables that share a picture.
pub fn load(inputs: &[PathBuf], options: &OpenOptions) -> Result<Subject> {
    let bytes: u64 = inputs.iter().filter_map(|input| Some(input.metadata().ok()?.len())).sum();
    let mut options = options.clone();
    options.table.streams = inputs.len() > 1 && bytes > MOST_KEPT_BYTES;
    let options = &options;
    let read = |input: &PathBuf| match read(input, options)? {
        loaded if inputs.len() == 1 || !matches!(loaded.value, Content::Scene(_)) => Ok(loaded),
        _ => {
            let advice = "put {name} in the output's name to draw each input alone";
            Err(bad(format!("only meshes can share a picture, or only tables; {advice}"))
                .in_file(name(input)))
        }
    };
    let contents = inputs.iter().map(read).collect::<Result<Vec<_>>>()?;
    let is_table = contents.iter().any(|loaded| matches!(loaded.value, Content::Data(_)));
    let name = match inputs {
        [input] => name(input),
        _ => counted(inputs.len() as u64, if is_table { "table" } else { "mesh" }),
    };
    let (summary, own) = (summary(&contents), contents.iter().map(|it| it.warnings.len()).sum());
    let Loaded { value: scene, format, mut warnings, files, .. } =
        Scene::compose(contents, options)?;
    let idle_flags = warnings.split_off(own);
    Ok(Subject { scene, name, summary, format, is_table, warnings, idle_flags, files })
}

fn summary(contents: &[Loaded<Content>]) -> String {
    let mut counts = [0; 3];
    for loaded in contents {
        match &loaded.value {
            Content::Mesh(mesh) => {
                let added = [mesh.triangles().len(), mesh.lines().len(), mesh.points().len()];
                counts = [0, 1, 2].map(|kind| counts[kind] + added[kind] as u64);
            }
            Content::Data(data) if loaded.format != "GeoJSON" => {
                let rows = |it: &Loaded<Content>| {
                    if let Content::Data(data) = &it.value { data.row_count() } else { 0 }
                };
                return format!(
                    "{} as {}",
                    counted(contents.iter().map(rows).sum(), "row"),
                    data.kind()
                );
            }
            Content::Scene(scene) if loaded.format != "SVG" => {
                return counted(scene.shapes.len() as u64, "shape");
            }
            _ => return loaded.format.into(),
        }
    }
    let kinds =
        counts.into_iter().zip(["triangle", "line", "point"]).filter(|&(count, _)| count > 0);
    kinds.map(|(count, noun)| counted(count, noun)).collect::<Vec<_>>().join(", ")
}

impl Subject {
    pub fn warn(&self) {
        self.warnings.iter().chain(&self.idle_flags).for_each(terminal::warn);
    }
}
