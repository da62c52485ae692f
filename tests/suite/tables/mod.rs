//! Reductions, categories and series; the formats of tables; and figures.

mod columns;
mod figures;
mod formats;
mod geojson;
mod reductions;

use rastrum::{Backend, Grid, Input, OpenOptions, Renderer, Result, Scene};

fn cpu() -> Renderer {
    Renderer::new(Backend::Cpu).unwrap()
}

/// The scene of a table, with the options that `change` sets.
fn open(
    bytes: &[u8],
    size: [u32; 2],
    change: impl FnOnce(&mut OpenOptions),
) -> Result<rastrum::Loaded<Scene>> {
    let mut options = OpenOptions::default();
    options.size = Some(size);
    change(&mut options);
    rastrum::open(Input::bytes(bytes, "table"), &options)
}

/// All that a grid holds, so that NaN equals NaN.
fn bits(grid: &Grid) -> (Vec<u32>, Vec<u64>, Vec<String>) {
    let values = grid.values().values.into_iter().map(f64::to_bits).collect();
    (grid.counts().values, values, grid.categories().into())
}
