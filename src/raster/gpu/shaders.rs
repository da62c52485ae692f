//! The WGSL files, and joining each with those that it imports.
//!
//! A line `#import common/grid` brings in all that `shaders/common/grid.wgsl` declares. An import
//! such as `$sink` is a slot, which each [`Module`] fills with a file of its choice. `#export` is an
//! import that the file passes on, as a part of what it offers.

use super::Tier;

macro_rules! files {
    ($($name:literal)+) => {
        [$(($name, include_str!(concat!("../../../shaders/", $name, ".wgsl")))),+]
    };
}

/// Each file's name and text.
pub(super) const FILES: &[(&str, &str)] = &files!(
    "image" "margin" "rasterize" "resolve" "scan"
    "cells/bin" "cells/fill" "cells/launch" "cells/setup" "cells/triangle" "cells/wire"
    "clusters/assemble" "clusters/cull" "clusters/launch" "clusters/list"
    "clusters/pyramid" "clusters/rasterize" "clusters/reduce" "clusters/screen_box" "clusters/words"
    "common/block" "common/coarse" "common/color" "common/color_plane" "common/composite"
    "common/dispatch" "common/edges" "common/framebuffer" "common/grid" "common/int64"
    "common/interpolate" "common/launch" "common/lookup" "common/matrix" "common/primitive"
    "common/shading" "common/sink"
    "coverage/area" "coverage/blend" "coverage/brush" "coverage/cell" "coverage/composite"
    "coverage/pixels" "coverage/rows"
    "instances/assemble" "instances/table"
    "kinds/curve" "kinds/ellipse" "kinds/fill" "kinds/line" "kinds/point" "kinds/polygon"
    "kinds/ring" "kinds/rows" "kinds/span" "kinds/triangle" "kinds/wire"
    "meshes/assemble" "meshes/assembled" "meshes/assembling" "meshes/band" "meshes/chunk"
    "meshes/clip" "meshes/depth" "meshes/depth_test" "meshes/dress" "meshes/light" "meshes/placement"
    "meshes/project" "meshes/shade" "meshes/source" "meshes/unmasked"
    "narrow/arithmetic" "narrow/counting" "wide/arithmetic" "wide/counting" "wide/depth_test"
    "shapes/blend" "shapes/layers" "shapes/paint" "shapes/scratch" "shapes/source"
    "studio/cloud" "studio/darken" "studio/fragment" "studio/light" "studio/maps" "studio/mask"
    "studio/material" "studio/shade" "studio/stack" "studio/texture"
);

/// A file with entry points, and the files that fill the slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Module {
    pub root: &'static str,
    pub kind: &'static str,
    pub round: &'static str,
    pub source: &'static str,
    pub sink: &'static str,
    pub mask: &'static str,
    pub shader: &'static str,
    pub tier: Tier,
}

impl Module {
    /// Its WGSL, with each file once.
    pub fn link(&self) -> String {
        let (mut names, mut text) = (vec![self.root], String::new());
        let mut next = 0;
        while let Some(&name) = names.get(next) {
            for line in file(name).lines() {
                match self.import(line) {
                    Some(import) if names.contains(&import) => {}
                    Some(import) => names.push(import),
                    None => text.extend([line, "\n"]),
                }
            }
            next += 1;
        }
        text
    }

    /// The file that a line imports, if it is an import.
    pub fn import(&self, line: &'static str) -> Option<&'static str> {
        let of_tier = |narrow, wide| if self.tier == Tier::Wide { wide } else { narrow };
        Some(match line.strip_prefix("#import ").or(line.strip_prefix("#export "))? {
            "$kind" => self.kind,
            "$round" => self.round,
            "$source" => self.source,
            "$sink" => self.sink,
            "$mask" => self.mask,
            "$shader" => self.shader,
            "$arithmetic" => of_tier("narrow/arithmetic", "wide/arithmetic"),
            "$counting" => of_tier("narrow/counting", "wide/counting"),
            name => name,
        })
    }
}

pub(super) fn file(name: &str) -> &'static str {
    let found = FILES.iter().find(|&&(listed, _)| listed == name);
    found.unwrap_or_else(|| panic!("the shader `{name}` is not listed")).1
}

/// The names of the `override` constants that linked `source` declares.
pub(super) fn overrides(source: &str) -> Vec<String> {
    let name = |line: &str| Some(line.strip_prefix("override ")?.split_once(':')?.0.into());
    source.lines().filter_map(name).collect()
}
