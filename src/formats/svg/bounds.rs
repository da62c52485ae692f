//! Holding a document to the limits, before its entities and its `use` elements are expanded.

use std::collections::HashMap;

use quick_xml::events::Event;
use usvg::roxmltree::{Document, Node, NodeId};

use crate::error::{Place, Result};
use crate::limits::{Limit, Limits};

/// roxmltree lets an entity name so many others, in so many levels.
const ENTITY_REFERENCES: u64 = 255;
const ENTITY_LEVELS: u64 = 10;

/// What an element comes to, with all that is inside it and all that it uses.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    elements: u64,
    bytes: u64,
    levels: u64,
}

impl Extent {
    pub fn and(self, other: Self) -> Self {
        Self {
            elements: self.elements.saturating_add(other.elements),
            bytes: self.bytes.saturating_add(other.bytes),
            levels: self.levels.max(other.levels),
        }
    }

    pub fn check(self, limits: &Limits) -> Result<Self> {
        let Self { elements, bytes, levels } = self;
        limits.check(
            Limit::SvgElements,
            elements,
            format_args!("it comes to {elements} elements or more"),
        )?;
        limits.check(
            Limit::SceneBytes,
            bytes,
            format_args!("it expands to {bytes} bytes or more"),
        )?;
        limits.check(
            Limit::Nesting,
            levels,
            "its elements are nested too deeply, with those that they use",
        )?;
        Ok(self)
    }
}

/// The parser recurses, and expands entities as it goes. What is malformed is for it to report.
pub(super) fn check_text(text: &str, limits: &Limits) -> Result<()> {
    let (mut reader, mut depth) = (quick_xml::Reader::from_str(text), 0u64);
    reader.config_mut().check_end_names = false;
    loop {
        match reader.read_event() {
            Ok(Event::Start(_)) => depth += 1,
            Ok(Event::End(_)) => depth = depth.saturating_sub(1),
            Ok(Event::DocType(declarations)) => {
                let declarations = String::from_utf8_lossy(&declarations);
                let entities = declarations.split("<!ENTITY").skip(1);
                let most = |measure: fn(&str) -> usize| {
                    entities.clone().map(measure).max().unwrap_or(0) as u64
                };
                let nested = if declarations.contains('&') { ENTITY_REFERENCES } else { 1 };
                let references = text.matches('&').count() as u64;
                let bytes = (nested * most(str::len)).saturating_mul(references);
                limits.check(
                    Limit::SceneBytes,
                    bytes,
                    format_args!("its entities may expand to {bytes} bytes"),
                )?;
                depth += most(|entity| entity.matches('<').count()) * nested.min(ENTITY_LEVELS);
            }
            Ok(Event::Eof) | Err(_) => return Ok(()),
            Ok(_) => continue,
        }
        if depth > limits.get(Limit::Nesting) {
            let line =
                memchr::memchr_iter(b'\n', &text.as_bytes()[..reader.buffer_position() as usize])
                    .count();
            return Err(limits
                .passed(Limit::Nesting, "its elements are nested too deeply")
                .at(Place::Line(line as u64 + 1)));
        }
    }
}

pub(super) fn extent(document: &Document<'_>, limits: &Limits) -> Result<Extent> {
    Survey { document, limits, by_id: None, used: HashMap::new() }.of(document.root_element(), 1)
}

struct Survey<'a> {
    document: &'a Document<'a>,
    limits: &'a Limits,
    /// Once there has been a `use`.
    by_id: Option<HashMap<&'a str, Node<'a, 'a>>>,
    /// Nothing while an element is being surveyed, since one that uses itself is left out.
    used: HashMap<NodeId, Extent>,
}

impl<'a> Survey<'a> {
    fn of(&mut self, element: Node<'a, 'a>, level: u64) -> Result<Extent> {
        let place = |error: crate::Error| {
            error.at(Place::Line(element.document().text_pos_at(element.range().start).row.into()))
        };
        Extent { levels: level, ..Extent::default() }.check(self.limits).map_err(place)?;
        let bytes = element.attributes().map(|attribute| attribute.value().len() as u64).sum();
        let mut all = Extent { elements: 1, bytes, levels: 0 };
        for child in element.children() {
            all = all.and(match child.is_element() {
                true => self.of(child, level + 1)?,
                false => {
                    Extent { bytes: child.text().map_or(0, str::len) as u64, ..Extent::default() }
                }
            });
        }
        if let Some(target) = self.target(element) {
            if !self.used.contains_key(&target.id()) {
                self.used.insert(target.id(), Extent::default());
                let extent = self.of(target, level + 1)?;
                self.used.insert(target.id(), extent);
            }
            all = all.and(self.used[&target.id()]);
        }
        Extent { levels: all.levels + 1, ..all }.check(self.limits).map_err(place)
    }

    /// The element that a `use` names.
    fn target(&mut self, element: Node<'a, 'a>) -> Option<Node<'a, 'a>> {
        let mut attributes = element.attributes().filter(|_| element.tag_name().name() == "use");
        let id = attributes.find(|it| it.name() == "href")?.value().trim().strip_prefix('#')?;
        // The first with an id has it.
        let named = || {
            self.document
                .descendants()
                .rev()
                .filter_map(|it| Some((it.attribute("id")?, it)))
                .collect()
        };
        self.by_id.get_or_insert_with(named).get(id).copied()
    }
}
