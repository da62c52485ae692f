//! PLY: text, and binary of either byte order.

mod body;
mod header;

use glam::DVec3;

use super::cloud::normal;
use super::colors::{Range, RawColors};
use super::parts::{Colors, Parts};
use super::scanner::{Scanner, quoted};
use super::{Context, Start, scan};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::formats::format::{Format, Likeness, Reader};
use crate::formats::head::Head;
use crate::limits::Limit;
use crate::scene::mesh::Mesh;
use crate::scene::mesh::attributes::Attribute;
use body::{Body, Record};
use header::{Element, Encoding, Scalar};

pub(in crate::formats) const FORMAT: Format = Format {
    extensions: &["ply"],
    has_signature: true,
    likeness: |head| Likeness::Likely.only_if(recognise(head)),
    reader: Reader::Mesh(|source, options| scan(source, options, Start::Text, read)),
};

fn recognise(head: &Head) -> bool {
    head.first_word() == Some(b"ply") && (!head.is_binary() || head.contains("end_header"))
}

/// What an element's records hold.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Vertices,
    Faces,
    Strips,
    Edges,
    Other,
}

fn role(element: &Element) -> Role {
    match &element.name[..] {
        _ if element.count == 0 => Role::Other,
        b"vertex" | b"vertices" => Role::Vertices,
        b"face" | b"faces" | b"polygon" => Role::Faces,
        b"tristrips" => Role::Strips,
        b"edge" | b"edges" => Role::Edges,
        _ => Role::Other,
    }
}

fn read(scanner: &mut Scanner, context: &mut Context) -> Result<(Mesh, &'static str)> {
    let (encoding, elements) = header::read(scanner, context)?;
    let count = |wanted| {
        let elements = elements.iter().filter(|element| role(element) == wanted);
        elements.fold(0, |sum, element| element.count.saturating_add(sum))
    };
    context.check_claim(Limit::Vertices, count(Role::Vertices), "vertices")?;
    context.check_claim(Limit::Triangles, count(Role::Faces), "faces")?;
    let joins = |element| !matches!(role(element), Role::Vertices | Role::Other);
    let mut reader = PlyReader {
        parts: Parts::default(),
        normals: Vec::new(),
        vertex_colors: ColorList::default(),
        face_colors: ColorList::default(),
        line_colors: ColorList::default(),
        vertex_count: count(Role::Vertices),
        is_cloud: !elements.iter().any(joins),
    };
    let mut body = Body::new(scanner, encoding);
    for element in &elements {
        match role(element) {
            Role::Vertices => reader.vertices(element, &mut body, context)?,
            Role::Other => {
                if element.count > 0 {
                    context.warn(format_args!("the element {} is ignored", quoted(&element.name)));
                }
                body.read(element, None, context, |_| Ok(()))?;
            }
            _ => reader.joins(element, &mut body, context)?,
        }
    }
    body.finish(context)?;
    let colors = Colors {
        vertices: reader.vertex_colors.finish(reader.parts.positions.len(), context),
        faces: reader.face_colors.finish(reader.parts.faces.len(), context),
        lines: reader.line_colors.finish(reader.parts.lines.len(), context),
        points: Vec::new(),
    };
    let format = if encoding == Encoding::Text { "text PLY" } else { "binary PLY" };
    let mut mesh = reader.parts.finish(colors, &context.limits)?;
    if !reader.normals.is_empty() {
        reader.normals.resize(mesh.positions.len(), [0.0; 3]);
        mesh.attributes.normals = Attribute::per_vertex(reader.normals);
    }
    Ok((mesh, format))
}

struct PlyReader {
    parts: Parts,
    /// Up to the last vertex that has one.
    normals: Vec<[f32; 3]>,
    vertex_colors: ColorList,
    face_colors: ColorList,
    line_colors: ColorList,
    /// By the header, since faces may come first.
    vertex_count: u64,
    is_cloud: bool,
}

impl PlyReader {
    fn vertices(
        &mut self,
        element: &Element,
        body: &mut Body,
        context: &mut Context,
    ) -> Result<()> {
        let axes =
            element.find(&[["x", "y", "z"]]).ok_or_else(|| lacks(element, "`x`, `y` and `z`"))?;
        self.vertex_colors.look_in(element);
        let normals = element.find(&[["nx", "ny", "nz"], ["normal_x", "normal_y", "normal_z"]]);
        let positions = &mut self.parts.positions;
        positions.reserve(context.capacity(element.count, 12));
        let mut holes = 0_u64;
        body.read(element, None, context, |record| {
            let position = DVec3::from(axes.map(|axis| record.values[axis]));
            if position.is_finite() {
                self.vertex_colors.set(positions.len(), record);
                // A Gaussian splat has the properties, and leaves them zero.
                let own = normals.map(|places| normal(places.map(|place| record.values[place])));
                if let Some(own) = own.filter(|&own| own != [0.0; 3]) {
                    self.normals.resize(positions.len(), [0.0; 3]);
                    self.normals.push(own);
                }
                positions.push(position);
            } else if self.is_cloud {
                // Scanners write NaN where they saw nothing.
                holes += 1;
            } else {
                return Err(Error::input("a coordinate is not finite"));
            }
            Ok(())
        })?;
        if holes > 0 {
            context.warn(format_args!("points that are not finite are left out: {holes}"));
        }
        Ok(())
    }

    /// Reads faces, strips or edges.
    fn joins(&mut self, element: &Element, body: &mut Body, context: &mut Context) -> Result<()> {
        let role = role(element);
        let list = element.properties.iter().position(|property| {
            let name = &property.name;
            property.length.is_some() && (name.starts_with(b"vert") || name.starts_with(b"ind"))
        });
        let ends = element.find(&[["vertex1", "vertex2"]]).filter(|_| role == Role::Edges);
        if list.is_none() && ends.is_none() {
            return Err(lacks(element, "a list `vertex_indices`"));
        }
        match role {
            Role::Edges => self.line_colors.look_in(element),
            _ => self.face_colors.look_in(element),
        }
        let (mut corners, mut short) = (Vec::new(), 0_u64);
        body.read(element, list, context, |record| {
            let pair = ends.map(|ends| ends.map(|end| record.values[end]));
            let values = pair.as_ref().map_or(&record.list[..], |pair| pair);
            for run in values.split(|&value| role == Role::Strips && value == -1.0) {
                corners.clear();
                for &value in run {
                    corners.push(self.index(value)?);
                }
                match role {
                    Role::Strips => self.strip(&corners, record),
                    Role::Faces if corners.len() >= 3 => self.face(&corners, record),
                    Role::Edges => self.edge(&corners, record),
                    _ => {
                        short += 1;
                        self.parts.add_polyline(&corners);
                    }
                }
            }
            Ok(())
        })?;
        if short > 0 {
            context.warn(format_args!(
                "faces of under 3 corners are taken as lines or points: {short}"
            ));
        }
        Ok(())
    }

    fn index(&self, value: f64) -> Result<u32> {
        let (index, count) = (value as u32, self.vertex_count);
        if f64::from(index) != value || u64::from(index) >= count {
            let cause = format!("vertex {value} is used, but there are {count}, counted from 0");
            return Err(Error::input(cause));
        }
        Ok(index)
    }

    fn face(&mut self, corners: &[u32], record: &Record) {
        self.face_colors.set(self.parts.faces.len(), record);
        self.parts.faces.push(corners);
    }

    fn edge(&mut self, corners: &[u32], record: &Record) {
        let first = self.parts.lines.len();
        self.parts.add_polyline(corners);
        (first..self.parts.lines.len()).for_each(|line| self.line_colors.set(line, record));
    }

    fn strip(&mut self, corners: &[u32], record: &Record) {
        for (index, three) in corners.windows(3).enumerate() {
            self.face(&[three[index % 2], three[1 - index % 2], three[2]], record);
        }
    }
}

fn lacks(element: &Element, what: &str) -> Error {
    Error::input(format!("the element {} needs {what} among its properties", quoted(&element.name)))
}

/// Colours from the records of an element. Alpha is left out: many writers set it to zero.
#[derive(Default)]
struct ColorList {
    colors: RawColors,
    places: Option<[usize; 3]>,
    range: Range,
}

impl ColorList {
    fn look_in(&mut self, element: &Element) {
        self.places = element.find(&[
            ["red", "green", "blue"],
            ["diffuse_red", "diffuse_green", "diffuse_blue"],
            ["r", "g", "b"],
        ]);
        if let Some([red, ..]) = self.places {
            let is_float = matches!(element.properties[red].scalar, Scalar::Float(_));
            self.range = if is_float { Range::Unknown } else { Range::Integers };
        } else if let Some(places) = element.find(&[["f_dc_0", "f_dc_1", "f_dc_2"]]) {
            (self.places, self.range) = (Some(places), Range::Fractions);
        }
    }

    fn set(&mut self, index: usize, record: &Record) {
        /// A Gaussian splat gives its colour as the weight of the first spherical harmonic.
        const HARMONIC: f64 = std::f64::consts::FRAC_2_SQRT_PI / 4.0;
        if let Some(places) = self.places {
            let values = places.map(|place| record.values[place]);
            let channels = match self.range {
                Range::Fractions => values.map(|weight| 0.5 + HARMONIC * weight),
                _ => values,
            };
            self.colors.set(index, channels);
        }
    }

    fn finish(self, count: usize, context: &mut Context) -> Vec<Color> {
        self.colors.finish(count, self.range, context)
    }
}
