//! Counting a scene's solids before any is made, since a line of text can ask for a gigabyte.

use toml_parser::lexer::TokenKind;

use super::solids;
use super::tree::{Fault, Node, Parsed};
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
    while let Some(owner) = owners.pop() {
        for shape in owner.get("shapes").map_or(&[][..], Node::items) {
            if let Some(triangles) = solids::least_triangles(shape) {
                tally.add(triangles, limits).map_err(|error| shape.failure(error))?;
            }
            owners.push(shape);
        }
    }
    Ok(())
}
