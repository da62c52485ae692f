//! A trace as a magnified grid, still or step by step.

use std::path::Path;
use std::time::Duration;

use rastrum::glam::DVec2;
use rastrum::{Color, Image, ImageFormat, Result, Scene};

use super::Output;
use super::report::{Light, Report};
use crate::flags::backend;
use crate::outputs;
use crate::teach::graph_paper::{self, FAINT, GraphPaper, INK, Key, RED};

/// The side of a magnified pixel, if there is room.
const CELL: f64 = 40.0;
/// A longer trace takes several steps a frame.
const MOST_FRAMES: usize = 60;
const CURRENT: Color = Color::rgb(255, 205, 70);

fn color(light: Light) -> Color {
    match light {
        Light::Missing => Color::rgb(200, 230, 190),
        Light::Mirrored => Color::rgb(208, 224, 242),
        Light::Traced => Color::rgb(118, 168, 222),
        Light::Marked => Color::rgb(243, 152, 80),
    }
}

pub(super) fn save(report: &Report, path: &Path, flags: &Output) -> Result<()> {
    let (mut blank, count) = (blank(report, flags.size), report.drawing.steps.len());
    blank.scene.limits = flags.limits.get();
    if flags.format.of(path)? != ImageFormat::Gif || path == "-" {
        return outputs::draw(&scene(blank, report, None), &flags.backend, path, flags.format);
    }
    let renderer = flags.backend.open()?;
    let draw = |shown| renderer.render(&scene(blank.clone(), report, shown));
    let shown = (1..=count).step_by(count.div_ceil(MOST_FRAMES).max(1));
    let delay = (Duration::from_secs(10) / (count as u32).clamp(14, MOST_FRAMES as u32))
        .max(Duration::from_millis(100));
    Image::save_animation(path, shown.map(Some).chain([None]).map(draw), delay)?;
    backend::warn_of_fault(&renderer);
    Ok(())
}

/// GraphPaper that holds the whole drawing, with a pixel to spare on each side.
fn blank(report: &Report, size: Option<[u32; 2]>) -> GraphPaper {
    let drawing = &report.drawing;
    let centres = drawing.pixels().map(|(pixel, _)| pixel.as_dvec2() + drawing.offset);
    let named = drawing.named_points.iter().map(|&(point, _)| point);
    let [low, high] =
        graph_paper::bounds(centres.chain(named).chain(drawing.ideal.0.iter().copied()));
    // Pixels' edges are at whole numbers less `shift`.
    let shift = 0.5 - drawing.offset;
    let spare = ((high - low).max_element() / 25.0).floor().max(1.0);
    let bounds = [(low + shift).floor() - spare - shift, (high + shift).ceil() + spare - shift];
    let cell = CELL.max(360.0 / (bounds[1] - bounds[0]).max_element());
    GraphPaper::new(bounds, size, cell, &report.title)
}

/// The figure after so many steps, or the finished one.
fn scene(mut paper: GraphPaper, report: &Report, shown: Option<usize>) -> Scene {
    let drawing = &report.drawing;
    let steps = &drawing.steps[..shown.unwrap_or(drawing.steps.len())];
    let mut cells: Vec<_> = steps
        .iter()
        .flat_map(|step| &step.pixels)
        .map(|&(pixel, light)| (light, pixel, color(light)))
        .collect();
    cells.sort_by_key(|&(light, ..)| light);
    if let (Some(_), Some(step)) = (shown, steps.last()) {
        let traced = step.pixels.iter().filter(|&&(_, light)| light == Light::Traced);
        cells.extend(traced.map(|&(pixel, light)| (light, pixel, CURRENT)));
        paper.caption(&step.caption);
    }
    for (_, pixel, color) in cells {
        let centre = pixel.as_dvec2() + drawing.offset;
        paper.cell([centre - 0.5, centre + 0.5], color);
    }
    let step = paper.number_step(1.0);
    match paper.scale >= 5.0 {
        true => paper.grid(1.0, drawing.offset - 0.5),
        false => paper.grid(step, 0.0),
    }
    paper.numbers(step);
    drawing.guides.0.iter().for_each(|guide| paper.stroke(guide, INK, true));
    paper.stroke(&drawing.ideal.0, RED, false);
    if paper.scale >= paper.em {
        for (pixel, _) in steps.iter().flat_map(|step| &step.pixels) {
            paper.dot(pixel.as_dvec2() + drawing.offset, 0.12, FAINT);
        }
    }
    if steps.len() <= MOST_FRAMES {
        steps.iter().filter_map(|step| step.sample).for_each(|sample| paper.dot(sample, 0.25, RED));
    }
    let points = drawing.named_points.iter().map(|&(point, _)| point);
    let middle = points.sum::<DVec2>() / drawing.named_points.len() as f64;
    for (point, name) in &drawing.named_points {
        paper.dot(*point, 0.25, INK);
        paper.name(*point, middle, name, INK);
    }
    let mut legend: Vec<_> =
        drawing.legend().map(|(light, name)| (Key::Area(color(light)), name)).collect();
    legend.push((Key::Line(RED), drawing.ideal.1));
    legend.extend(drawing.guides.0.first().map(|_| (Key::Dashes(INK), drawing.guides.1)));
    paper.legend(&legend);
    paper.scene
}
