//! Holding a document to the limits, before its entities, `use` elements and markers are expanded.

use std::collections::HashMap;

use quick_xml::events::Event;
use usvg::roxmltree::{Document, Node, NodeId};

use super::styles::Styles;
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
    /// The elements, with those of shared definitions for each use. They cost time, but no memory.
    visits: u64,
    levels: u64,
}

impl Extent {
    pub fn and(self, other: Self) -> Self {
        Self {
            elements: self.elements.saturating_add(other.elements),
            bytes: self.bytes.saturating_add(other.bytes),
            visits: self.visits.saturating_add(other.visits),
            levels: self.levels.max(other.levels),
        }
    }

    /// Of a definition with so many `uses`.
    fn times(self, uses: u64, is_copied: bool) -> Self {
        let copies = if is_copied { uses } else { 0 };
        let [elements, bytes] = [self.elements, self.bytes].map(|it| it.saturating_mul(copies));
        Self { elements, bytes, visits: self.visits.saturating_mul(uses), ..self }
    }

    pub fn check(self, limits: &Limits) -> Result<Self> {
        let Self { elements, bytes, visits, levels } = self;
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
            Limit::Primitives,
            visits,
            "its clips, masks and patterns come to too many shapes",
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
    let (styles, by_id, used) = (&Styles::of(document), None, HashMap::new());
    let has_markers = document.descendants().any(|it| it.tag_name().name() == "marker");
    Ok(Survey { document, styles, limits, has_markers, by_id, used }
        .of(document.root_element(), 1)?
        .0)
}

/// What can inherit a marker or a pattern from an element, at most.
#[derive(Clone, Copy, Default)]
struct Heirs {
    shapes: u64,
    vertices: u64,
}

struct Survey<'a> {
    document: &'a Document<'a>,
    styles: &'a Styles<'a>,
    limits: &'a Limits,
    /// Otherwise vertices need not be counted.
    has_markers: bool,
    /// Once an element has named another.
    by_id: Option<HashMap<&'a str, Node<'a, 'a>>>,
    /// Nothing while an element is being surveyed, since one that uses itself is left out.
    used: HashMap<NodeId, (Extent, Heirs)>,
}

impl<'a> Survey<'a> {
    fn of(&mut self, element: Node<'a, 'a>, level: u64) -> Result<(Extent, Heirs)> {
        let place = |error: crate::Error| {
            error.at(Place::Line(element.document().text_pos_at(element.range().start).row.into()))
        };
        Extent { levels: level, ..Extent::default() }.check(self.limits).map_err(place)?;
        let bytes = element.attributes().map(|attribute| attribute.value().len() as u64).sum();
        let (mut all, mut heirs) = (
            Extent { elements: 1, bytes, visits: 1, levels: 0 },
            Heirs::of(element, self.has_markers),
        );
        let mut add = |(extent, more): (Extent, Heirs)| {
            (all, heirs) = (all.and(extent), heirs.and(more));
        };
        for child in element.children() {
            let bytes = child.text().map_or(0, str::len) as u64;
            add(match child.is_element() {
                true => self.of(child, level + 1)?,
                false => (Extent { bytes, ..Extent::default() }, Heirs::default()),
            });
        }
        let includes = ["use", "pattern", "filter", "feImage"].contains(&element.tag_name().name());
        let link = element.attributes().find(|it| includes && it.name() == "href");
        if let Some(target) = link.and_then(|it| self.named(it.value().trim().strip_prefix('#')?)) {
            add(self.once(target, level)?);
        }
        for (property, id) in self.styles.references(element) {
            let Some(target) = self.named(id) else { continue };
            if let (uses @ 1.., is_copied) = heirs.uses(property, target) {
                all = all.and(self.once(target, level)?.0.times(uses, is_copied));
            }
        }
        Ok((Extent { levels: all.levels + 1, ..all }.check(self.limits).map_err(place)?, heirs))
    }

    fn once(&mut self, target: Node<'a, 'a>, level: u64) -> Result<(Extent, Heirs)> {
        if !self.used.contains_key(&target.id()) {
            self.used.insert(target.id(), Default::default());
            let found = self.of(target, level + 1)?;
            self.used.insert(target.id(), found);
        }
        Ok(self.used[&target.id()])
    }

    fn named(&mut self, id: &str) -> Option<Node<'a, 'a>> {
        // The first with an id has it.
        let all = self.document.descendants().rev();
        let named = || all.filter_map(|it| Some((it.attribute("id")?, it))).collect();
        self.by_id.get_or_insert_with(named).get(id).copied()
    }
}

impl Heirs {
    fn of(element: Node<'_, '_>, has_markers: bool) -> Self {
        let text = |name: &str| element.attribute(name).filter(|_| has_markers).unwrap_or("");
        let vertices = match element.tag_name().name() {
            "path" => {
                svgtypes::SimplifyingPathParser::from(text("d")).map_while(|it| it.ok()).count()
            }
            "polygon" | "polyline" => svgtypes::PointsParser::from(text("points")).count() + 1,
            "circle" | "ellipse" | "line" | "rect" | "text" => 10,
            _ => return Self::default(),
        };
        Self { shapes: 1, vertices: vertices as u64 }
    }

    fn and(self, other: Self) -> Self {
        Self {
            shapes: self.shapes.saturating_add(other.shapes),
            vertices: self.vertices.saturating_add(other.vertices),
        }
    }

    /// How often a `definition` that a `property` names is used, and whether usvg copies it each
    /// time, as it does those that depend on a bounding box.
    fn uses(self, property: &str, definition: Node<'_, '_>) -> (u64, bool) {
        let is = |name: &str, units: &str| definition.attribute(name) == Some(units);
        let is_shared =
            |area, content| is(area, "userSpaceOnUse") && !is(content, "objectBoundingBox");
        match definition.tag_name().name() {
            "marker" if matches!(property, "marker-start" | "marker-end") => (self.shapes, true),
            "marker" => (self.vertices, true),
            "pattern" => (self.shapes, !is_shared("patternUnits", "patternContentUnits")),
            "mask" => (1, !is_shared("maskUnits", "maskContentUnits")),
            "clipPath" => (1, is("clipPathUnits", "objectBoundingBox")),
            "filter" => (1, false),
            _ => (0, false),
        }
    }
}
