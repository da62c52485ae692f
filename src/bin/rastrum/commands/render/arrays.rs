//! The arrays that `rastrum render` writes beside a picture.

use std::path::{Path, PathBuf};

use rastrum::{Array, ImageFormat, Region, Renderer, Result, Scene, Surfaces};

use crate::terminal::{self, bad};

#[derive(clap::Args)]
#[command(next_help_heading = "Arrays")]
pub struct ArrayOptions {
    /// Write each pixel's depth along the view axis (f32, +inf for none)
    #[arg(long, value_name = "F.npy", group = "outputs")]
    depth: Option<PathBuf>,
    /// Write each pixel's triangle (i32, -1 for none)
    #[arg(long, value_name = "F.npy", group = "outputs")]
    ids: Option<PathBuf>,
    /// Write each pixel's face normal, in the scene's axes and toward the eye (3 f32, 0 for none)
    #[arg(long, value_name = "F.npy", group = "outputs")]
    normals: Option<PathBuf>,
    /// Write each pixel's part (i32, -1 for none)
    #[arg(long, value_name = "F.npy", group = "outputs")]
    part_ids: Option<PathBuf>,
    /// Write the weights of the corners of each pixel's triangle (3 f32, 0 for none)
    #[arg(long, value_name = "F.npy", group = "outputs")]
    weights: Option<PathBuf>,
    /// Write --vertex-values, mixed by those weights (f32, NaN for none)
    #[arg(long, value_name = "F.npy", group = "outputs", requires = "vertex_values")]
    interpolated: Option<PathBuf>,
    /// Read a row of numbers for each vertex
    #[arg(long, value_name = "F.npy", requires = "interpolated")]
    pub vertex_values: Option<PathBuf>,
    /// Write how many times the data hits each pixel (u32), with --by for each category
    #[arg(long, value_name = "F.npy", group = "outputs")]
    counts: Option<PathBuf>,
    /// Write what each pixel holds of the data (f64, NaN for none)
    #[arg(long, value_name = "F.npy", group = "outputs")]
    save_values: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ArrayKind {
    Depth,
    Ids,
    Normals,
    PartIds,
    Weights,
    Interpolated,
    Counts,
    Values,
}

impl ArrayOptions {
    /// Those that are asked for, with their files as they were given.
    pub fn patterns(&self) -> Result<Vec<(ArrayKind, PathBuf)>> {
        let all = [
            (ArrayKind::Counts, &self.counts),
            (ArrayKind::Values, &self.save_values),
            (ArrayKind::Interpolated, &self.interpolated),
            (ArrayKind::Depth, &self.depth),
            (ArrayKind::Ids, &self.ids),
            (ArrayKind::Normals, &self.normals),
            (ArrayKind::PartIds, &self.part_ids),
            (ArrayKind::Weights, &self.weights),
        ];
        let check = |(kind, path): (ArrayKind, PathBuf)| {
            if path.as_path() == "-" {
                return Err(bad("only the image can go to standard output; name a .npy file"));
            }
            if ImageFormat::of(&path).is_ok() {
                let name = path.display();
                terminal::warn(format!(
                    "{name}: this is a NumPy array, not an image; name it .npy"
                ));
            }
            Ok((kind, path))
        };
        all.into_iter().filter_map(|(kind, path)| Some((kind, path.clone()?))).map(check).collect()
    }
}

/// What one frame's arrays are made from.
pub struct ArraySource<'a> {
    pub renderer: &'a Renderer,
    pub scene: &'a Scene,
    pub region: Region,
    /// Unless no array is [of them](ArrayKind::is_of_surfaces).
    pub surfaces: Option<Surfaces>,
    pub vertex_values: Option<&'a (PathBuf, Array<f32>)>,
}

impl ArrayKind {
    pub fn is_of_surfaces(self) -> bool {
        !matches!(self, Self::Counts | Self::Values)
    }
}

impl ArraySource<'_> {
    pub fn save(&self, kind: ArrayKind, path: &Path) -> Result<()> {
        let missing = || bad("there is nothing to make this array from").in_file(path.display());
        let surfaces = || self.surfaces.as_ref().ok_or_else(missing);
        match kind {
            ArrayKind::Counts => self.renderer.counts(self.scene, self.region)?.save(path),
            ArrayKind::Values => self.renderer.values(self.scene, self.region)?.save(path),
            ArrayKind::Depth => surfaces()?.depth.save(path),
            ArrayKind::Ids => surfaces()?.ids.save(path),
            ArrayKind::Normals => surfaces()?.normals().save(path),
            ArrayKind::PartIds => surfaces()?.part_ids().save(path),
            ArrayKind::Weights => surfaces()?.weights().save(path),
            ArrayKind::Interpolated => {
                let (file, Array { size: [width, _], values, .. }) =
                    self.vertex_values.ok_or_else(missing)?;
                let mixed = surfaces()?.interpolate(values, (*width != 1).then_some(*width));
                mixed.map_err(|error| error.in_file(file.display()))?.save(path)
            }
        }
    }
}
