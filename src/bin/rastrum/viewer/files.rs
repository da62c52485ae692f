//! Reading files, watching them and finding their neighbours.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, SystemTime};

use rastrum::{Camera, Content, Mode, Result, Scene};

use super::{Event, Events};
use crate::flags::scene::SceneOptions;
use crate::flags::values::Aa;
use crate::input;
use crate::terminal::bad;

const POLL: Duration = Duration::from_millis(150);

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
    /// The mode that the flags put on the scene.
    pub mode: Option<Mode>,
    /// A copy of the scene to fit cameras to, if it has meshes.
    pub spatial: Option<Scene>,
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
    let (size, home, aa, mode) = (scene.size, scene.camera, Aa::of(&scene), options.style.mode);
    let spatial = scene.has_meshes().then(|| scene.clone());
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
            mode,
            spatial,
        },
        scene,
    ))
}

/// A mistyped name is better told in the terminal than in a window.
pub fn check_exist(inputs: &[PathBuf]) -> Result<()> {
    inputs.iter().filter(|input| is_path(input)).try_for_each(|input| {
        let cannot_read = |error| bad(format!("cannot read: {error}")).in_file(input.display());
        fs::metadata(input).map(drop).map_err(cannot_read)
    })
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
    let entries = fs::read_dir(Path::new(".").join(folder)).ok()?.flatten();
    let is_known = |path: &PathBuf| {
        let extension = path.extension().unwrap_or_default();
        Content::extensions().any(|known| extension.eq_ignore_ascii_case(known)) && path.is_file()
    };
    let key = |path: &Path| (path.to_string_lossy().to_lowercase(), path.to_owned());
    let others = entries.map(|entry| folder.join(entry.file_name())).filter(|path| path != input);
    // Those past `input` come first, and then those before it.
    let ring = others.filter(is_known).map(|path| (key(&path) < key(input), key(&path)));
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
