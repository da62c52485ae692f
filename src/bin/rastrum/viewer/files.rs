//! Reading files, watching them and finding their neighbours.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, SystemTime};

use rastrum::glam::DVec3;
use rastrum::{Camera, Content, Result, Scene};

use super::dressing::Dressing;
use super::{Event, Events};
use crate::commands::info;
use crate::flags::scene::SceneOptions;
use crate::flags::values::Aa;
use crate::input;
use crate::terminal::bad;

const POLL: Duration = Duration::from_millis(150);
const LONGEST_FACT: usize = 80;

/// What the window knows of its open inputs. The render thread has their scene.
pub struct Document {
    /// Which load this came from. Later ones have higher tickets.
    pub ticket: u64,
    pub inputs: Vec<PathBuf>,
    pub summary: String,
    pub is_table: bool,
    /// Whether it is a figure, whose values the cursor can read. It is known once it is prepared.
    pub is_figure: bool,
    /// As a Logo drawing is, to the size of the picture.
    pub is_fitted_on_reading: bool,
    pub warnings: Vec<String>,
    pub files: Vec<PathBuf>,
    /// The size, camera and anti-aliasing that the inputs and the flags ask for.
    pub size: [u32; 2],
    pub home: Camera,
    pub aa: Aa,
    /// What the flags put on the scene.
    pub dressing: Dressing,
    /// A copy of the scene without that, to fit cameras to, if it has meshes.
    pub spatial: Option<Scene>,
    /// The middle of those, once it has been wanted.
    pub middle: Option<DVec3>,
}

pub fn read(
    ticket: u64,
    inputs: Vec<PathBuf>,
    options: &SceneOptions,
) -> Result<(Document, Scene)> {
    let input::Subject {
        scene, summary, format, is_table, mut warnings, idle_flags, files, ..
    } = input::load(&inputs, &options.get()?)?;
    // Later, the flags also hold what keys have chosen for other files.
    warnings.extend(idle_flags.into_iter().filter(|_| ticket == 1));
    let (size, home, aa, dressing) =
        (scene.size, scene.camera, Aa::of(&scene), Dressing::of(options));
    let mut spatial = scene.has_meshes().then(|| scene.clone());
    spatial.iter_mut().for_each(|scene| dressing.take_off(scene));
    let is_fitted_on_reading = format == "Logo" && can_reload(&inputs);
    Ok((
        Document {
            ticket,
            inputs,
            summary,
            is_table,
            is_figure: false,
            is_fitted_on_reading,
            warnings,
            files,
            size,
            home,
            aa,
            dressing,
            middle: None,
            spatial,
        },
        scene,
    ))
}

/// A folder stands for its first file. A mistyped name is better told in the terminal than in a window.
pub fn first_inputs(inputs: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let first = |input: PathBuf| match is_path(&input).then(|| fs::metadata(&input)) {
        Some(Err(error)) => Err(bad(format!("cannot read: {error}")).in_file(input.display())),
        Some(Ok(found)) if found.is_dir() => (listed(&input).min_by_key(|path| key(path)))
            .ok_or_else(|| {
                bad("the folder has no file of a known format").in_file(input.display())
            }),
        _ => Ok(input),
    };
    input::or_teapot(inputs).into_iter().map(first).collect()
}

/// A folder's files of known formats.
fn listed(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let is_known = |path: &PathBuf| {
        let extension = path.extension().unwrap_or_default();
        Content::extensions().any(|known| extension.eq_ignore_ascii_case(known)) && path.is_file()
    };
    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    entries.map(|entry| folder.join(entry.file_name())).filter(is_known)
}

fn key(path: &Path) -> (String, PathBuf) {
    (path.to_string_lossy().to_lowercase(), path.to_owned())
}

/// What `rastrum info` says of each of the first few inputs. They are read again, since most are never asked about.
pub fn facts(inputs: &[PathBuf], options: &SceneOptions) -> Vec<[String; 2]> {
    let of_input = |path: &PathBuf| {
        let read = || match can_reload(std::slice::from_ref(path)) {
            true => input::read(path, &options.get()?),
            false => Err(bad("a pipe cannot be read again")),
        };
        let rows = read().map_or_else(
            |error| vec![["error".into(), error.cause().into()]],
            |it| info::rows(&it),
        );
        [["file".into(), title(std::slice::from_ref(path))]].into_iter().chain(rows)
    };
    let short = |[name, value]: [String; 2]| match value.char_indices().nth(LONGEST_FACT) {
        Some((end, _)) => [name, format!("{}…", &value[..end])],
        None => [name, value],
    };
    inputs.iter().take(2).flat_map(of_input).map(short).collect()
}

fn is_path(input: &Path) -> bool {
    input != "-" && !input.to_string_lossy().starts_with("builtin:")
}

/// Whether reading the inputs again would work, as it would not from a pipe.
pub fn can_reload(inputs: &[PathBuf]) -> bool {
    inputs.iter().all(|input| input != "-" && (input.is_file() || !input.exists()))
}

/// The inputs' names without their folders.
pub fn title(inputs: &[PathBuf]) -> String {
    let first = input::name(inputs[0].file_name().map_or(&*inputs[0], Path::new));
    if inputs.len() == 1 { first } else { format!("{first} and {} more", inputs.len() - 1) }
}

/// The next file in `input`'s folder by name, or the previous one. The ends join.
pub fn neighbour(input: &Path, forward: bool) -> Option<PathBuf> {
    let folder = input.parent().filter(|_| is_path(input))?;
    let others = listed(folder).filter(|path| path != input);
    // Those past `input` come first, and then those before it.
    let ring = others.map(|path| (key(&path) < key(input), key(&path)));
    let (_, (_, path)) = if forward { ring.min() } else { ring.max() }?;
    Some(path)
}

/// A name in the working folder that no file has.
pub fn screenshot_name(input: &Path) -> PathBuf {
    let name = |number: u32| {
        let pattern = format!("{{name}}-{number}.png");
        crate::patterns::for_input(Path::new(&pattern), input).unwrap_or_default()
    };
    (1..).map(name).find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}

/// Starts a thread that watches the list of files it was sent last.
pub fn watch(events: Events) -> Sender<Vec<PathBuf>> {
    let (sender, lists) = mpsc::channel::<Vec<PathBuf>>();
    std::thread::spawn(move || {
        let (mut stamps, mut unsettled) = (HashMap::new(), false);
        loop {
            match lists.recv_timeout(POLL) {
                Err(RecvTimeoutError::Disconnected) => return,
                // A file keeps its old stamp, so that a save during a load is not missed.
                Ok(files) => {
                    stamps.retain(|file, _| files.contains(file));
                    for file in files {
                        stamps.entry(file).or_insert_with_key(|file| stamp(file));
                    }
                }
                Err(RecvTimeoutError::Timeout) => {
                    let mut changed = false;
                    for (file, old) in &mut stamps {
                        let new = stamp(file);
                        changed |= std::mem::replace(old, new) != new;
                    }
                    // Waiting for a quiet spell spares reading a file that is half written.
                    if std::mem::replace(&mut unsettled, changed) && !changed {
                        events.send(Event::Changed);
                    }
                }
            }
        }
    });
    sender
}

fn stamp(file: &Path) -> Option<(SystemTime, u64)> {
    let metadata = fs::metadata(file).ok().filter(fs::Metadata::is_file)?;
    Some((metadata.modified().ok()?, metadata.len()))
}
