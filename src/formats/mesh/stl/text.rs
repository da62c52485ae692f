//! Text STL.

use glam::DVec3;

use crate::error::{Error, Result};
use crate::formats::mesh::Context;
use crate::formats::mesh::scanner::{
    Scanner, Words, coordinate, is_comment, keyword, number, quoted,
};
use crate::formats::text::decode;
use crate::geometry::faces::Faces;
use crate::geometry::welder::Welder;
use crate::scene::mesh::{Mesh, Part};

pub(super) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<(Mesh, &'static str)> {
    let mut reader = TextReader::default();
    let mut warned = false;
    while let Some(line) = scanner.line()? {
        reader.line(line).map_err(|error| error.at(scanner.line_place()))?;
        if let Some(word) = reader.first_stray.as_ref().filter(|_| !warned) {
            let place = scanner.line_place();
            context.warn(format_args!("{place}: {word} and any other stray words are ignored"));
            warned = true;
        }
    }
    if reader.in_facet {
        return Err(Error::input("the file ends in the middle of a facet").at(scanner.line_place()));
    }
    if reader.in_solid {
        context.warn("there is no `endsolid`, so the file may be cut short");
    }
    let positions = reader.welder.into_positions();
    let mut mesh = Mesh::of_faces(positions, reader.faces, &context.limits)?.known_welded();
    if reader.solids.iter().any(|solid| !solid.name.is_empty()) {
        let unnamed = (1..).zip(&mut reader.solids).filter(|(_, solid)| solid.name.is_empty());
        unnamed.for_each(|(number, solid)| solid.name = format!("solid {number}"));
        mesh.parts = reader.solids;
    }
    Ok((mesh, "text STL"))
}

/// Goes word by word, since lines may be broken anywhere.
#[derive(Default)]
struct TextReader {
    welder: Welder,
    faces: Faces,
    corners: Vec<u32>,
    position: DVec3,
    /// How many coordinates of `position` are yet to come.
    missing: usize,
    /// How many values of a normal or a colour may yet come, which nothing reads.
    unread: usize,
    first_stray: Option<String>,
    /// Those that have facets.
    solids: Vec<Part>,
    /// The name of a solid that has begun, until its first facet.
    name: Option<String>,
    in_solid: bool,
    in_facet: bool,
}

impl TextReader {
    fn line(&mut self, line: &[u8]) -> Result<()> {
        let (mut words, mut space) = (Words(line), [0; 24]);
        let mut count = 0;
        while let Some(word) = words.next() {
            count += 1;
            if self.missing > 0 {
                self.position[3 - self.missing] = coordinate(word)?;
                self.missing -= 1;
                if self.missing == 0 {
                    self.welder.add(&[self.position], &mut self.corners);
                }
                continue;
            }
            match keyword(word, &mut space) {
                b"vertex" => (self.missing, self.in_facet) = (3, true),
                b"facet" => {
                    self.end_facet()?;
                    (self.in_facet, self.unread) = (true, 3);
                }
                b"endloop" | b"endfacet" => self.end_facet()?,
                b"outer" | b"loop" | b"outerloop" => self.unread = 0,
                b"end" => {
                    self.end_facet()?;
                    if words.next().is_some_and(|what| what.eq_ignore_ascii_case(b"solid")) {
                        (self.in_solid, words) = (false, after_name(words));
                    }
                }
                _ if is_comment(word) => break,
                lower if self.in_facet && self.corners.is_empty() => {
                    self.before_vertices(lower, word);
                }
                b"color" => break,
                _ if starts_with(word, b"solid") || starts_with(word, b"endsolid") => {
                    self.end_facet()?;
                    let rest = after_name(words.clone());
                    self.in_solid = starts_with(word, b"solid");
                    self.name =
                        self.in_solid.then(|| name(&words.0[..words.0.len() - rest.0.len()]));
                    words = rest;
                }
                // A line's first word may be a misspelled keyword, and a fourth number after
                // `vertex` may be part of a coordinate. To pass over either could move a face.
                _ if count == 1 || self.in_facet && number(word).is_ok() => {
                    let expected = if self.in_facet { "`vertex` or `endloop`" } else { "`facet`" };
                    let cause = format!("expected {expected}, but found {}", quoted(word));
                    return Err(Error::input(cause));
                }
                _ => {
                    self.pass_over(word);
                    words = after_strays(words);
                }
            }
        }
        Ok(())
    }

    /// Takes a word of the stored normal, however that is spelled.
    fn before_vertices(&mut self, lower: &[u8], word: &[u8]) {
        match lower {
            b"normal" => self.unread = 3,
            b"color" => self.unread = 4,
            _ if self.unread > 0 && (!word[0].is_ascii_alphabetic() || number(word).is_ok()) => {
                self.unread -= 1;
            }
            _ => self.pass_over(word),
        }
    }

    fn pass_over(&mut self, word: &[u8]) {
        self.first_stray.get_or_insert_with(|| quoted(word));
    }

    fn end_facet(&mut self) -> Result<()> {
        if std::mem::take(&mut self.in_facet) {
            if self.corners.len() < 3 {
                let cause = format!("a facet needs 3 vertices, but has {}", self.corners.len());
                return Err(Error::input(cause));
            }
            self.faces.push(&self.corners);
            let end = self.solids.last().map_or(0, |solid| solid.triangles.end);
            if let Some(name) = self.name.take().or_else(|| (end == 0).then(String::new)) {
                self.solids.push(Part { name, triangles: end..end, ..Part::default() });
            }
            if let Some(solid) = self.solids.last_mut() {
                solid.triangles.end += self.corners.len() - 2;
            }
            self.corners.clear();
        }
        Ok(())
    }
}

/// A solid's name, with one space between its words.
fn name(text: &[u8]) -> String {
    decode(Vec::from_iter(Words(text)).join(&b' '))
}

fn starts_with(word: &[u8], start: &[u8]) -> bool {
    word.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start))
}

/// Stray words run to the end of the line, unless a vertex or a closing keyword is on it too.
fn after_strays(mut words: Words) -> Words {
    loop {
        let before = words.clone();
        let Some(word) = words.next() else { return words };
        match keyword(word, &mut [0; 24]) {
            b"endloop" | b"endfacet" | b"endsolid" => return before,
            b"vertex" if words.clone().position().is_ok() => return before,
            _ => {}
        }
    }
}

/// A solid's name runs to the end of the line, unless `facet normal` is on that line too.
fn after_name(mut words: Words) -> Words {
    let mut facet = Words(&[]);
    loop {
        let before = words.clone();
        match words.next() {
            Some(word) if word.eq_ignore_ascii_case(b"facet") => facet = before,
            Some(word) if word.eq_ignore_ascii_case(b"normal") && !facet.0.is_empty() => {
                return facet;
            }
            Some(_) => facet = Words(&[]),
            None => return Words(&[]),
        }
    }
}
