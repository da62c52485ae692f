//! What the mouse does: drags, clicks and double clicks.

use std::time::{Duration, Instant};

use rastrum::glam::{DVec2, DVec3};

use super::camera;
use super::open_scene::Pick;
use super::state::State;
use crate::terminal;

/// A press that moves no more pixels is a click.
const JITTER: f64 = 3.0;
const DOUBLE_CLICK: Duration = Duration::from_millis(400);

#[derive(Clone, Copy, PartialEq)]
pub enum Tool {
    Orbit,
    Pan,
    /// It moves the section.
    Slide,
}

/// A button that is held.
pub struct Press {
    pub tool: Tool,
    /// What an orbit started on.
    pub pick: Pick,
    start: (DVec2, Instant),
    has_moved: bool,
}

impl Press {
    pub fn new(tool: Tool, position: DVec2, time: Instant) -> Self {
        Self { tool, pick: Pick::default(), start: (position, time), has_moved: false }
    }
}

/// The last click, with the measurement as it was before, for a double click to bring back.
pub struct Click {
    start: (DVec2, Instant),
    before: (Option<DVec3>, Vec<[[f64; 3]; 2]>),
}

impl State {
    pub fn move_cursor(&mut self, position: DVec2) {
        let last = self.cursor.replace(position).filter(|&last| last != position);
        let Some((last, mut press)) = last.and_then(|last| Some((last, self.press.take()?))) else {
            return;
        };
        // A click's jitter moves nothing, and a drag then makes up for it.
        let from = if press.has_moved { last } else { press.start.0 };
        press.has_moved |= press.tool != Tool::Orbit || position.distance(from) > JITTER;
        let pixels = position - from;
        match press.tool {
            _ if !press.has_moved => {}
            Tool::Pan => camera::pan(&mut self.camera, pixels),
            Tool::Slide => self.slide_section(pixels),
            Tool::Orbit => {
                self.fix_camera();
                camera::orbit(&mut self.camera, pixels / f64::from(self.size[1]), &mut press.pick);
            }
        }
        if press.has_moved {
            self.note_move(true);
        }
        self.press = Some(press);
    }

    pub fn release(&mut self) {
        let is_click = |press: &Press| press.tool == Tool::Orbit && !press.has_moved;
        let Some(Press { pick, start, .. }) = self.press.take().filter(is_click) else { return };
        let is_first = |click: &Click| {
            start.1 - click.start.1 < DOUBLE_CLICK && start.0.distance(click.start.0) <= JITTER
        };
        if let Some(first) = self.click.take().filter(is_first) {
            ((self.anchor, self.options.inspection.measure), self.notice) = (first.before, None);
            if let Some(spot) = pick.spot {
                self.fix_camera();
                camera::center(&mut self.camera, spot.position.into(), pick.axes[1]);
            }
            return;
        }
        let before = (self.anchor.take(), std::mem::take(&mut self.options.inspection.measure));
        let point = pick.spot.map(|spot| DVec3::from(spot.vertex.unwrap_or(spot.position)));
        self.notice = match (before.0, point) {
            (_, None) => None,
            (None, Some(point)) => {
                Some(format!("from {}; click another point", place(*self.anchor.insert(point))))
            }
            (Some(from), Some(to)) => {
                self.options.inspection.measure.push([from.into(), to.into()]);
                let words = format!(
                    "distance {} from {} to {}",
                    number(from.distance(to)),
                    place(from),
                    place(to)
                );
                terminal::say(&words);
                Some(words)
            }
        };
        self.click = Some(Click { start, before });
    }
}

pub fn place(point: DVec3) -> String {
    // What is tiny beside the others is rounding.
    let least = point.abs().max_element() * 1e-7;
    format!(
        "({})",
        point.to_array().map(|it| number(if it.abs() < least { 0.0 } else { it })).join(", ")
    )
}

fn number(value: f64) -> String {
    crate::commands::info::rounded(value, 7)
}
