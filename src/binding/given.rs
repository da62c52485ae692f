//! Values from another language, as the tree of a scene file.

use crate::error::{Error, Place, Result};
use crate::formats::scene::tree::{Entry, Fault, Held, Node, Parsed, Value};

/// What JSON can hold, and what is too large for it.
#[derive(Debug)]
#[expect(missing_docs, reason = "they are JSON's")]
pub enum Given {
    Null,
    Flag(bool),
    Number(f64),
    Text(String),
    List(Vec<Self>),
    Table(Vec<(String, Self)>),
    Held(Held),
}

impl Given {
    /// An error names its place by the keys that lead to it.
    pub(super) fn read<T>(self, reader: impl FnOnce(&mut Node) -> Parsed<T>) -> Result<T> {
        let mut root = self.into_node(&mut 0);
        reader(&mut root).map_err(|Fault { offset, cause, limit }| {
            let path = path(&root, offset);
            let key =
                path.rsplit('.').next().and_then(|last| last.split('[').next()).unwrap_or_default();
            // The place names the key already.
            let cause = cause.strip_prefix(&format!("`{key}`: ")).unwrap_or(&cause);
            let error = Error::input(cause.replace("found a table", "found a dict")).past(limit);
            match path.trim_start_matches('.') {
                path if path.is_empty() || error.cause().starts_with(&format!("`{path}`")) => error,
                path => error.at(Place::Key(path.into())),
            }
        })
    }

    /// Values are numbered in order, in place of their offsets in a text.
    fn into_node(self, count: &mut usize) -> Node {
        let offset = std::mem::replace(count, *count + 1);
        let value = match self {
            Self::Null => Value::Null,
            Self::Flag(flag) => Value::Flag(flag),
            Self::Number(number) => Value::Number(number),
            Self::Text(text) => Value::Text(text),
            Self::Held(held) => Value::Held(held.into()),
            Self::List(items) => {
                Value::List(items.into_iter().map(|it| it.into_node(count)).collect())
            }
            Self::Table(entries) => {
                // An unknown key is a fault of its table.
                let entry =
                    |(key, value): (_, Self)| Entry { offset, key, node: value.into_node(count) };
                Value::Table(entries.into_iter().map(entry).collect())
            }
        };
        Node { offset, value }
    }
}

fn path(node: &Node, offset: usize) -> String {
    let step = match &node.value {
        Value::List(items) => items
            .iter()
            .enumerate()
            .rfind(|(_, it)| it.offset <= offset)
            .map(|(index, it)| (format!("[{index}]"), it)),
        Value::Table(entries) => entries
            .iter()
            .rfind(|it| it.node.offset <= offset)
            .map(|it| (format!(".{}", it.key), &it.node)),
        _ => None,
    };
    step.map(|(step, inner)| step + &path(inner, offset)).unwrap_or_default()
}
