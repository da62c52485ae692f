//! GeoJSON: points, lines and polygons, whose properties stand for columns.

use std::collections::BTreeSet;
use std::fmt;
use std::io::BufReader;
use std::sync::Arc;

use earcut::Earcut;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::survey::{Dictionary, utf8};
use crate::error::{Error, Place, Result, plain_text};
use crate::formats::Loaded;
use crate::formats::csv::choice::plain;
use crate::formats::csv::parse_text;
use crate::formats::csv_options::CsvOptions;
use crate::formats::format::{Format, Likeness, ReadOptions, Reader};
use crate::formats::head::Head;
use crate::formats::source::{Source, unreadable};
use crate::formats::text::utf8_reader;
use crate::limits::Limit;
use crate::names;
use crate::scene::data::rows::{Block, CATEGORY, Extent, Mark, Part, UNLABELLED};
use crate::scene::data::{Data, DataKind, Headings};

pub(in crate::formats) const FORMAT: Format =
    Format { extensions: &["geojson"], has_signature: true, likeness, reader: Reader::Data(read) };

const MARKS: [Mark; 3] = [Mark::Triangle, Mark::Joint, Mark::Point];

fn likeness(head: &Head) -> Likeness {
    // A scene may hold any word in a label, and a glTF file in its extras.
    let is_other = head.contains("\"shapes\"") || head.contains("\"asset\"");
    let has_words = head.contains("\"featurecollection\"")
        || head.contains("\"coordinates\"") && head.contains("\"type\"");
    let is_named = head.extension == "geojson";
    Likeness::Certain.only_if(
        head.text.trim_ascii_start().starts_with(b"{") && (is_named || has_words && !is_other),
    )
}

fn read(source: &mut Source<'_>, options: &ReadOptions) -> Result<Loaded<Data>> {
    let (options, mut all) = (&options.table, Features::default());
    {
        let text =
            utf8_reader(source.bytes(&options.limits, Limit::FileBytes)?).map_err(unreadable)?;
        let mut json = serde_json::Deserializer::from_reader(BufReader::new(text));
        // A file may have a feature on each line.
        loop {
            let outcome = json.deserialize_map(Top(&mut all, options));
            all.fault.take().map_or(outcome.map_err(malformed), Err)?;
            if json.end().is_ok() {
                break;
            }
        }
    }
    let known = Vec::from_iter(all.properties.iter().map(String::as_str));
    let found = |name: &Option<String>| {
        let own = |name: &String| {
            known
                .iter()
                .find(|it| plain(it) == plain(name))
                .ok_or_else(|| names::unknown("property", name, &known))
        };
        name.as_ref().map(|name| own(name).map(|&it| it.to_owned())).transpose()
    };
    let headings =
        Headings { value: found(&options.value)?, by: found(&options.by)?, ..Headings::default() };
    let categories: Arc<[_]> = all.names.names(utf8).into_iter().zip(all.rows).collect();
    let part = |(mark, block): (Mark, Block)| {
        let extent = Extent::of(mark, block.all());
        let part = Part::new(mark, Arc::new(vec![block]), extent);
        // Each part counts them, which changes no rank.
        (extent.rows > 0).then(|| Part { categories: categories.clone(), ..part })
    };
    let parts = Vec::from_iter(MARKS.into_iter().zip(all.blocks).filter_map(part));
    if parts.is_empty() {
        return Err(Error::input("no feature has anything to draw"));
    }
    let kind = if parts.iter().any(|it| it.mark == Mark::Point) {
        DataKind::Points
    } else {
        DataKind::Polyline
    };
    let mut warnings = Vec::from_iter((all.skipped > 0).then(|| {
        format!(
            "skipped {} of {} features, with no geometry or a missing value",
            all.skipped, all.count
        )
    }));
    let has_columns =
        options.x.len() + options.y.len() > 0 || options.kind.is_some() || options.series.is_some();
    warnings.extend(has_columns.then(|| {
        "features have their own geometry, so `x`, `y`, `as` and `series` do nothing".into()
    }));
    let warnings =
        warnings.iter().map(|words| plain_text(&format!("{}: {words}", source.name))).collect();
    let columns = all.properties.iter().cloned().collect();
    Ok(source.loaded(
        Data { columns, headings: headings.into(), ..Data::new(kind, parts) },
        "GeoJSON",
        warnings,
    ))
}

fn malformed(error: serde_json::Error) -> Error {
    if error.is_io() {
        return unreadable(error.into());
    }
    let (words, place) =
        (error.to_string(), Place::LineColumn(error.line() as u64, error.column() as u64));
    Error::input(format!(
        "the JSON is malformed: {:.200}",
        words.split(" at line ").next().unwrap_or_default()
    ))
    .at(place)
}

/// What has been read so far.
#[derive(Default)]
struct Features {
    /// One for each of the [`MARKS`].
    blocks: [Block; 3],
    properties: BTreeSet<String>,
    names: Dictionary,
    /// How many features each category has.
    rows: Vec<u64>,
    count: u64,
    skipped: u64,
    earcut: Earcut<f64>,
    fault: Option<Error>,
}

impl Features {
    /// Takes a feature or a bare geometry, and keeps its error.
    fn add<E: de::Error>(&mut self, object: &Value, options: &CsvOptions) -> Result<(), E> {
        let place = Place::Key(format!("features[{}]", self.count));
        self.count += 1;
        self.fault = self.feature(object, options).err().map(|error| error.at(place));
        self.fault.as_ref().map_or(Ok(()), |_| Err(E::custom("")))
    }

    fn feature(&mut self, object: &Value, options: &CsvOptions) -> Result<()> {
        let properties = object["properties"].as_object().into_iter().flatten();
        let new = Vec::from_iter(
            properties
                .clone()
                .map(|(name, _)| name)
                .filter(|name| !self.properties.contains(*name)),
        );
        self.properties.extend(new.into_iter().cloned());
        let property = |name: &String| {
            let alike = || {
                properties
                    .clone()
                    .find(|(own, _)| plain(own) == plain(name))
                    .map(|(_, value)| value)
            };
            object["properties"].get(name).or_else(alike).filter(|value| !value.is_null())
        };
        let number = |name: &String| {
            let Some(value) = property(name) else { return Ok(f64::NAN) };
            let parsed = || value.as_str().and_then(|text| Some(parse_text(text, options)?.0));
            let wrong = || {
                Error::input(format!(
                    "{:.40} in `{name:.40}` is not a number or a date",
                    value.to_string()
                ))
            };
            value.as_f64().or(value.as_bool().map(f64::from)).or_else(parsed).ok_or_else(wrong)
        };
        let value = options.value.as_ref().map(number).transpose()?;
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
        let name = options.by.as_ref().map(|name| property(name).map(text).unwrap_or_default());
        let geometry = if object["type"] == "Feature" { &object["geometry"] } else { object };
        if geometry.is_null()
            || value.is_some_and(f64::is_nan)
            || name.as_ref().is_some_and(String::is_empty)
        {
            self.skipped += 1;
            return Ok(());
        }
        let label =
            name.map(|name| self.names.number(name.as_bytes())).filter(|&it| it != UNLABELLED);
        if let Some(label) = label.map(|label| label as usize) {
            self.rows.resize(self.rows.len().max(label + 1), 0);
            self.rows[label] += 1;
        }
        self.geometry(geometry)?;
        for (block, mark) in self.blocks.iter_mut().zip(MARKS) {
            let rows = block.vertices.len() / mark.vertices();
            value.into_iter().for_each(|value| block.values.resize(rows, value));
            label.into_iter().for_each(|label| block.labels[CATEGORY].resize(rows, label));
        }
        let vertices = self.blocks.iter().map(|block| block.vertices.len() as u64).sum();
        options.limits.check(Limit::Vertices, vertices, "the features have too many vertices")
    }

    fn geometry(&mut self, geometry: &Value) -> Result<()> {
        let (kind, coordinates) =
            (geometry["type"].as_str().unwrap_or_default(), &geometry["coordinates"]);
        if kind == "GeometryCollection" {
            return list(&geometry["geometries"])?
                .iter()
                .try_for_each(|member| self.geometry(member));
        }
        let (kind, members) = match kind.strip_prefix("Multi") {
            Some(kind) => (kind, list(coordinates)?),
            None => (kind, std::slice::from_ref(coordinates)),
        };
        let [triangles, lines, points] = self.blocks.each_mut().map(|block| &mut block.vertices);
        for member in
            members.iter().filter(|member| member.as_array().is_none_or(|all| !all.is_empty()))
        {
            match kind {
                "Point" => points.push(position(member)?),
                "LineString" => lines.extend(positions(member)?.into_iter().chain([[f64::NAN; 2]])),
                "Polygon" => {
                    let (mut corners, mut holes, mut ears) =
                        (Vec::new(), Vec::new(), Vec::<u32>::new());
                    for ring in list(member)?.iter().map(positions) {
                        let ring = ring?;
                        holes.extend(
                            (!corners.is_empty() && !ring.is_empty())
                                .then_some(corners.len() as u32),
                        );
                        corners.extend(ring);
                    }
                    self.earcut.earcut(corners.iter().copied(), &holes, &mut ears);
                    triangles.extend(ears.iter().map(|&corner| corners[corner as usize]));
                }
                _ => {
                    return Err(names::unknown(
                        "type of geometry",
                        kind,
                        &["Point", "LineString", "Polygon"],
                    ));
                }
            }
        }
        Ok(())
    }
}

fn list(value: &Value) -> Result<&[Value]> {
    let wrong = || Error::input(format!("expected a list, not {:.40}", value.to_string()));
    value.as_array().map(Vec::as_slice).ok_or_else(wrong)
}

fn position(value: &Value) -> Result<[f64; 2]> {
    let wrong = || {
        Error::input(format!(
            "expected a position such as [2.35, 48.85], not {:.40}",
            value.to_string()
        ))
    };
    value[0].as_f64().zip(value[1].as_f64()).map(Into::into).ok_or_else(wrong)
}

fn positions(value: &Value) -> Result<Vec<[f64; 2]>> {
    list(value)?.iter().map(position).collect()
}

/// Visits the outermost object and its list of features, so that only one is held as JSON at a time.
struct Top<'a>(&'a mut Features, &'a CsvOptions);

impl<'de> Visitor<'de> for Top<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a GeoJSON object, or a list of features")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let (mut rest, mut is_collection) = (Map::new(), false);
        while let Some(key) = entries.next_key::<String>()? {
            match key == "features" {
                true => {
                    is_collection = entries.next_value_seed(Top(self.0, self.1)).map(|()| true)?
                }
                false => _ = rest.insert(key, entries.next_value()?),
            }
        }
        if is_collection { Ok(()) } else { self.0.add(&rest.into(), self.1) }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut features: A) -> Result<(), A::Error> {
        while let Some(feature) = features.next_element()? {
            self.0.add(&feature, self.1)?;
        }
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Top<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_seq(self)
    }
}
