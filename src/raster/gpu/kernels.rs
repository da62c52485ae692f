//! Which WGSL files and constants make each kernel.

macro_rules! wgsl {
    ($($name:literal),+) => {
        concat!($(include_str!(concat!("../../../shaders/", $name, ".wgsl"))),+)
    };
}

/// The files that hold a stage's entry points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Stage {
    Assemble,
    Scan,
    Resolve,
    Point,
    Line,
    Ellipse,
    Fill,
    Ring,
    Triangle,
    Polygon,
    Wire,
}

/// What lighting a sample does, in the order of the constants in `plot.wgsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Sink {
    Latest,
    Mark,
    Count,
    Nearest,
    Claim,
    Occlude,
    Contest,
}

/// What the last bind group holds.
#[derive(Clone, Copy)]
pub(super) enum Output {
    Lookup,
    Workgroups,
    Framebuffer,
}

/// An entry point, and the `override` constants that specialise it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Kernel {
    pub stage: Stage,
    pub entry: &'static str,
    /// Whether primitives come from a mesh rather than a figure.
    pub space: bool,
    pub corners: u32,
    pub sink: Sink,
    pub aa: u32,
    pub mixed: bool,
    pub shifted: bool,
    pub clipping: bool,
    pub gradients: bool,
    pub summing: bool,
}

impl Kernel {
    pub const fn new(stage: Stage, entry: &'static str) -> Self {
        Self {
            stage,
            entry,
            space: false,
            corners: 1,
            sink: Sink::Latest,
            aa: 1,
            mixed: false,
            shifted: false,
            clipping: false,
            gradients: false,
            summing: false,
        }
    }

    /// What it does, for people to read.
    pub fn description(&self) -> String {
        let kind = format!("{:?}", self.stage).to_lowercase();
        let sink = match self.sink {
            Sink::Latest | Sink::Count | Sink::Contest => "",
            Sink::Mark => ", masks",
            Sink::Nearest => ", depth",
            Sink::Claim => ", ids",
            Sink::Occlude => ", hiding",
        };
        match self.entry {
            "draw_small" => format!("small {kind}s{sink}"),
            "draw_pieces" => format!("large {kind}s{sink}"),
            entry => entry.replace('_', " "),
        }
    }

    /// What it writes besides the workspace's buffers.
    pub fn output(&self) -> Option<Output> {
        match (self.stage, self.entry) {
            (Stage::Assemble, _) => Some(Output::Lookup),
            (Stage::Scan, _) => Some(Output::Workgroups),
            (_, "resolve" | "margin") => Some(Output::Framebuffer),
            _ => None,
        }
    }

    pub fn source(&self) -> String {
        let common = wgsl!("bindings", "wide", "grid", "transform", "paint");
        let primitives = if self.space { wgsl!("space") } else { wgsl!("figure") };
        let stage = match self.stage {
            Stage::Assemble => wgsl!("light", "clip", "assemble"),
            Stage::Scan => wgsl!("scan"),
            Stage::Resolve => wgsl!("resolve", "blend", "margin"),
            Stage::Point => wgsl!("plot", "point"),
            Stage::Line => wgsl!("plot", "line"),
            Stage::Ellipse => wgsl!("plot", "curve", "ellipse"),
            Stage::Fill => wgsl!("plot", "curve", "rows", "fill"),
            Stage::Ring => wgsl!("plot", "rows", "ring"),
            Stage::Triangle => wgsl!("plot", "contest", "triangle"),
            Stage::Polygon => wgsl!("plot", "polygon"),
            Stage::Wire => wgsl!("plot", "wire"),
        };
        [common, primitives, stage].concat()
    }

    /// Those that differ from their defaults, since a stage declares only the ones it has a use for.
    pub fn constants(&self) -> Vec<(&'static str, f64)> {
        let all = [
            ("CORNERS", self.corners, 1),
            ("SINK", self.sink as u32, 0),
            ("AA", self.aa, 1),
            ("MIXED", self.mixed.into(), 0),
            ("SHIFTED", self.shifted.into(), 0),
            ("CLIPPING", self.clipping.into(), 0),
            ("GRADIENTS", self.gradients.into(), 0),
            ("SUMMING", self.summing.into(), 0),
        ];
        let changed = all.into_iter().filter(|(_, value, default)| value != default);
        changed.map(|(name, value, _)| (name, value.into())).collect()
    }
}
