//! The parts of glTF's JSON that are drawn, under the specification's names.

mod data;
mod material;

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use serde::{Deserialize, Deserializer, de};

use crate::error::{Error, Place, Result};
pub(super) use data::{Accessor, Buffer, BufferView, Meshopt, Sparse};
pub(super) use material::{Image, Material, Sampler, Texture, TextureInfo};

/// An index, a count or a code. JSON may spell one as `4.0` or `1e3`.
#[derive(Clone, Copy, Default)]
pub(super) struct Whole(pub usize);

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        let number: serde_json::Number = Deserialize::deserialize(json)?;
        // Below 2⁵³, so that sums and small multiples of these cannot overflow.
        let whole = number.as_f64().filter(|it| (0.0..9e15).contains(it) && it.fract() == 0.0);
        let wrong = || de::Error::custom(format!("expected a count or an index, found {number}"));
        whole.map(|it| Self(it as usize)).ok_or_else(wrong)
    }
}

impl Display for Whole {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// An entry of one of the document's lists, which errors call by its `noun`.
pub(super) fn item<'a, T>(list: &'a [T], index: Whole, noun: &str) -> Result<&'a T> {
    let (found, count) = (list.get(index.0), list.len());
    found.ok_or_else(|| Error::input(format!("there is no {noun} {index}: the file has {count}")))
}

/// Runs `work`, and names `key` in an error that has no place yet.
pub(super) fn under<T>(key: impl Display, work: impl FnOnce() -> Result<T>) -> Result<T> {
    work().map_err(|error| error.at(Place::Key(key.to_string())))
}

/// Accessors by their meaning, such as `POSITION`.
pub(super) type Semantics = BTreeMap<String, Whole>;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase", expecting = "an object")]
pub(super) struct Document {
    pub asset: Asset,
    pub extensions_used: Vec<String>,
    pub extensions_required: Vec<String>,
    pub scene: Option<Whole>,
    pub scenes: Vec<Scene>,
    pub nodes: Vec<Node>,
    pub skins: Vec<Skin>,
    pub meshes: Vec<Mesh>,
    pub accessors: Vec<Accessor>,
    pub buffer_views: Vec<BufferView>,
    pub buffers: Vec<Buffer>,
    pub materials: Vec<Material>,
    pub textures: Vec<Texture>,
    pub samplers: Vec<Sampler>,
    pub images: Vec<Image>,
}

#[derive(Default, Deserialize)]
#[serde(expecting = "an object")]
pub(super) struct Asset {
    pub version: String,
}

#[derive(Default, Deserialize)]
#[serde(default, expecting = "an object")]
pub(super) struct Scene {
    pub nodes: Vec<Whole>,
}

#[derive(Default, Deserialize)]
#[serde(default, expecting = "an object")]
pub(super) struct Node {
    pub name: Option<String>,
    pub children: Vec<Whole>,
    pub mesh: Option<Whole>,
    pub skin: Option<Whole>,
    pub weights: Vec<f64>,
    pub matrix: Option<Box<[f64; 16]>>,
    pub translation: Option<[f64; 3]>,
    pub rotation: Option<[f64; 4]>,
    pub scale: Option<[f64; 3]>,
    pub extensions: NodeExtensions,
}

#[derive(Default, Deserialize)]
#[serde(expecting = "an object")]
pub(super) struct NodeExtensions {
    #[serde(rename = "EXT_mesh_gpu_instancing")]
    pub instancing: Option<Instancing>,
    #[serde(rename = "KHR_node_visibility")]
    pub visibility: Option<Visibility>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object")]
pub(super) struct Instancing {
    pub attributes: Semantics,
}

#[derive(Deserialize)]
#[serde(expecting = "an object")]
pub(super) struct Visibility {
    pub visible: Option<bool>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "an object")]
pub(super) struct Skin {
    pub joints: Vec<Whole>,
    pub inverse_bind_matrices: Option<Whole>,
}

#[derive(Default, Deserialize)]
#[serde(default, expecting = "an object")]
pub(super) struct Mesh {
    pub name: Option<String>,
    pub primitives: Vec<Primitive>,
    pub weights: Vec<f64>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object")]
pub(super) struct Primitive {
    pub attributes: Semantics,
    pub indices: Option<Whole>,
    pub material: Option<Whole>,
    pub mode: Option<Whole>,
    #[serde(default)]
    pub targets: Vec<Semantics>,
    #[serde(default)]
    pub extensions: PrimitiveExtensions,
}

#[derive(Default, Deserialize)]
#[serde(expecting = "an object")]
pub(super) struct PrimitiveExtensions {
    #[serde(rename = "KHR_draco_mesh_compression")]
    pub draco: Option<Draco>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "an object")]
pub(super) struct Draco {
    pub buffer_view: Whole,
    /// Draco's own ids, in place of accessors.
    pub attributes: Semantics,
}
