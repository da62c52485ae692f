//! What a slicer's project says beside its model: names, filaments, and which parts are printed.
//!
//! PrusaSlicer keeps an object's parts as ranges of one mesh. Bambu Studio and OrcaSlicer keep them
//! as components.

use std::ops::Range;

use foldhash::HashMap;

use super::archive::Archive;
use super::properties::color;
use super::xml::{Element, optional, text, whole};
use crate::color::Color;
use crate::error::Result;
use crate::formats::mesh::Context;
use crate::limits::Limit;

const PARTS: [&str; 2] = ["Metadata/model_settings.config", "Metadata/Slic3r_PE_model.config"];
const BAMBU_SETTINGS: &str = "Metadata/project_settings.config";
const PRUSA_SETTINGS: &str = "Metadata/Slic3r_PE.config";
/// A painted triangle can name no more.
const MOST_FILAMENTS: usize = 255;

#[derive(Default)]
pub(super) struct Project {
    /// By their ids in the root model.
    pub objects: HashMap<u32, Settings>,
    /// A transparent colour stands for none.
    filaments: Vec<Color>,
}

/// Those of an object, or of one of its parts.
#[derive(Default)]
pub(super) struct Settings {
    /// Empty for none.
    pub name: String,
    /// Counted from 1, and 0 to take that of the whole.
    pub filament: u8,
    /// Whether it is a modifier, a negative part, or a blocker or an enforcer of supports.
    pub is_hidden: bool,
    /// A part is the component with this id, or these triangles.
    pub id: Option<u32>,
    pub triangles: Option<Range<usize>>,
    pub parts: Vec<Self>,
}

#[derive(Clone, Copy)]
enum Within {
    File,
    Config,
    Object(u32),
    Part(u32),
}

impl Project {
    pub(super) fn read(archive: &mut Archive, context: &mut Context) -> Result<Self> {
        let (mut project, mut count) = (Self::default(), 0);
        if let Some(entry) = PARTS.iter().find_map(|path| archive.find(path)) {
            archive.walk(entry, Within::File, |within, element| {
                let inside = project.visit(within, element)?;
                count += u64::from(inside.is_some());
                // An object and its only part are one instance.
                context
                    .limits
                    .check(Limit::Instances, count / 2, "the parts go on")
                    .map(|()| inside)
            })?;
        }
        if let Some(entry) = archive.find(BAMBU_SETTINGS) {
            project.filaments = bambu_filaments(&archive.bytes(entry)?);
        } else if let Some(entry) = archive.find(PRUSA_SETTINGS) {
            project.filaments = prusa_filaments(&archive.bytes(entry)?);
        }
        Ok(project)
    }

    /// The colour of a filament, or a transparent one if it has none.
    pub(super) fn color(&self, filament: u8) -> Color {
        let own = usize::from(filament).checked_sub(1).and_then(|it| self.filaments.get(it));
        // A slicer takes the first for one that it does not have.
        own.or(self.filaments.first()).copied().unwrap_or(Color::TRANSPARENT)
    }

    fn visit(&mut self, within: Within, element: &Element) -> Result<Option<Within>> {
        match (within, element.name().1) {
            (Within::File, _) => return Ok(Some(Within::Config)),
            (Within::Config, b"object") => {
                let [id] = element.attributes([b"id"])?;
                return Ok(Some(Within::Object(whole(id, "id")?)));
            }
            (Within::Object(id), b"part" | b"volume") => {
                self.objects.entry(id).or_default().parts.push(Settings::of_part(element)?);
                return Ok(Some(Within::Part(id)));
            }
            (Within::Object(id), b"metadata") => {
                self.objects.entry(id).or_default().set(element)?
            }
            (Within::Part(id), b"metadata") => {
                let parts = &mut self.objects.entry(id).or_default().parts;
                parts.last_mut().map_or(Ok(()), |part| part.set(element))?;
            }
            _ => {}
        }
        Ok(None)
    }
}

impl Settings {
    fn of_part(element: &Element) -> Result<Self> {
        let [id, kind, first, last] =
            element.attributes([b"id", b"subtype", b"firstid", b"lastid"])?;
        let ends = optional(first, "firstid")?.zip(optional(last, "lastid")?);
        Ok(Self {
            is_hidden: kind.is_some_and(|kind| !is_printed(kind)),
            id: optional(id, "id")?,
            triangles: ends.map(|(first, last)| first as usize..last as usize + 1),
            ..Self::default()
        })
    }

    fn set(&mut self, element: &Element) -> Result<()> {
        let [Some(key), Some(value)] = element.attributes([b"key", b"value"])? else {
            return Ok(());
        };
        match key {
            b"name" => self.name = text(value),
            b"extruder" => self.filament = text(value).parse().unwrap_or(0),
            b"volume_type" | b"part_type" => self.is_hidden = !is_printed(value),
            b"modifier" => self.is_hidden |= value == b"1",
            _ => {}
        }
        Ok(())
    }

    /// The part that is component number `index`, and the object `id`. Parts may share an object.
    pub(super) fn component(&self, index: usize, id: u32) -> Option<&Self> {
        let is_it = |part: &&Self| part.id == Some(id) && part.triangles.is_none();
        self.parts.get(index).filter(is_it).or_else(|| self.parts.iter().find(is_it))
    }
}

fn is_printed(kind: &[u8]) -> bool {
    matches!(kind, b"normal_part" | b"ModelPart" | b"")
}

/// The settings are JSON.
fn bambu_filaments(settings: &[u8]) -> Vec<Color> {
    const KEY: &[u8] = b"\"filament_colour\"";
    // Parsing only this list keeps a huge file from taking many times its length in memory.
    let rest =
        memchr::memmem::find(settings, KEY).map_or(&[][..], |at| &settings[at + KEY.len()..]);
    let rest = rest.trim_ascii_start().strip_prefix(b":").unwrap_or_default();
    let lists = serde_json::Deserializer::from_slice(&rest[..rest.len().min(1 << 16)]);
    let list: Vec<String> = lists.into_iter().next().and_then(Result::ok).unwrap_or_default();
    list.iter().map(|text| filament_color(text.as_bytes())).collect()
}

/// The settings are lines such as `; filament_colour = #FF8000;#DB5182`. An extruder's colour comes
/// before its filament's.
fn prusa_filaments(settings: &[u8]) -> Vec<Color> {
    let list = |key: &[u8]| {
        let line = settings.split(|&byte| byte == b'\n').find_map(|line| line.strip_prefix(key));
        let cells = line.into_iter().flat_map(|line| line.split(|&byte| byte == b';'));
        Vec::from_iter(cells.take(MOST_FILAMENTS).map(filament_color))
    };
    let (extruders, filaments) = (list(b"; extruder_colour = "), list(b"; filament_colour = "));
    let pick = |index| {
        [&extruders, &filaments]
            .into_iter()
            .find_map(|it| it.get(index).filter(|it: &&Color| it.a > 0))
    };
    let count = extruders.len().max(filaments.len());
    (0..count).map(|index: usize| pick(index).copied().unwrap_or(Color::TRANSPARENT)).collect()
}

fn filament_color(text: &[u8]) -> Color {
    let text = text.trim_ascii();
    let text = text.strip_prefix(b"\"").and_then(|it| it.strip_suffix(b"\"")).unwrap_or(text);
    color(text).map_or(Color::TRANSPARENT, |color| Color { a: 255, ..color })
}
