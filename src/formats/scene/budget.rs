//! Counting a scene's solids before any is made, since a line of text can ask for a gigabyte.

use std::collections::HashSet;

use toml_parser::lexer::TokenKind;

use super::form::Key;
use super::solids;
use super::tree::{Fault, Node, Parsed, Value};
use crate::limits::{Limit, Limits};
use crate::scene::tally::Tally;

/// Counts the instances from the words alone, since TOML takes forty times its length to parse.
/// JSON has no `=`, so it passes.
pub(super) fn check_text(text: &str, limits: &Limits) -> Parsed<()> {
    if text.matches("type").nth(limits.length(Limit::Instances)).is_none() {
        return Ok(());
    }
    let (mut tally, mut before) = (Tally::default(), ["", ""]);
    let tokens = toml_parser::Source::new(text).lex();
    for span in tokens.filter(|token| token.kind() != TokenKind::Whitespace).map(|it| it.span()) {
        let word = text[span.start()..span.end()].trim_matches(['"', '\'']);
        if before == ["type", "="] && solids::named(word).is_some() {
            tally.add(0, limits).map_err(|error| Fault::failure(span.start(), error))?;
        }
        before = [before[1], word];
    }
    Ok(())
}

pub(super) fn check_tree(root: &Node, limits: &Limits) -> Parsed<()> {
    let (mut tally, mut owners) = (Tally::default(), vec![root]);
    // Equal solids are made once, so only those that differ take memory.
    let (mut distinct, mut made, mut first_past) = (HashSet::new(), 0_u64, None);
    while let Some(owner) = owners.pop() {
        for shape in owner.get("shapes").map_or(&[][..], Node::items) {
            if let Some((solid, triangles)) = solids::least_triangles(shape) {
                tally.add(triangles, limits).map_err(|error| shape.failure(error))?;
                let numbers = |key: &Key| shape.get(key.name).map(number_bits);
                let keys = || Vec::from_iter(solid.geometry.keys.iter().map(numbers));
                if triangles > 0 && distinct.insert((solid.name, keys())) {
                    made = made.saturating_add(triangles);
                    if made > limits.get(Limit::SolidTriangles) {
                        first_past.get_or_insert(shape);
                    }
                }
            }
            owners.push(shape);
        }
    }
    first_past.map_or(Ok(()), |shape| {
        let what = format!(
            "the scene's different solids have {made} triangles (equal ones count once, \
             whatever their `scale`)"
        );
        Err(shape.failure(limits.passed(Limit::SolidTriangles, what)))
    })
}

/// The numbers in a value, at any depth.
fn number_bits(node: &Node) -> Vec<u64> {
    match node.value {
        Value::Number(number) => vec![number.to_bits()],
        _ => node.items().iter().flat_map(number_bits).collect(),
    }
}
