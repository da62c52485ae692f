//! Which entry point, files, bindings and constants make each kernel.

use super::bindings::Group;
use super::shaders::Module;
use crate::plan::meshes::Shader;
use crate::plan::meshes::studio::MapKind;

/// An entry point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Entry {
    Transform,
    Assemble,
    DrawSmall(Rasterizer),
    Scan,
    DrawPieces(Rasterizer),
    ShadeBlocks,
    Blend,
    Image,
    Resolve,
    Margin,
    CopyDepths,
    Darken(MapKind),
    Blur,
    Stack,
    CoverRows,
    CoverPixels,
}

/// The kind of primitive that a kernel draws. Each has a file in `shaders/kinds/`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Rasterizer {
    Point,
    Line,
    Ellipse,
    Fill,
    Ring,
    Triangle,
    Polygon,
    Wire,
}

/// Where primitives come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum PrimitiveSource {
    Meshes,
    Shapes,
}

/// What a sample goes to, in the order of the constants in `common/sink.wgsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Sink {
    Latest,
    Mark,
    Count,
    Nearest,
    Claim,
    Occlude,
    OnePass,
    Sort,
    Add,
    RaiseHigh,
    RaiseLow,
}

/// An entry point, and the `override` constants that specialise it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Kernel {
    pub entry: Entry,
    pub source: PrimitiveSource,
    pub corners: u32,
    pub sink: Sink,
    pub aa: u32,
    pub mixed: bool,
    pub shifted: bool,
    pub clipping: bool,
    pub varying: bool,
    pub summing: bool,
    /// For the kernels that assemble meshes, and those that shade them.
    pub shader: Shader,
    pub textured: bool,
    pub masked: bool,
    pub culling: bool,
    pub peeling: bool,
}

impl Entry {
    /// Its function in the shaders.
    pub fn name(self) -> &'static str {
        match self {
            Self::Transform => "transform",
            Self::Assemble => "assemble",
            Self::DrawSmall(_) => "draw_small",
            Self::Scan => "scan",
            Self::DrawPieces(_) => "draw_pieces",
            Self::ShadeBlocks => "shade_blocks",
            Self::Blend => "blend",
            Self::Image => "image",
            Self::Resolve => "resolve",
            Self::Margin => "margin",
            Self::CopyDepths => "copy_depths",
            Self::Darken(_) => "darken",
            Self::Blur => "blur",
            Self::Stack => "stack",
            Self::CoverRows => "cover_rows",
            Self::CoverPixels => "cover_pixels",
        }
    }

    pub fn rasterizer(self) -> Option<Rasterizer> {
        match self {
            Self::DrawSmall(rasterizer) | Self::DrawPieces(rasterizer) => Some(rasterizer),
            _ => None,
        }
    }
}

impl Kernel {
    pub const fn new(entry: Entry, source: PrimitiveSource) -> Self {
        Self {
            entry,
            source,
            corners: 1,
            sink: Sink::Latest,
            aa: 1,
            mixed: false,
            shifted: false,
            clipping: false,
            varying: false,
            summing: false,
            shader: Shader::Gouraud,
            textured: false,
            masked: false,
            culling: false,
            peeling: false,
        }
    }

    /// For an entry point that reads no primitives.
    pub const fn plain(entry: Entry) -> Self {
        Self::new(entry, PrimitiveSource::Shapes)
    }

    /// What it does, for people to read.
    pub fn description(&self) -> String {
        let sink = match self.sink {
            Sink::Latest | Sink::Count | Sink::OnePass => "",
            Sink::Sort => ", by category",
            Sink::Add => ", sums",
            Sink::RaiseHigh | Sink::RaiseLow => ", extremes",
            Sink::Mark => ", masks",
            Sink::Nearest => ", depth",
            Sink::Claim => ", ids",
            Sink::Occlude => ", hiding",
        };
        match self.entry {
            Entry::DrawSmall(kind) => format!("small {kind:?}s{sink}").to_lowercase(),
            Entry::DrawPieces(kind) => format!("large {kind:?}s{sink}").to_lowercase(),
            entry => entry.name().replace('_', " "),
        }
    }

    pub fn module(&self) -> Module {
        let root = match self.entry {
            Entry::Transform | Entry::Assemble => "meshes/assemble",
            Entry::DrawSmall(_) | Entry::DrawPieces(_) => "rasterize",
            Entry::Scan => "scan",
            Entry::ShadeBlocks | Entry::Resolve => "resolve",
            Entry::Blend => "shapes/blend",
            Entry::Image => "image",
            Entry::Margin => "margin",
            Entry::CopyDepths | Entry::Darken(_) | Entry::Blur => "studio/darken",
            Entry::Stack => "studio/stack",
            Entry::CoverRows => "coverage/rows",
            Entry::CoverPixels => "coverage/pixels",
        };
        let (kind, round) = match self.entry.rasterizer() {
            None => ("", ""),
            Some(Rasterizer::Point) => ("kinds/point", ""),
            Some(Rasterizer::Line) => ("kinds/line", ""),
            Some(Rasterizer::Ellipse) => ("kinds/ellipse", ""),
            Some(Rasterizer::Fill) => ("kinds/rows", "kinds/fill"),
            Some(Rasterizer::Ring) => ("kinds/rows", "kinds/ring"),
            Some(Rasterizer::Triangle) => ("kinds/triangle", ""),
            Some(Rasterizer::Polygon) => ("kinds/polygon", ""),
            Some(Rasterizer::Wire) => ("kinds/wire", ""),
        };
        let (source, sink, shader) = match self.source {
            PrimitiveSource::Meshes => ("meshes/source", "meshes/depth_test", "meshes/shade"),
            PrimitiveSource::Shapes => ("shapes/source", "shapes/layers", "shapes/paint"),
        };
        let shader = match self.shader {
            Shader::Gouraud => shader,
            Shader::Material => "studio/shade",
            Shader::Cloud => "studio/cloud",
        };
        let mask = if self.masked { "studio/mask" } else { "meshes/unmasked" };
        Module { root, kind, round, source, sink, mask, shader }
    }

    /// Its four bind groups.
    pub fn groups(&self) -> [Option<Group>; 4] {
        use Group::*;
        let is_mesh = self.source == PrimitiveSource::Meshes;
        let shaded = Some(if is_mesh { Assembled } else { Paints });
        let materials = (self.masked || self.shader == Shader::Material).then_some(Materials);
        let (workspace, geometry, last) = match self.entry {
            Entry::Transform | Entry::Assemble => (Assembly, Some(MeshLists), Some(Matrices)),
            Entry::DrawSmall(_) | Entry::DrawPieces(_) => match self.source {
                PrimitiveSource::Meshes => (Samples, Some(Assembled), materials),
                PrimitiveSource::Shapes => (Coverage, Some(ShapeLists), Some(Tables)),
            },
            Entry::Scan => (Scan, None, None),
            Entry::ShadeBlocks => (Samples, shaded, materials),
            Entry::Blend => (Coverage, Some(Paints), Some(Tables)),
            Entry::Image => (Samples, Some(Strips), None),
            Entry::Resolve => (Samples, shaded, Some(Framebuffer)),
            Entry::Margin => (Samples, None, Some(Framebuffer)),
            Entry::CopyDepths | Entry::Blur => (Samples, Some(ToMaps), None),
            Entry::Darken(_) => (Samples, Some(FromMaps), None),
            Entry::Stack => (Samples, None, None),
            Entry::CoverRows | Entry::CoverPixels => (Coverage, Some(Cells), Some(Framebuffer)),
        };
        [Some(Params), Some(workspace), geometry, last]
    }

    /// A module declares only those that it has a use for.
    pub fn constants(&self) -> [(&'static str, u32); 13] {
        [
            ("CORNERS", self.corners),
            ("SINK", self.sink as u32),
            ("AA", self.aa),
            ("MIXED", self.mixed.into()),
            ("SHIFTED", self.shifted.into()),
            ("CLIPPING", self.clipping.into()),
            ("VARYING", self.varying.into()),
            ("SUMMING", self.summing.into()),
            ("DRESSED", (self.shader == Shader::Material).into()),
            ("TEXTURED", self.textured.into()),
            ("CULLING", self.culling.into()),
            ("PEELING", self.peeling.into()),
            ("MAP_KIND", if let Entry::Darken(kind) = self.entry { kind as u32 } else { 0 }),
        ]
    }
}
