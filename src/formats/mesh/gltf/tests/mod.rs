//! Small files that are built here, and what they must read as.

mod compression;
mod damage;
mod geometry;
mod materials;

use std::io::Cursor;

use serde_json::{Value, json};

use crate::formats::Loaded;
use crate::formats::format::ReadOptions;
use crate::formats::source::Source;
use crate::{Error, Limits, Mesh, Resolver, Result};

const TRIANGLE: [[f32; 3]; 3] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
const PRIMITIVE: &str = "/meshes/0/primitives/0";

#[derive(Clone)]
struct File {
    json: Value,
    binary: Vec<u8>,
    /// The files beside it.
    others: Vec<(&'static str, Vec<u8>)>,
    limits: Limits,
}

impl File {
    /// One node with one primitive, which has these positions.
    fn new(positions: &[[f32; 3]]) -> Self {
        let json = json!({
            "asset": { "version": "2.0" },
            "scenes": [{ "nodes": [0] }],
            "nodes": [{ "mesh": 0 }],
            "meshes": [{ "primitives": [{ "attributes": {} }] }],
            "accessors": [],
            "bufferViews": [],
            "buffers": [{}],
        });
        let mut file = Self { json, binary: vec![], others: vec![], limits: Limits::default() };
        file.attribute("POSITION", positions);
        file
    }

    /// Sets a key of an object, or an item of a list, by its JSON pointer.
    fn set(&mut self, pointer: &str, value: impl Into<Value>) -> &mut Self {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        match self.json.pointer_mut(parent).unwrap() {
            Value::Array(items) => items[key.parse::<usize>().unwrap()] = value.into(),
            object => object[key] = value.into(),
        }
        self
    }

    fn primitive(&mut self, key: &str, value: impl Into<Value>) -> &mut Self {
        self.set(&format!("{PRIMITIVE}/{key}"), value)
    }

    fn push(&mut self, list: &str, item: Value) -> usize {
        let items = self.json[list].as_array_mut().unwrap();
        items.push(item);
        items.len() - 1
    }

    fn view(&mut self, bytes: &[u8]) -> usize {
        let start = self.binary.len();
        self.binary.extend(bytes);
        self.json["buffers"][0]["byteLength"] = self.binary.len().into();
        self.push(
            "bufferViews",
            json!({ "buffer": 0, "byteOffset": start, "byteLength": bytes.len() }),
        )
    }

    fn accessor<T: bytemuck::Pod, const N: usize>(&mut self, elements: &[[T; N]]) -> usize {
        let view = self.view(bytemuck::cast_slice(elements.as_flattened()));
        let types = ["i8", "u8", "i16", "u16", "", "u32", "f32"];
        let component =
            5120 + types.iter().position(|&it| it == std::any::type_name::<T>()).unwrap();
        let kind = match N {
            1 => "SCALAR".into(),
            16 => "MAT4".into(),
            _ => format!("VEC{N}"),
        };
        let count = elements.len();
        self.push(
            "accessors",
            json!({ "bufferView": view, "componentType": component, "count": count, "type": kind }),
        )
    }

    fn attribute<T: bytemuck::Pod, const N: usize>(
        &mut self,
        name: &str,
        values: &[[T; N]],
    ) -> &mut Self {
        let accessor = self.accessor(values);
        self.primitive(&format!("attributes/{name}"), accessor)
    }

    fn indices(&mut self, indices: &[u16]) -> &mut Self {
        let accessor = self.accessor(indices.as_chunks::<1>().0);
        self.primitive("indices", accessor)
    }

    fn glb(&self) -> Vec<u8> {
        let (json, mut bytes) = (self.json.to_string(), b"glTF\x02\0\0\0....".to_vec());
        for (kind, data, padding) in [(b"JSON", json.as_bytes(), b' '), (b"BIN\0", &self.binary, 0)]
        {
            bytes.extend((data.len().next_multiple_of(4) as u32).to_le_bytes());
            bytes.extend(kind.iter().chain(data));
            bytes.resize(bytes.len().next_multiple_of(4), padding);
        }
        let length = bytes.len() as u32;
        bytes[8..12].copy_from_slice(&length.to_le_bytes());
        bytes
    }

    /// Reads `bytes` in place of the file's own.
    fn load(&self, bytes: &[u8]) -> Result<Loaded<Mesh>> {
        let resolver = Resolver::memory(self.others.clone());
        let mut source = Source::stream(bytes, "in");
        source.folder = resolver.base(None);
        let options = ReadOptions { resolver, ..ReadOptions::within(self.limits) };
        source.read(|source| Mesh::load(source, &options))
    }

    /// Requires a warning that holds each of `texts`, and no others.
    #[track_caller]
    fn warned(&self, texts: &[&str]) -> Mesh {
        let Loaded { value, warnings, .. } = self.load(&self.glb()).unwrap();
        let holds = warnings.iter().zip(texts).all(|(warning, text)| warning.contains(text));
        assert!(holds && warnings.len() == texts.len(), "{warnings:?}");
        value
    }

    #[track_caller]
    fn clean(&self) -> Mesh {
        self.warned(&[])
    }

    #[track_caller]
    fn refused(&self, text: &str) -> Error {
        let error = self.load(&self.glb()).map(|it| it.warnings).unwrap_err();
        assert!(
            error.to_string().starts_with("in: ") && error.to_string().contains(text),
            "{error}"
        );
        error
    }
}

fn encoded(size: u32, format: image::ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image::RgbImage::from_pixel(size, size, [10, 20, 30].into())
        .write_to(&mut bytes, format)
        .unwrap();
    bytes.into_inner()
}

#[track_caller]
fn assert_near<T: Copy + Into<f64> + std::fmt::Debug>(found: &[T], expected: &[f64]) {
    let is_near = found.iter().zip(expected).all(|(&found, it)| (found.into() - it).abs() < 1e-6);
    assert!(is_near && found.len() == expected.len(), "{found:?} is not {expected:?}");
}

fn positions(mesh: &Mesh) -> Vec<f64> {
    mesh.positions().flatten().collect()
}
