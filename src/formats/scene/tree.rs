//! TOML and JSON as one tree, in which every key and value knows where it stands.

use std::fmt;
use std::sync::Arc;

use serde::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::color::Color;
use crate::error::{Error, Place};
use crate::limits::{Limit, Limits};
use crate::picture::Image;
use crate::scene::mesh::Mesh;

const TOO_DEEP: &str = "lists and tables are nested too deeply";

pub(crate) type Parsed<T> = Result<T, Fault>;

/// What is wrong, at a byte of the text.
pub(crate) struct Fault {
    pub offset: usize,
    pub cause: String,
    pub limit: Option<&'static str>,
}

impl Fault {
    pub fn new(offset: usize, cause: impl fmt::Display) -> Self {
        Self { offset, cause: cause.to_string(), limit: None }
    }

    pub fn failure(offset: usize, error: Error) -> Self {
        Self { offset, cause: error.to_string(), limit: error.limit_name() }
    }

    fn too_deep(offset: usize, limits: &Limits) -> Self {
        Self::failure(offset, limits.passed(Limit::Nesting, TOO_DEEP))
    }

    pub fn into_error(self, text: &str) -> Error {
        let before = text.char_indices().take_while(|(offset, _)| *offset < self.offset);
        let (line, column) =
            before.fold(
                (1, 1),
                |(line, column), (_, character)| {
                    if character == '\n' { (line + 1, 1) } else { (line, column + 1) }
                },
            );
        Error::input(self.cause).at(Place::LineColumn(line, column)).past(self.limit)
    }
}

pub(crate) struct Node {
    pub offset: usize,
    pub value: Value,
}

pub(crate) enum Value {
    Null,
    Flag(bool),
    Number(f64),
    Text(String),
    List(Vec<Node>),
    /// In the order of the text.
    Table(Vec<Entry>),
    Held(Box<Held>),
}

/// What a scene in memory may have in place of a long list, or of a file's name.
#[derive(Debug)]
pub enum Held {
    /// Lists of so many numbers each, end to end.
    Rows(usize, Vec<f64>),
    /// One colour.
    Color(Color),
    /// A list of them.
    Colors(Vec<Color>),
    /// A mesh's `source`.
    Mesh(Arc<Mesh>),
    /// That of a texture or a paint.
    Image(Arc<Image>),
}

pub(crate) struct Entry {
    pub offset: usize,
    pub key: String,
    pub node: Node,
}

impl Node {
    pub fn fault(&self, cause: impl fmt::Display) -> Fault {
        Fault::new(self.offset, cause)
    }

    /// The fault of an `error` in what the node stands for.
    pub fn failure(&self, error: Error) -> Fault {
        Fault::failure(self.offset, error)
    }

    /// The fault of holding something other than `wanted`.
    pub fn expected(&self, wanted: impl fmt::Display) -> Fault {
        let found = match &self.value {
            Value::Null => "null".to_owned(),
            Value::Flag(flag) => flag.to_string(),
            Value::Number(number) if number.abs() < 1e16 => number.to_string(),
            Value::Number(number) => format!("{number:e}"),
            Value::Text(text) => format!("the text \"{text:.40}\""),
            Value::List(items) => format!("a list of {}", items.len()),
            Value::Table(_) => "a table".to_owned(),
            Value::Held(held) => match &**held {
                Held::Rows(width, all) => {
                    format!("an array of the shape ({}, {width})", all.len() / width)
                }
                Held::Color(_) => "a colour".to_owned(),
                Held::Colors(all) => format!("{} colours", all.len()),
                Held::Mesh(_) => "a mesh".to_owned(),
                Held::Image(_) => "an image".to_owned(),
            },
        };
        self.fault(format!("expected {wanted}, found {found}"))
    }

    pub fn text(&self) -> Parsed<&str> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.expected("text in quotes")),
        }
    }

    pub fn held(&self) -> Option<&Held> {
        if let Value::Held(held) = &self.value { Some(held) } else { None }
    }

    /// What `read` makes of each item of a list.
    pub fn each<T>(&self, mut read: impl FnMut(&Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let node = |value| Self { offset: self.offset, value };
        let mut numbered = |(row, item): (usize, &Self)| {
            read(item)
                .map_err(|fault| Fault { cause: format!("row {row}: {}", fault.cause), ..fault })
        };
        // One node stands for each row in turn.
        match (&self.value, self.held()) {
            (Value::List(items), _) => items.iter().map(read).collect(),
            (_, Some(Held::Rows(width, all))) => {
                let mut item = node(Value::List((0..*width).map(|_| node(Value::Null)).collect()));
                let row = |(row, numbers): (usize, &[f64])| {
                    if let Value::List(cells) = &mut item.value {
                        cells
                            .iter_mut()
                            .zip(numbers)
                            .for_each(|(cell, &it)| cell.value = Value::Number(it));
                    }
                    numbered((row, &item))
                };
                all.chunks(*width).enumerate().map(row).collect()
            }
            (_, Some(Held::Colors(all))) => {
                let mut item = node(Value::Held(Held::Color(Color::BLACK).into()));
                let row = |(row, &color): (usize, &Color)| {
                    if let Value::Held(held) = &mut item.value {
                        **held = Held::Color(color);
                    }
                    numbered((row, &item))
                };
                all.iter().enumerate().map(row).collect()
            }
            _ => Err(self.expected("a list")),
        }
    }

    /// The items of a list. Any other value has none.
    pub fn items(&self) -> &[Node] {
        if let Value::List(items) = &self.value { items } else { &[] }
    }

    pub fn entries(&self) -> Parsed<&[Entry]> {
        match &self.value {
            Value::Table(entries) => Ok(entries),
            _ => Err(self.expected("a table of keys")),
        }
    }

    /// The value of a table's key. Null stands for no value.
    pub fn get(&self, key: &str) -> Option<&Node> {
        let Value::Table(entries) = &self.value else { return None };
        let entry = entries.iter().find(|entry| entry.key == key)?;
        Some(&entry.node).filter(|node| !matches!(node.value, Value::Null))
    }

    /// A fault at the value of `key`, or at the table if it has none.
    pub fn fault_at(&self, key: &str, cause: impl fmt::Display) -> Fault {
        self.get(key).unwrap_or(self).fault(cause)
    }
}

/// Parses `text`, and names its format. No TOML document starts with a brace or a slash.
pub(crate) fn parse(text: &str, limits: &Limits) -> Parsed<(Node, &'static str)> {
    if text.trim_start().starts_with(['{', '/']) {
        Ok((parse_json(text, limits)?, "JSON scene"))
    } else {
        Ok((parse_toml(text, limits)?, "TOML scene"))
    }
}

fn parse_toml(text: &str, limits: &Limits) -> Parsed<Node> {
    let table = DeTable::parse(text).map_err(|error| {
        let span = error.span().unwrap_or_default();
        let cause = match error.message() {
            "duplicate key" => given_twice(text.get(span.clone()).unwrap_or_default()),
            message if message.contains("recurs") => {
                format!("{TOO_DEEP}, past TOML's limit on `nesting` of 80; JSON may go deeper")
            }
            message => format!("not valid TOML: {message}"),
        };
        Fault::new(span.start, cause)
    })?;
    from_toml(Spanned::new(0..0, DeValue::Table(table.into_inner())), 1, limits)
}

fn from_toml(spanned: Spanned<DeValue<'_>>, depth: usize, limits: &Limits) -> Parsed<Node> {
    let offset = spanned.span().start;
    let nests = matches!(spanned.get_ref(), DeValue::Array(_) | DeValue::Table(_));
    if nests && depth > limits.length(Limit::Nesting) {
        return Err(Fault::too_deep(offset, limits));
    }
    let number = |parsed: Option<f64>| {
        parsed.map(Value::Number).ok_or_else(|| Fault::new(offset, "the number is out of range"))
    };
    let value = match spanned.into_inner() {
        DeValue::Boolean(flag) => Value::Flag(flag),
        DeValue::Integer(whole) => {
            number(i128::from_str_radix(whole.as_str(), whole.radix()).ok().map(|it| it as f64))?
        }
        DeValue::Float(decimal) => number(decimal.as_str().parse().ok())?,
        DeValue::String(text) => Value::Text(text.into_owned()),
        DeValue::Datetime(time) => Value::Text(time.to_string()),
        DeValue::Array(items) => Value::List(
            items
                .into_iter()
                .map(|item| from_toml(item, depth + 1, limits))
                .collect::<Parsed<_>>()?,
        ),
        DeValue::Table(table) => {
            let mut entries = Vec::with_capacity(table.len());
            for (key, value) in table {
                let (offset, node) = (key.span().start, from_toml(value, depth + 1, limits)?);
                entries.push(Entry { offset, key: key.into_inner().into_owned(), node });
            }
            entries.sort_by_key(|entry| entry.offset);
            Value::Table(entries)
        }
    };
    Ok(Node { offset, value })
}

fn given_twice(key: &str) -> String {
    format!("the key `{key:.60}` is given twice")
}

pub(crate) fn parse_json(text: &str, limits: &Limits) -> Parsed<Node> {
    let levels_left = limits.get(Limit::Nesting);
    let mut cursor = JsonCursor { text: text.as_bytes(), offset: 0, levels_left, duplicate: None };
    let mut parser = serde_json::Deserializer::from_str(text);
    parser.disable_recursion_limit();
    let root = cursor.deserialize(&mut parser).and_then(|root| parser.end().map(|()| root));
    let root = root.map_err(|error| {
        let lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
        let offset = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        let message = error.to_string();
        match message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause) {
            TOO_DEEP => Fault::too_deep(cursor.offset - 1, limits),
            cause => Fault::new(offset, format!("not valid JSON: {cause}")),
        }
    })?;
    cursor.duplicate.map_or(Ok(root), Err)
}

/// Walks the text beside `serde_json`, which checks it but does not say where a value starts.
struct JsonCursor<'a> {
    text: &'a [u8],
    offset: usize,
    levels_left: u64,
    duplicate: Option<Fault>,
}

impl JsonCursor<'_> {
    /// Steps over the next key, plain value or opening bracket, and returns where it starts.
    fn next_token(&mut self) -> usize {
        let is_gap = |byte: &u8| b" \t\n,:]}".contains(byte);
        let start =
            self.offset + self.text.iter().skip(self.offset).take_while(|b| is_gap(b)).count();
        let mut end = start + 1;
        match self.text.get(start) {
            Some(b'[' | b'{') => {}
            Some(b'"') => {
                while let Some(&byte) = self.text.get(end).filter(|&&byte| byte != b'"') {
                    end += if byte == b'\\' { 2 } else { 1 };
                }
                end += 1;
            }
            _ => end += self.text.iter().skip(end).take_while(|byte| !is_gap(byte)).count(),
        }
        self.offset = end;
        start
    }

    /// Goes into a list or a table.
    fn descend<E: serde::de::Error>(&mut self) -> Result<(), E> {
        self.levels_left = self.levels_left.checked_sub(1).ok_or_else(|| E::custom(TOO_DEEP))?;
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for &mut JsonCursor<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Node, D::Error> {
        Ok(Node { offset: self.next_token(), value: parser.deserialize_any(self)? })
    }
}

impl<'de> Visitor<'de> for &mut JsonCursor<'_> {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Value, E> {
        Ok(Value::Flag(flag))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(Value::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok(Value::Number(number as f64))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(Value::Number(number))
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(Value::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Value, A::Error> {
        self.descend()?;
        // Most lists are points.
        let mut items = Vec::with_capacity(2);
        while let Some(item) = list.next_element_seed(&mut *self)? {
            items.push(item);
        }
        self.levels_left += 1;
        Ok(Value::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut table: A) -> Result<Value, A::Error> {
        self.descend()?;
        let mut entries = Vec::new();
        while let Some(key) = table.next_key()? {
            let offset = self.next_token();
            entries.push(Entry { offset, key, node: table.next_value_seed(&mut *self)? });
        }
        self.levels_left += 1;
        let mut sorted: Vec<_> = entries.iter().collect();
        sorted.sort_by_key(|entry| &entry.key);
        if let Some([_, second]) = sorted.windows(2).find(|pair| pair[0].key == pair[1].key) {
            self.duplicate.get_or_insert(Fault::new(second.offset, given_twice(&second.key)));
        }
        Ok(Value::Table(entries))
    }
}
