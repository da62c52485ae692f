//! Sets of keys. One declaration gives a set's reader, its errors and its part of the schema.

#[cfg(test)]
use serde_json::{Map, Value as Json, json};

use super::files::Files;
use super::tree::{Entry, Fault, Node, Parsed};
use crate::names;

/// A kind of value that a key may hold.
pub(crate) trait Field {
    type Value;

    fn read(node: &Node, files: &mut Files) -> Parsed<Self::Value>;

    /// What a key that is left out stands for, if it may be left out.
    fn absent() -> Option<Self::Value> {
        None
    }

    #[cfg(test)]
    fn schema() -> Json;
}

/// Implements [`Field`] from a reader and a JSON Schema.
macro_rules! field {
    ($kind:ty => $value:ty, |$node:pat_param, $files:pat_param| $read:expr, $($schema:tt)+) => {
        impl $crate::formats::scene::form::Field for $kind {
            type Value = $value;

            fn read(
                $node: &$crate::formats::scene::tree::Node,
                $files: &mut $crate::formats::scene::files::Files,
            ) -> $crate::formats::scene::tree::Parsed<$value> {
                $read
            }

            #[cfg(test)]
            fn schema() -> serde_json::Value {
                serde_json::json!($($schema)+)
            }
        }
    };
}
pub(crate) use field;

pub(crate) struct Key {
    pub name: &'static str,
    #[cfg(test)]
    pub description: &'static str,
    #[cfg(test)]
    pub is_required: fn() -> bool,
    #[cfg(test)]
    pub schema: fn() -> Json,
}

/// Some keys of a table, and what they make.
pub(crate) struct Form<T> {
    pub keys: &'static [Key],
    pub read: fn(&Node, &mut Files) -> Parsed<T>,
}

/// Declares a [`Form`]: each key is a [`Field`], and a variable in the expression that follows.
macro_rules! form {
    (
        |$table:ident| { $($keys:tt)+ } => $make:expr
    ) => {
        form!(|$table, files| { $($keys)+ } => $make)
    };
    (
        |$table:ident, $files:ident| { $($(#[doc = $doc:literal])+ $key:ident: $kind:ty,)+ }
        => $make:expr
    ) => {{
        use $crate::formats::scene::form::{Form, Key, key_name, read_key};
        Form {
            keys: &[$(Key {
                name: key_name(stringify!($key)),
                #[cfg(test)]
                description: concat!($($doc),+),
                #[cfg(test)]
                is_required: || <$kind as $crate::formats::scene::form::Field>::absent().is_none(),
                #[cfg(test)]
                schema: <$kind as $crate::formats::scene::form::Field>::schema,
            }),+],
            read: |$table, $files| {
                $(let $key = read_key::<$kind>($table, key_name(stringify!($key)), $files)?;)+
                $make
            },
        }
    }};
}
pub(crate) use form;

impl<T> Form<T> {
    /// Reads a table that has no other keys than these.
    pub fn read_whole(&self, table: &Node, files: &mut Files) -> Parsed<T> {
        only_keys(table, self.keys.iter())?;
        (self.read)(table, files)
    }
}

/// Refuses a table that has any other.
pub(crate) fn only_keys<'a>(
    table: &Node,
    keys: impl Iterator<Item = &'a Key> + Clone,
) -> Parsed<()> {
    stray_entry(table, keys.clone())?.map_or(Ok(()), |entry| Err(unknown_key(entry, keys)))
}

/// A key's name without the `r#` that a Rust keyword needs.
pub(crate) const fn key_name(identifier: &'static str) -> &'static str {
    match identifier.as_bytes() {
        [b'r', b'#', ..] => identifier.split_at(2).1,
        _ => identifier,
    }
}

pub(crate) fn read_key<F: Field>(table: &Node, key: &str, files: &mut Files) -> Parsed<F::Value> {
    let Some(node) = table.get(key) else {
        return F::absent().ok_or_else(|| table.fault(format!("the key `{key}` is missing")));
    };
    F::read(node, files).map_err(|mut fault| {
        // Only the innermost key is named.
        if fault.cause.starts_with("expected") {
            fault.cause = format!("`{key}`: {}", fault.cause);
        }
        fault
    })
}

/// The first entry of `table` that is not among `keys`.
pub(crate) fn stray_entry<'a>(
    table: &Node,
    keys: impl Iterator<Item = &'a Key> + Clone,
) -> Parsed<Option<&Entry>> {
    Ok(table.entries()?.iter().find(|entry| keys.clone().all(|key| key.name != entry.key)))
}

pub(crate) fn unknown_key<'a>(entry: &Entry, keys: impl Iterator<Item = &'a Key>) -> Fault {
    let known: Vec<_> = keys.map(|key| key.name).collect();
    Fault::new(entry.offset, names::unknown("key", &entry.key, &known).cause())
}

/// Refuses a table that has both keys.
pub(crate) fn exclude(table: &Node, first: &str, second: &str) -> Parsed<()> {
    match (table.get(first), table.get(second)) {
        (Some(_), Some(node)) => Err(node.fault(format!("give `{first}` or `{second}`, not both"))),
        _ => Ok(()),
    }
}

/// The schema of a table that has these keys and no others.
#[cfg(test)]
pub(crate) fn table_schema<'a>(keys: impl IntoIterator<Item = &'a Key> + Clone) -> Json {
    let described = |key: &Key| {
        let mut schema = (key.schema)();
        schema["description"] = key.description.trim().into();
        (key.name.to_owned(), schema)
    };
    let required = keys.clone().into_iter().filter(|key| (key.is_required)());
    json!({
        "type": "object",
        "properties": keys.into_iter().map(described).collect::<Map<_, _>>(),
        "required": required.map(|key| key.name).collect::<Vec<_>>(),
        "additionalProperties": false,
    })
}
