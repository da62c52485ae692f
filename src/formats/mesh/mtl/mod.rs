//! An OBJ's material libraries. Trouble with them is never an error.

mod apply;
mod entry;
mod images;
mod map;
mod surface;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::Context;
use super::named::{absence, locate};
use super::scanner::{Scanner, Words, keyword, number, quoted, without_comment};
use crate::color::Color;
use crate::error::Result;
use crate::formats::source::unreadable;
use crate::formats::text::{decode, utf8_reader};
use crate::limits::Limit;
use crate::scene::mesh::Mesh;
use crate::scene::style::Look;
use entry::Entry;

const MOST_LIBRARIES: usize = 1000;

#[derive(Default)]
pub(super) struct Materials {
    libraries: Vec<String>,
    /// Those that have been tried.
    paths: Vec<PathBuf>,
    /// Whether a library could not be read, which explains any material that is missing.
    incomplete: bool,
    /// Whether they have textures or transparency, which the classic look cannot show.
    needs_studio: bool,
    defined: Vec<Entry>,
    /// Places in `defined`, under each of a name's [`spellings`].
    by_name: [HashMap<String, usize>; 2],
    /// Each `usemtl`: the first face, line and point that it applies to, and the name.
    switches: Vec<([usize; 3], Vec<u8>)>,
}

/// A name as written, and then loosely: `Material #2` is a name, but `Red # shiny` has a comment.
fn spellings(name: &[u8]) -> [String; 2] {
    let loose = decode(without_comment(name).trim_ascii().into());
    [decode(name.into()), unescaped(&loose).to_lowercase()]
}

/// Some writers put a backslash before each space in a name.
fn unescaped(name: &str) -> String {
    name.replace("\\ ", " ")
}

/// The names in a list, which are parted by the spaces that no backslash comes before.
fn listed(names: &[u8]) -> impl Iterator<Item = &[u8]> {
    let runs = names.chunk_by(|&byte, &next| byte == b'\\' || next > b' ');
    runs.map(<[u8]>::trim_ascii).filter(|name| !name.is_empty())
}

impl Materials {
    pub(super) fn switch(&mut self, name: &[u8], next: [usize; 3]) {
        self.switches.pop_if(|(first, _)| *first == next);
        self.switches.push((next, name.into()));
    }

    /// Reads what an `mtllib` names: one file, whose name may hold spaces, or several.
    pub(super) fn add_library(&mut self, names: &[u8], context: &mut Context) {
        let (whole, bare) = (decode(names.into()), without_comment(names).trim_ascii());
        if bare.is_empty() || self.libraries.contains(&whole) {
            return;
        }
        if self.libraries.len() + Words(bare).count() > MOST_LIBRARIES {
            return context.warn(format_args!("only {MOST_LIBRARIES} material libraries are read"));
        }
        let (folder, resolver) = (context.folder.clone(), context.resolver);
        let find = |name: &[u8]| {
            let (folder, name) = (folder.as_ref()?, decode(name.into()));
            let name = name.trim_matches('"');
            locate(resolver, folder, name).or_else(|| locate(resolver, folder, &unescaped(name)))
        };
        let mut wanted = vec![(bare, find(names).or_else(|| find(bare)))];
        if wanted[0].1.is_none() && listed(bare).all(|name| name.contains(&b'.')) {
            wanted = listed(bare).map(|name| (name, find(name))).collect();
        }
        for (name, path) in wanted {
            self.libraries.push(whole.clone());
            let trouble = match path {
                Some(path) if context.files.contains(&path) || self.paths.contains(&path) => {
                    continue;
                }
                Some(path) => match self.read(&path, context) {
                    Ok(()) => continue,
                    Err(error) => format!("is not usable ({error})"),
                },
                None => absence(resolver, folder.as_deref()),
            };
            self.incomplete = true;
            let name = quoted(name);
            context.warn(format_args!(
                "the material library {name} {trouble}; its colours are ignored"
            ));
        }
    }

    fn read(&mut self, path: &Path, context: &mut Context) -> Result<()> {
        self.paths.push(path.into());
        let mut source =
            context.resolver.open(path).map_err(|error| error.reworded(error.cause()))?;
        context.files.extend(source.path.clone());
        let (length, file) = (source.length, source.bytes(&context.limits, Limit::FileBytes)?);
        // Some special files pass for empty ones, and never end.
        let text = utf8_reader(file.take(length.unwrap_or(0))).map_err(unreadable)?;
        let mut scanner = Scanner::new(text, context.limits);
        let folder = path.parent().unwrap_or(Path::new(""));
        while let Some(line) = scanner.line()? {
            let (mut words, mut space) = (Words(line), [0; 24]);
            let written = words.next().unwrap_or_default();
            let lower = keyword(written, &mut space);
            self.needs_studio |= needs_studio(lower, words.clone(), !self.defined.is_empty());
            match (lower, self.defined.last_mut()) {
                (b"newmtl", _) => {
                    for (map, name) in self.by_name.iter_mut().zip(spellings(words.0.trim_ascii()))
                    {
                        map.entry(name).or_insert(self.defined.len());
                    }
                    self.defined.push(Entry::default());
                }
                (b"kd", Some(entry)) => {
                    entry.diffuse = entry::color(Words(without_comment(words.0)));
                    if entry.diffuse.is_none() {
                        let (path, place) = (path.display(), scanner.line_place());
                        context.warn(format_args!(
                            "{path}: {place}: a `Kd` that is not RGB is ignored"
                        ));
                    }
                }
                (_, Some(entry)) => entry.read(lower, written, words, folder),
                (_, None) => {}
            }
        }
        Ok(())
    }

    fn find(&self, name: &[u8]) -> Option<usize> {
        self.by_name.iter().zip(spellings(name)).find_map(|(map, name)| map.get(&name)).copied()
    }

    /// Gives the mesh, which has its texture coordinates, what its colours do not tell.
    pub(super) fn apply(&self, mesh: &mut Mesh, context: &mut Context) {
        let runs = self.switches.iter().map(|([face, ..], name)| (*face, self.find(name)));
        apply::apply(&self.defined, runs, mesh, context);
        if self.needs_studio {
            mesh.look = Look::Studio;
        }
    }

    /// A colour for each of so many faces, lines and points, or none.
    pub(super) fn colors(&self, counts: [usize; 3], context: &mut Context) -> [Vec<Color>; 3] {
        let (mut lists, mut current) = (<[Vec<Color>; 3]>::default(), Color::TRANSPARENT);
        let mut fill = |counts: [usize; 3], color| {
            lists.iter_mut().zip(counts).for_each(|(list, count)| list.resize(count, color));
        };
        for (first, name) in &self.switches {
            fill(*first, current);
            let found = self.find(name);
            current = found.map_or(Color::TRANSPARENT, |index| self.defined[index].plain_color());
            let means_none = [&b""[..], b"(null)", b"None", b"default"].contains(&&name[..]);
            if found.is_none() && !self.incomplete && !means_none {
                context.warn(format_args!("the material {} is not defined", quoted(name)));
            }
        }
        fill(if self.defined.is_empty() { [0; 3] } else { counts }, current);
        lists
    }
}

/// Whether release 0.1 warned that it ignored this statement. Any other model keeps its picture.
fn needs_studio(keyword: &[u8], mut words: Words, is_in_entry: bool) -> bool {
    match keyword {
        [b'm', b'a', b'p', b'_', ..] | b"bump" | b"disp" => is_in_entry,
        b"d" | b"tr" => {
            let is_partial = |value| value < 1.0 && (value > 0.0 || keyword == b"d");
            words.next().is_some_and(|word| number(word).is_ok_and(is_partial))
        }
        _ => false,
    }
}
