//! Which entry point, files, bindings and constants make each kernel.

use super::Tier;
use super::bindings::Group;
use super::shaders::Module;
use crate::plan::meshes::Shader;
use crate::plan::meshes::studio::MapKind;

/// An entry point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Entry {
    Transform,
    Assemble,
    AssembleInstances,
    DrawSmall(Rasterizer),
    Scan,
    DrawPieces(Rasterizer),
    ReduceSamples,
    ReduceCells,
    Survey,
    Vote,
    Choose,
    LaunchClusters,
    AssembleClusters,
    DrawClusters,
    LaunchBin,
    Bin,
    LaunchFill,
    Fill,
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
    Packed,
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
    pub resetting: bool,
}

impl Entry {
    /// Its function in the shaders.
    pub fn name(self) -> &'static str {
        match self {
            Self::Transform => "transform",
            Self::Assemble => "assemble",
            Self::AssembleInstances => "assemble_instances",
            Self::DrawSmall(_) => "draw_small",
            Self::Scan => "scan",
            Self::DrawPieces(_) => "draw_pieces",
            Self::ReduceSamples => "reduce_samples",
            Self::ReduceCells => "reduce_cells",
            Self::Survey => "survey",
            Self::Vote => "vote",
            Self::Choose => "choose",
            Self::LaunchClusters => "launch_clusters",
            Self::AssembleClusters => "assemble_clusters",
            Self::DrawClusters => "draw_clusters",
            Self::LaunchBin => "launch_bin",
            Self::Bin => "bin",
            Self::LaunchFill => "launch_fill",
            Self::Fill => "fill",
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
            Self::DrawClusters => Some(Rasterizer::Triangle),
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
            resetting: false,
        }
    }

    /// For an entry point that reads no primitives.
    pub const fn plain(entry: Entry) -> Self {
        Self::new(entry, PrimitiveSource::Shapes)
    }

    /// What it does, for people to read.
    pub fn description(&self) -> String {
        let sink = match self.sink {
            Sink::Latest | Sink::Count | Sink::OnePass | Sink::Packed => "",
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
            Entry::DrawClusters => format!("small triangles{sink}"),
            Entry::Fill if self.corners == 2 => format!("wires by cells{sink}"),
            Entry::Fill => format!("triangles by cells{sink}"),
            Entry::ReduceSamples | Entry::ReduceCells => "depth pyramid".into(),
            Entry::Survey | Entry::Vote | Entry::Choose => "cull clusters".into(),
            Entry::LaunchClusters | Entry::LaunchBin | Entry::LaunchFill => "scan".into(),
            entry => entry.name().replace('_', " "),
        }
    }

    pub fn module(&self, tier: Tier) -> Module {
        let root = match self.entry {
            Entry::Transform | Entry::Assemble => "meshes/assemble",
            Entry::DrawSmall(_) | Entry::DrawPieces(_) => "rasterize",
            Entry::AssembleInstances => "instances/assemble",
            Entry::Scan => "scan",
            Entry::ReduceSamples | Entry::ReduceCells => "clusters/reduce",
            Entry::Survey | Entry::Vote | Entry::Choose => "clusters/cull",
            Entry::LaunchClusters => "clusters/launch",
            Entry::AssembleClusters => "clusters/assemble",
            Entry::DrawClusters => "clusters/rasterize",
            Entry::LaunchBin | Entry::LaunchFill => "cells/launch",
            Entry::Bin => "cells/bin",
            Entry::Fill => "cells/fill",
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
            None if !matches!(self.entry, Entry::Bin | Entry::Fill) => ("", ""),
            None if self.corners == 2 => ("cells/wire", ""),
            None => ("cells/triangle", ""),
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
        let sink = if self.sink == Sink::Packed { "wide/depth_test" } else { sink };
        let mask = if self.masked { "studio/mask" } else { "meshes/unmasked" };
        Module { root, kind, round, source, sink, mask, shader, tier }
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
            Entry::Scan | Entry::LaunchClusters | Entry::LaunchBin | Entry::LaunchFill => {
                (Scan, None, None)
            }
            Entry::ReduceSamples | Entry::ReduceCells => (Coarse, None, None),
            Entry::Survey | Entry::Vote | Entry::Choose => {
                (Coarse, Some(ClusterBoxes), Some(Tables))
            }
            Entry::AssembleInstances => (InstanceAssembly, Some(MeshLists), Some(Tables)),
            Entry::AssembleClusters => (InstanceAssembly, Some(ClusterLists), Some(Tables)),
            Entry::DrawClusters => (Samples, Some(Assembled), Some(ClusterTriangles)),
            Entry::Bin => (Coarse, Some(Assembled), Some(ToSetups)),
            Entry::Fill => (Coarse, Some(Assembled), Some(FromSetups)),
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
    pub fn constants(&self) -> [(&'static str, u32); 15] {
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
            ("RESETTING", self.resetting.into()),
            ("IS_PACKED", (self.sink == Sink::Packed).into()),
            ("MAP_KIND", if let Entry::Darken(kind) = self.entry { kind as u32 } else { 0 }),
        ]
    }
}
