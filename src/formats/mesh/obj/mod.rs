//! Wavefront OBJ.

mod corners;
mod groups;

use glam::DVec3;

use super::colors::{Range, RawColors};
use super::mtl::Materials;
use super::parts::{Colors, Parts};
use super::scanner::{Scanner, Words, check_line, keyword, number, quoted, without_comment};
use super::{Context, Start, scan};
use crate::error::{Error, Place, Result};
use crate::formats::format::{Format, Likeness, Reader};
use crate::formats::head::Head;
use crate::limits::Limit;
use crate::scene::mesh::Mesh;
use corners::CornerList;
use groups::{Counts, Groups};

pub(in crate::formats) const FORMAT: Format = Format {
    extensions: &["obj"],
    has_signature: true,
    likeness: |head| Likeness::Likely.only_if(recognise(head)),
    reader: Reader::Mesh(|source, options| scan(source, options, Start::Text, read)),
};

/// Statements that change nothing in the picture.
const SKIPPED: &[&[u8]] = &[b"s", b"vp", b"mg", b"lod"];

const FREE_FORM: &[&[u8]] = &[
    b"cstype", b"deg", b"bmat", b"step", b"curv", b"curv2", b"surf", b"parm", b"trim", b"hole",
    b"scrv", b"sp", b"end", b"con", b"ctech", b"stech",
];

/// OBJ has no signature. It has a vertex, or else nothing that could not come before one.
fn recognise(head: &Head) -> bool {
    let is_vertex = |mut words: Words| words.next() == Some(b"v") && words.position().is_ok();
    let is_usual = |mut words: Words| {
        words.next().is_none_or(|word| {
            matches!(word, [b'#', ..] | b"v" | b"vt" | b"vn" | b"f" | b"o" | b"g")
                || matches!(word, b"mtllib" | b"usemtl")
                || SKIPPED.contains(&word)
        })
    };
    head.lines().any(is_vertex) || !head.is_binary() && head.lines().all(is_usual)
}

fn read(scanner: &mut Scanner, context: &mut Context) -> Result<(Mesh, &'static str)> {
    let mut reader = ObjReader::default();
    let mut joined = Vec::new();
    while let Some(line) = scanner.line()? {
        reader.line += 1;
        let result = if let Some(start) = continued(line) {
            joined.extend(start.iter().chain(b" "));
            check_line(joined.len(), &context.limits)
        } else if joined.is_empty() {
            reader.statement(line, context)
        } else {
            joined.extend(line);
            reader.statement(&std::mem::take(&mut joined), context)
        };
        result.map_err(|error| error.at(scanner.line_place()))?;
    }
    reader.statement(&joined, context).map_err(|error| error.at(scanner.line_place()))?;
    Ok((reader.finish(context)?, "OBJ"))
}

/// The line without its backslash, if it goes on. A comment or a name may end in a Windows path.
fn continued(line: &[u8]) -> Option<&[u8]> {
    let start = line.trim_ascii_end().strip_suffix(b"\\")?;
    let named = [&b"g"[..], b"o", b"usemtl", b"mtllib"];
    let is_named = named.contains(&keyword(Words(start).next().unwrap_or_default(), &mut [0; 24]));
    let is_path = is_named && !start.last().is_some_and(u8::is_ascii_whitespace);
    (!is_path && !start.contains(&b'#')).then_some(start)
}

#[derive(Default)]
struct ObjReader {
    parts: Parts,
    colors: RawColors,
    materials: Materials,
    groups: Groups,
    uvs: CornerList<2>,
    normals: CornerList<3>,
    /// The vertices of the statement that is being read.
    corners: Vec<u32>,
    line: u64,
    /// The highest vertex number in use and its first line. It may be defined further on.
    highest: (u32, u64),
}

impl ObjReader {
    fn statement(&mut self, text: &[u8], context: &mut Context) -> Result<()> {
        let mut words = Words(text);
        let Some(first) = words.next() else { return Ok(()) };
        // A name may hold a `#`.
        let (name, data) = (words.0.trim_ascii(), || Words(without_comment(words.0)));
        match keyword(first, &mut [0; 24]) {
            b"v" => self.vertex(data())?,
            b"vt" => self.uvs.push(data()),
            b"vn" => self.normals.push(data()),
            b"f" | b"fo" => {
                self.read_corners(data())?;
                match self.corners.len() {
                    3.. => self.parts.faces.push(&self.corners),
                    2 => {
                        context.warn("faces of two corners are drawn as lines");
                        self.parts.add_polyline(&self.corners);
                        self.forget_corners();
                    }
                    count => {
                        return Err(Error::input(format!(
                            "a face needs 3 corners, but has {count}"
                        )));
                    }
                }
            }
            b"l" => {
                self.read_corners(data())?;
                self.parts.add_polyline(&self.corners);
                self.forget_corners();
            }
            b"p" => {
                self.read_corners(data())?;
                self.parts.points.extend(&self.corners);
                self.forget_corners();
            }
            b"o" => self.groups.objects.start(name, self.counts()),
            b"g" => self.groups.groups.start(name, self.counts()),
            b"usemtl" => self.materials.switch(name, self.parts.counts()),
            b"mtllib" => self.materials.add_library(name, context),
            lower if SKIPPED.contains(&lower) || first[0] == b'#' => {}
            lower if FREE_FORM.contains(&lower) => {
                context.warn("free-form curves and surfaces are ignored");
            }
            // To skip a broken vertex would renumber all that follow.
            [b'0'..=b'9' | b'-' | b'.', ..]
            | [b'v' | b'f', b'0'..=b'9' | b'-' | b'.' | b',' | 128.., ..] => {
                let cause = format!("expected a keyword such as `v`, but found {}", quoted(first));
                return Err(Error::input(cause));
            }
            _ => context.warn(format_args!("{} statements are ignored", quoted(first))),
        }
        Ok(())
    }

    fn vertex(&mut self, mut words: Words) -> Result<()> {
        let position = words.position()?;
        // One more number is a weight, which only free-form surfaces use.
        match [words.next(), words.next(), words.next()] {
            [Some(r), Some(g), Some(b)] => {
                self.colors.set(self.parts.positions.len(), [number(r)?, number(g)?, number(b)?]);
            }
            extra => extra.into_iter().flatten().try_for_each(|word| number(word).map(drop))?,
        }
        self.parts.positions.push(position);
        Ok(())
    }

    fn counts(&self) -> Counts {
        let [faces, lines, points] = self.parts.counts();
        [faces, lines, points, self.parts.positions.len()]
    }

    fn read_corners(&mut self, words: Words) -> Result<()> {
        self.corners.clear();
        for word in words {
            let (number, rest) = vertex_number(word, self.parts.positions.len())?;
            if let [b'/', rest @ ..] = rest {
                let corner = self.parts.faces.corner_count() + self.corners.len();
                let mut indices = rest.split(|&byte| byte == b'/');
                self.uvs.set(corner, indices.next().unwrap_or_default());
                self.normals.set(corner, indices.next().unwrap_or_default());
            }
            if number > self.highest.0 {
                self.highest = (number, self.line);
            }
            self.corners.push(number - 1);
        }
        Ok(())
    }

    /// Only faces keep their texture coordinates and normals.
    fn forget_corners(&mut self) {
        self.uvs.truncate(self.parts.faces.corner_count());
        self.normals.truncate(self.parts.faces.corner_count());
    }

    fn finish(self, context: &mut Context) -> Result<Mesh> {
        let (count, (highest, line)) = (self.parts.positions.len(), self.highest);
        if highest as usize > count {
            let cause = format!("vertex {highest} is used, but there are only {count}");
            return Err(Error::input(cause).at(Place::Line(line)));
        }
        let [faces, lines, points] = self.materials.colors(self.parts.counts(), context);
        let vertices = self.colors.finish(count, Range::Unknown, context);
        let colors = Colors { vertices, faces, lines, points };
        let (Parts { faces, positions, .. }, is_cloud) =
            (&self.parts, self.parts.counts() == [0; 3]);
        let is_split = faces.triangle_count() > faces.len();
        let split = (is_split && (self.uvs.is_used() || self.normals.is_used()))
            .then(|| faces.split_corners(context.limits.length(Limit::FaceCorners), positions));
        let mut mesh = self.parts.finish(colors, &context.limits)?;
        let triangles = (0..mesh.triangles.len()).map(|index| match &split {
            Some(split) => split[index],
            None => [0, 1, 2].map(|corner| (3 * index + corner) as u32),
        });
        let (uvs, faults) = self.uvs.finish(triangles.clone());
        mesh.attributes.uvs[0] = uvs;
        mesh.attributes.normals =
            if is_cloud { self.normals.per_point(count) } else { self.normals.finish(triangles).0 };
        mesh.parts = self.groups.parts(&mesh, is_cloud);
        mesh.up = DVec3::Y;
        self.materials.apply(&mut mesh, context);
        if faults > 0
            && mesh.attributes.materials.iter().any(|it| it.maps().iter().any(Option::is_some))
        {
            context.warn(format_args!("corners name a `vt` that is missing or damaged: {faults}"));
        }
        Ok(mesh)
    }
}

/// The vertex of a corner such as `7/2/5`, counted from 1, and the text after it. Negative ones
/// count back from `count`.
#[inline]
fn vertex_number(corner: &[u8], count: usize) -> Result<(u32, &[u8])> {
    let unsigned = if matches!(corner[0], b'-' | b'+') { &corner[1..] } else { corner };
    let length = unsigned.iter().position(|&byte| byte == b'/').unwrap_or(unsigned.len());
    let (digits, rest) = unsigned.split_at(length);
    let size = corners::whole_number(digits);
    let cause = match size {
        None => format!("{} is not a vertex number", quoted(corner)),
        Some(0) => "vertex 0 is used, but OBJ counts vertices from 1".to_owned(),
        Some(size) if corner[0] != b'-' => return Ok((size, rest)),
        Some(size) if size as usize <= count => {
            return Ok(((count + 1 - size as usize) as u32, rest));
        }
        Some(size) => format!("vertex -{size} is used, but only {count} come before it"),
    };
    Err(Error::input(cause))
}
