//! The panels over the picture, which rastrum draws with its own text.

use std::collections::HashMap;

use rastrum::glam::{DMat4, IVec2, UVec2};
use rastrum::{Align, Backend, Color, Font, Primitive, Renderer, Result, Scene, Shape};

use super::layer::{Layer, Picture};
use super::open_scene::Probe;
use super::render_thread::Frame;
use super::state::State;
use super::{files, keys, pointer};
use crate::terminal::{self, counted};

/// Lengths, in pixels before the display's scale.
const FONT: f64 = 13.0;
const LINE: f64 = 17.0;
const PADDING: f64 = 6.0;
const GAP: f64 = 14.0;
const LOUPE_CELL: f64 = 10.0;

const GROUND: Color = Color::rgba(24, 28, 38, 225);
const ALARM: Color = Color::rgb(160, 24, 32);
/// A message is cut short after this many letters; the terminal has all of it.
const LONGEST_MESSAGE: usize = 600;

/// A table of text.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Panel {
    rows: Vec<Vec<String>>,
    ground: Color,
    align: Align,
}

pub struct Overlay {
    /// Panels are small, and the CPU draws them without waiting for the render thread.
    renderer: Renderer,
    scale: f64,
    /// The panels on show, so that only those that change are drawn.
    drawn: HashMap<Panel, Picture>,
}

impl Overlay {
    pub fn new() -> Result<Self> {
        Ok(Self { renderer: Renderer::new(Backend::Cpu)?, scale: 1.0, drawn: HashMap::new() })
    }

    /// Everything that the window shows, from the picture up.
    pub fn layers(&mut self, state: &State, scale: f64) -> Result<Vec<Layer>> {
        let mut old = std::mem::take(&mut self.drawn);
        if std::mem::replace(&mut self.scale, scale) != scale {
            old.clear();
        }
        let (frame, size) = (state.frame.as_ref(), UVec2::from(state.size).as_ivec2());
        let margin = (PADDING * scale) as i32;
        let mut draw = |panels: &[Option<Panel>]| -> Result<Vec<Layer>> {
            panels.iter().flatten().map(|panel| self.layer(panel, &mut old)).collect()
        };
        let comparison = frame.and_then(|frame| frame.comparison.as_ref());
        let message =
            |text: &str| Panel::text(wrap(text, f64::from(size.x) / scale - 4.0 * PADDING));
        let loading = state.is_loading.then(|| format!("loading {}…", files::title(&state.wanted)));

        let top_left = draw(&[
            frame.filter(|_| state.shows.status).map(|frame| status(state, frame)),
            frame.filter(|_| state.shows.matrix).map(|frame| matrix(frame.matrix)),
            state
                .facts
                .as_ref()
                .filter(|_| state.shows.facts)
                .map(|rows| Panel::table(rows.clone())),
        ])?;
        let top_right = draw(&[state.shows.help.then(|| Panel::table(keys::HELP))])?;
        let bottom_left = draw(&[
            state
                .error()
                .map(|error| Panel { ground: ALARM, ..message(&terminal::explain(error)) }),
            comparison.map(|(words, marks)| Panel {
                ground: if marks.is_some() { ALARM } else { GROUND },
                ..message(words)
            }),
            loading
                .as_ref()
                .or(state.notice.as_ref())
                .filter(|_| state.shows.status)
                .map(|text| message(text)),
        ])?;
        let mut bottom_right = Vec::new();
        if let (Some(frame), Some(pixel)) = (frame, state.loupe_pixel()) {
            let cell = (LOUPE_CELL * scale).round().max(2.0) as i32;
            bottom_right.push(Layer::loupe(&frame.picture, UVec2::from(pixel).as_ivec2(), cell));
            bottom_right.extend(draw(&[state.probe.as_ref().map(reading)])?);
        }

        let probe = state.probe.as_ref().filter(|it| {
            state.shows_readings() && state.cursor.is_some() && !it.reading.is_empty()
        });
        bottom_right.extend(draw(&[probe.map(|probe| Panel::text(probe.reading.clone()))])?);

        let mut layers = Vec::from_iter(frame.map(|frame| Layer::backed(&frame.picture)));
        layers.extend(comparison.and_then(|(_, marks)| marks.as_ref()).map(Layer::over));
        let stacks = [
            (top_left, [0, 0]),
            (bottom_right, [1, 1]),
            (top_right, [1, 0]),
            (bottom_left, [0, 1]),
        ];
        for (stack, corner) in stacks {
            // Each stack grows from its corner of the window.
            let (far, mut inset) = (IVec2::from(corner), IVec2::splat(margin));
            for mut layer in stack {
                layer.corner = inset + far * (size - layer.size - 2 * inset);
                inset.y += layer.size.y + margin;
                layers.push(layer);
            }
        }
        Ok(layers)
    }

    fn layer(&mut self, panel: &Panel, old: &mut HashMap<Panel, Picture>) -> Result<Layer> {
        let picture = match old.remove(panel) {
            Some(picture) => picture,
            None => self.renderer.render(&panel.scene(self.scale))?.into(),
        };
        Ok(Layer::over(self.drawn.entry(panel.clone()).or_insert(picture)))
    }
}

impl Panel {
    fn table<const N: usize>(rows: impl IntoIterator<Item = [impl AsRef<str>; N]>) -> Self {
        let rows =
            rows.into_iter().map(|row| row.map(|cell| rastrum::plain_text(cell.as_ref())).into());
        Self { rows: rows.collect(), ground: GROUND, align: Align::Left }
    }

    fn text(lines: impl IntoIterator<Item = String>) -> Self {
        Self::table(lines.into_iter().map(|line| [line]))
    }

    fn scene(&self, scale: f64) -> Scene {
        let mut scene = Scene::default();
        let mut left = PADDING;
        for column in 0..self.rows.first().map_or(0, Vec::len) {
            let cells = self.rows.iter().map(|row| &row[column]);
            let width = cells.clone().map(|cell| text_width(cell)).fold(0.0, f64::max);
            let x = if self.align == Align::Right { left + width } else { left };
            for (row, cell) in (1..).zip(cells) {
                // Letters are sharpest on a whole row of pixels.
                let y = PADDING + f64::from(row) * LINE - (LINE - FONT);
                let text = Shape::text([x, y].map(|length| (length * scale).round()), cell);
                let text = text.font_size(FONT * scale);
                scene.add(text.align(self.align).fill(Color::WHITE));
            }
            left += width + GAP;
        }
        let size = [left - GAP + PADDING, self.rows.len() as f64 * LINE + 2.0 * PADDING];
        scene.size = size.map(|length| (length * scale).ceil() as u32);
        (scene.background, scene.aa) = (self.ground, 4);
        scene
    }
}

fn text_width(text: &str) -> f64 {
    Font::default().text_width(text, FONT)
}

/// Breaks `text` at spaces, or anywhere in a word that is too long.
fn wrap(text: &str, width: f64) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    for letter in text.chars().take(LONGEST_MESSAGE) {
        let end = line.len();
        line.push(letter);
        if end > 0 && text_width(&line) > width {
            let rest = line.split_off(line.rfind(' ').map_or(end, |space| space + 1));
            lines.push(std::mem::replace(&mut line, rest));
        }
    }
    lines.push(line);
    lines
}

fn status(state: &State, frame: &Frame) -> Panel {
    let ([width, height], aa) = (frame.pose.size, frame.pose.aa);
    let subject = state.document.as_ref().map(|document| {
        let mode = frame.pose.dressing.mode.filter(|_| document.spatial.is_some());
        let mode = mode.map(|mode| format!(", {mode}")).unwrap_or_default();
        format!("{}: {}{mode}", files::title(&document.inputs), document.summary)
    });
    Panel::text(subject.into_iter().chain([
        format!("{}, {width}×{height}, aa {aa}", frame.backend),
        format!(
            "{} in {:.1?}{}",
            counted(frame.primitives, "primitive"),
            frame.time,
            if frame.is_draft { ", draft" } else { "" }
        ),
    ]))
}

fn matrix(matrix: DMat4) -> Panel {
    let number = |value: f64| match value.abs() {
        0.0 => "0".into(),
        0.001..1e6 => format!("{value:.3}"),
        _ => format!("{value:.2e}"),
    };
    let rows = (0..4).map(|row| matrix.row(row).to_array().map(number));
    Panel { align: Align::Right, ..Panel::table(rows) }
}

fn reading(&Probe { pixel: [x, y], color, primitive, ref spot, .. }: &Probe) -> Panel {
    let primitive = match primitive {
        Some(Primitive::Triangle(index)) => format!("triangle {index}"),
        Some(Primitive::Wire(index)) => format!("wire {index}"),
        Some(Primitive::Shape(index)) => format!("shapes[{index}]"),
        _ => "background".into(),
    };
    let place = spot.iter().flat_map(|spot| {
        [
            Some(pointer::place(spot.position.into())),
            spot.part.as_ref().map(|it| format!("{it:.60}")),
        ]
    });
    Panel::text([format!("({x}, {y})  {color}"), primitive].into_iter().chain(place.flatten()))
}
