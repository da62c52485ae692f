//! What goes round a picture of data: axes, labels, and the key to its colours.
//!
//! Its rules are rectangles of whole pixels, outside the data's.

use glam::DVec2;

use super::dates::{date_ticks, moment, split};
use super::is_wide;
use super::layout::{Numbering, PlotArea, PlotLayout};
use super::ticks::{Ticks, ticks};
use crate::color::Color;
use crate::error::Result;
use crate::picture::Image;
use crate::scene::Scene;
use crate::scene::data::rows::Window;
use crate::scene::data::{Headings, Shading, Unit};
use crate::scene::material::Filter;
use crate::scene::paint::Paint;
use crate::scene::shape::Shape;
use crate::scene::style::Align;

/// In ems: from the frame to the key, the width of a colour bar, and that of its numbers or dates.
const KEY_GAP: f64 = 1.0;
const BAR: f64 = 1.0;
const BAR_NUMBERS: f64 = 3.8;
const BAR_DATES: f64 = 6.5;

/// A box of whole pixels, from the picture's top left.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub corner: [u32; 2],
    pub size: [u32; 2],
}

/// What says how to read the colours.
pub(crate) enum Key {
    None,
    Bar(ColorBar),
    Legend(Vec<(String, Color)>),
}

pub(crate) struct ColorBar {
    /// From the bottom up.
    pub colors: Vec<Color>,
    pub range: [f64; 2],
    /// Whether its values are whole numbers.
    pub is_whole: bool,
    pub unit: Unit,
    /// Values from all along it, unless it is linear.
    pub samples: Vec<f64>,
    /// How far up a value is, from 0 to 1.
    pub share: Box<dyn Fn(f64) -> f64>,
    pub label: String,
}

pub(crate) struct Figure {
    layout: PlotLayout,
    size: DVec2,
    labels: [Option<String>; 2],
    label_places: [(f64, f64); 2],
    legend_title: Option<String>,
}

impl Figure {
    /// For a picture of a `size`, with the letters of one that is `like` it. The key is a legend if
    /// it has `names`, a colour bar if they are empty, and else nothing.
    pub fn new(
        [size, like]: [[u32; 2]; 2],
        background: Color,
        shading: &Shading,
        headings: &Headings,
        names: Option<&[String]>,
    ) -> Result<Self> {
        let layout = |size: [u32; 2]| {
            PlotLayout::new(
                &Scene { size, background, exact: true, ..Scene::default() },
                None,
                Ticks::Decimal,
            )
        };
        let mut layout = layout(size)?.with_letters_of(&layout(like)?);
        layout.numbering = headings.units.map(Numbering::Of);
        shading
            .title
            .iter()
            .filter(|title| !title.is_empty())
            .for_each(|title| layout.title(title));
        let label = |axis: usize| shading.labels[axis].clone().or(headings.axes[axis].clone());
        let labels = [0, 1].map(|axis| label(axis).filter(|label| !label.is_empty()));
        let label_places = layout.make_room(labels.each_ref().map(Option::as_deref));
        let (em, legend_title) = (layout.em, headings.by.clone().filter(|name| !name.is_empty()));
        let key = match names {
            None => 0.0,
            Some([]) if headings.value_unit == Unit::Date => em * (KEY_GAP + BAR + BAR_DATES + 1.6),
            Some([]) => em * (KEY_GAP + BAR + BAR_NUMBERS + 1.6),
            Some(names) => {
                let widths = names
                    .iter()
                    .chain(&legend_title)
                    .map(|name| layout.width_of(&format!("{name:.200}")));
                em * (KEY_GAP + 1.3) + widths.fold(0.0, f64::max)
            }
        };
        layout.key_width = key.min(f64::from(like[0]) * 0.3);
        // Dates take two lines.
        layout.free[0].y += if headings.units[0] == Unit::Date { em * 1.2 } else { 0.0 };
        Ok(Self { layout, size: size.map(f64::from).into(), labels, label_places, legend_title })
    }

    /// The size of its letters.
    pub fn em(&self) -> f64 {
        self.layout.em
    }

    /// The pixels that are left for data with these `ranges`.
    pub fn frame(&self, ranges: Window) -> Frame {
        let [low, high] =
            self.layout.frame(ranges.map(|range| if is_plain(range) { range } else { [0.0, 1.0] }));
        let size = (high - low - 1.0).max(DVec2::ONE);
        let corner = DVec2::new(low.x + 0.5, self.size.y - low.y - 0.5 - size.y);
        Frame { corner: corner.as_uvec2().into(), size: size.as_uvec2().into() }
    }

    /// `bin` gives the pixel of a value along an axis of the `frame`.
    pub fn finish(
        mut self,
        frame: Frame,
        ranges: Window,
        bin: &dyn Fn(usize, f64) -> f64,
        key: Key,
    ) -> Shape {
        let [corner, size] = [frame.corner, frame.size].map(|it| DVec2::from(it.map(f64::from)));
        let low = DVec2::new(corner.x, self.size.y - corner.y - size.y);
        let (area, em) = ([low, low + size], self.layout.em);
        self.outline(area);
        for axis in (0..2).filter(|&axis| is_plain(ranges[axis])) {
            let ticks = self.layout.ticks(ranges, area, axis).into_iter();
            let placed =
                ticks.map(|(value, label)| (bin(axis, value).clamp(0.0, size[axis] - 1.0), label));
            for (bin, label) in self.apart(placed.collect(), axis) {
                let foot = low + DVec2::AXES[axis] * bin;
                self.tick(foot, 1 - axis, -1.0);
                let below = (label.lines().count() - 1) as f64 * 0.58 + 1.2;
                let (offset, align) = [
                    (DVec2::new(0.5, -em * below), Align::Center),
                    (DVec2::new(-em * 0.6, 0.0), Align::Right),
                ][axis];
                self.layout.write(foot + offset, &label, align);
            }
        }
        self.layout.label_axes(
            self.labels.each_ref().map(Option::as_deref),
            self.label_places,
            area,
        );
        let start = DVec2::new(area[1].x + (em * KEY_GAP).round(), low.y);
        let room = [start, DVec2::new(self.size.x - em * 0.5, area[1].y)];
        match key {
            Key::None => {}
            Key::Bar(bar) => self.bar(&bar, room),
            Key::Legend(entries) => self.legend(&entries, room),
        }
        self.layout.finish().scale_stroke(true)
    }

    /// Leaves out each tick whose label would touch that of the last.
    fn apart(&self, mut ticks: Vec<(f64, String)>, axis: usize) -> Vec<(f64, String)> {
        let length = |label: &str| match axis {
            0 => self.layout.width_of(label) + self.em() * 0.5,
            _ => label.lines().count() as f64 * self.em() * 1.3,
        };
        ticks.dedup_by(|next, last| {
            (next.0 - last.0).abs() < length(&next.1).midpoint(length(&last.1))
        });
        ticks
    }

    fn thickness(&self) -> f64 {
        (self.em() / 16.0).round().max(1.0)
    }

    fn outline(&mut self, [low, high]: PlotArea) {
        let ([left, bottom], [right, top]) = (low.into(), high.into());
        let (outer_low, outer_high) = (low - self.thickness(), high + self.thickness());
        self.layout.block([outer_low, outer_high.with_y(bottom)], None);
        self.layout.block([outer_low.with_y(top), outer_high], None);
        self.layout.block([low.with_x(outer_low.x), DVec2::new(left, top)], None);
        self.layout.block([DVec2::new(right, bottom), high.with_x(outer_high.x)], None);
    }

    /// From the pixel at `foot` outward along an axis, in the direction of `sense`.
    fn tick(&mut self, foot: DVec2, along: usize, sense: f64) {
        let (thickness, [outward, across]) =
            (self.thickness(), [along, 1 - along].map(|it| DVec2::AXES[it]));
        let start = foot - across * ((thickness - 1.0) / 2.0).floor() + outward * sense * thickness;
        self.layout.block(
            [start, start + across * thickness + outward * sense * (self.em() * 0.3).round()],
            None,
        );
    }

    fn bar(&mut self, bar: &ColorBar, [low, high]: PlotArea) {
        let (em, height) = (self.em(), high.y - low.y);
        let area = [low, high.with_x(low.x + (em * BAR).round())];
        // With one value, only the first colour is in use.
        let count = if bar.range[0] == bar.range[1] { 1 } else { bar.colors.len() };
        let row = |share: f64| (share * (height - 1.0)).round();
        let mut image = Image::new(1, height as u32, Color::TRANSPARENT);
        for y in 0..image.height() {
            let shade = (f64::from(y) / (height - 1.0).max(1.0) * (count - 1) as f64).round();
            image.set_pixel(0, image.height() - 1 - y, bar.colors[shade as usize]);
        }
        let [from, to] =
            [area[0].with_y(high.y), area[1].with_y(low.y)].map(|it| self.layout.in_scene(it));
        self.layout.block(area, Some(Paint::image(image, from, to).filter(Filter::Nearest)));
        self.outline(area);
        let (mut rows, mut widest) = (Vec::<f64>::new(), 0.0f64);
        for (value, label, gap) in bar.numbers(em * 2.8 / height) {
            let own = row(if count == 1 { 0.5 } else { (bar.share)(value) });
            if rows.iter().all(|other| (other - own).abs() >= em * gap) {
                rows.push(own);
                let foot = DVec2::new(area[1].x, low.y + own);
                self.tick(foot, 0, 1.0);
                let room = (high.x - foot.x - em * 1.9).max(em);
                let width = self.layout.width_of(&label);
                let text = self.layout.text(foot + DVec2::X * em * 0.6, &label, Align::Left);
                self.layout.shapes.push(text.font_size(em * (room / width).min(1.0)));
                widest = widest.max(width.min(room));
            }
        }
        let place = (area[1].x + widest + em * 1.5, em);
        self.layout.label_axes([None, Some(&bar.label)], [place; 2], area);
    }

    /// A name cut to `room` pixels in its middle, since long names often differ only at their ends.
    fn abridged(&self, name: &str, room: f64) -> String {
        let whole = self.layout.shortened(name, f64::INFINITY);
        if self.layout.width_of(&whole) <= room {
            return whole;
        }
        let ends = whole.char_indices().map(|(at, _)| &whole[at..]);
        let end = ends.rev().take_while(|end| self.layout.width_of(end) <= room * 0.4).last();
        let end = end.unwrap_or_default().trim_start();
        self.layout.shortened(&whole, room - self.layout.width_of(end)) + end
    }

    fn legend(&mut self, entries: &[(String, Color)], [low, high]: PlotArea) {
        let title = self.legend_title.take();
        let rows = (entries.len() + usize::from(title.is_some())) as f64;
        let pitch = (self.em() * 1.5).min((high.y - low.y) / rows);
        let (size, mut y) = (pitch / 1.5, high.y - pitch / 2.0);
        let entries = entries.iter().map(|(name, color)| (name, Some(*color)));
        for (name, color) in title.iter().map(|title| (title, None)).chain(entries) {
            let start = DVec2::new(low.x + color.map_or(0.0, |_| size * 1.3), y);
            let name = self.abridged(name, (high.x - start.x) * self.em() / size);
            let text = self.layout.text(start, &name, Align::Left).font_size(size);
            self.layout.shapes.push(if color.is_some() {
                text
            } else {
                text.font_weight(700).font_size(size * 0.9)
            });
            let corner = DVec2::new(low.x, y - size * 0.4).round();
            color.into_iter().for_each(|it| {
                self.layout.block([corner, corner + (size * 0.8).round()], Some(it.into()))
            });
            y -= pitch;
        }
    }
}

impl ColorBar {
    /// What it might be labelled with, the roundest first, and how many ems each must be from the
    /// others. `spacing` is a share of its length.
    fn numbers(&self, spacing: f64) -> Vec<(f64, String, f64)> {
        let [low, high] = self.range;
        let named = |(value, gap): (f64, f64)| {
            let step = if self.unit == Unit::Number { value.abs() / 1e15 } else { 1.0 };
            (value, describe(value, step, self.unit), gap)
        };
        if low == high {
            let digits = if self.unit == Unit::Number { 6 } else { 15 };
            return vec![named((rounded(low, digits), 0.0))];
        }
        if !is_plain(self.range) {
            let step = high / 10.0 - low / 10.0;
            let mut ends = self.range.map(|end| (end, describe(end, step, self.unit), 1.3));
            // All the digits that tell close ends apart would not fit.
            if (high - low).is_finite() {
                ends[1].1 = format!("+{}", describe(high - low, step / 10.0, Unit::Number));
            }
            return ends.into();
        }
        if self.unit != Unit::Number {
            let all =
                date_ticks(self.range, (high - low) * spacing.min(0.5), self.unit == Unit::Date);
            return all.into_iter().map(|(value, label)| (value, label, 2.4)).collect();
        }
        if self.samples.is_empty() {
            let all =
                ticks(self.range, ((high - low) * spacing.min(0.5)).max(self.is_whole.into()));
            return all.into_iter().map(|(value, label)| (value, label, 1.3)).collect();
        }
        let multiples =
            [(1.0, 1.5), (5.0, 2.5), (2.0, 2.5)].into_iter().flat_map(|(digit, gap)| {
                let power = move |value: f64| libm::exp10(libm::log10(value.abs() / digit).round());
                self.samples
                    .iter()
                    .map(move |&it| (rounded((digit * power(it)).copysign(it), 0), gap))
            });
        let finer = (0..15)
            .flat_map(|digits| self.samples.iter().map(move |&it| (rounded(it, digits), 4.5)));
        let is_on_it = |&(value, _): &(f64, f64)| {
            (low..=high).contains(&value) && (!self.is_whole || value.fract() == 0.0)
        };
        multiples.chain(finer).filter(is_on_it).map(named).collect()
    }
}

/// To so many `digits` after the first.
fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.digits$e}").parse().unwrap_or(value)
}

/// Whether a range can be numbered.
fn is_plain(range @ [from, to]: [f64; 2]) -> bool {
    is_wide(range) && (to - from).is_finite()
}

/// A value with as many digits as tell a `step`.
pub(crate) fn describe(value: f64, step: f64, unit: Unit) -> String {
    let (whole, fraction) = split(value, step);
    let format = match unit {
        Unit::Date if step >= 86_400.0 => Some("%F"),
        Unit::Date => Some("%F %T"),
        Unit::Clock => Some("%T"),
        Unit::Number => None,
    };
    if let Some((format, moment)) = format.zip(moment(whole)) {
        return format!("{}{fraction}", moment.strftime(format));
    }
    let digits =
        (libm::log10(value.abs()).floor() - libm::log10(step).floor()).clamp(0.0, 16.0) as usize;
    let short = rounded(value, digits);
    let is_usual = short == 0.0 || (1e-4..1e6).contains(&short.abs());
    if is_usual { format!("{}", short + 0.0) } else { format!("{short:e}") }.replace('-', "−")
}
