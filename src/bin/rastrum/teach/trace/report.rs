//! What a trace finds, and its printed forms.

use std::collections::HashMap;

use rastrum::glam::{DVec2, IVec2};
use serde_json::{Map, Value, json};

use crate::teach::table::{Cell, Table, json_numbers};

/// The most columns and rows of a text grid.
const LARGEST_GRID: IVec2 = IVec2::new(64, 48);

#[derive(Default)]
pub struct Report {
    pub title: String,
    /// The rule, where it starts and how it breaks ties, and what came of it.
    pub notes: Vec<String>,
    /// Each with its key in JSON.
    pub tables: Vec<(&'static str, Table)>,
    pub pixels: Vec<IVec2>,
    /// What decides each step from one pixel to the next.
    pub decisions: Vec<f64>,
    /// More for JSON.
    pub facts: Map<String, Value>,
    pub drawing: Drawing,
}

#[derive(Default)]
pub struct Drawing {
    pub steps: Vec<TraceStep>,
    /// Where a pixel lies from its coordinates: 0 if they are its centre, ½ if its corner.
    pub offset: f64,
    /// The ideal shape, and its name.
    pub ideal: (Vec<DVec2>, &'static str),
    /// Dashed lines, and their name.
    pub guides: (Vec<Vec<DVec2>>, &'static str),
    pub named_points: Vec<(DVec2, String)>,
    /// What [`Light::Marked`] and [`Light::Missing`] pixels are.
    pub marks: [&'static str; 2],
}

/// One frame of an animation.
#[derive(Default)]
pub struct TraceStep {
    pub caption: String,
    pub pixels: Vec<(IVec2, Light)>,
    /// The exact point that the step found.
    pub sample: Option<DVec2>,
}

/// Why a pixel is shown. Of two reasons, the later wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Light {
    Missing,
    Mirrored,
    Traced,
    Marked,
}

impl Light {
    pub const ALL: [Self; 4] = [Self::Traced, Self::Mirrored, Self::Marked, Self::Missing];

    pub fn marked_if(is_marked: bool) -> Self {
        if is_marked { Self::Marked } else { Self::Traced }
    }

    fn symbol(self) -> char {
        match self {
            Self::Missing => '?',
            Self::Mirrored => 'o',
            Self::Traced => '#',
            Self::Marked => '!',
        }
    }
}

impl Drawing {
    pub fn pixels(&self) -> impl Iterator<Item = (IVec2, Light)> + '_ {
        self.steps.iter().flat_map(|step| step.pixels.iter().copied())
    }

    /// The kinds of pixel that occur, with their names.
    pub fn legend(&self) -> impl Iterator<Item = (Light, &'static str)> + '_ {
        let names = ["lit", "by symmetry", self.marks[0], self.marks[1]];
        let occurs = |light: Light| self.pixels().any(|(_, other)| other == light);
        Light::ALL.into_iter().zip(names).filter(move |&(light, _)| occurs(light))
    }

    /// The pixels as letters, with y up, unless there are none or too many.
    fn grid(&self) -> Option<String> {
        let low = self.pixels().map(|(pixel, _)| pixel).reduce(IVec2::min)?;
        let high = self.pixels().map(|(pixel, _)| pixel).reduce(IVec2::max)?;
        if (high - low).cmpge(LARGEST_GRID).any() {
            return None;
        }
        let mut lights = HashMap::new();
        for (pixel, light) in self.pixels() {
            lights
                .entry(pixel)
                .and_modify(|old: &mut Light| *old = light.max(*old))
                .or_insert(light);
        }
        let margin = low.y.to_string().len().max(high.y.to_string().len());
        let mut text = String::new();
        for y in (low.y..=high.y).rev() {
            text += &format!("{y:margin$}");
            for x in low.x..=high.x {
                text.extend([
                    ' ',
                    lights.get(&IVec2::new(x, y)).map_or('.', |light| light.symbol()),
                ]);
            }
            text.push('\n');
        }
        let numbers: String = (low.x..=high.x).step_by(5).map(|x| format!("{x:<10}")).collect();
        let keys: Vec<_> =
            self.legend().map(|(light, name)| format!("{} {name}", light.symbol())).collect();
        let keys = if keys.len() > 1 { format!("\n{}", keys.join("   ")) } else { String::new() };
        Some(format!("{text}{:margin$} {}{keys}", "", numbers.trim_end()))
    }
}

pub fn json_pixels(pixels: impl IntoIterator<Item = IVec2>) -> Value {
    pixels.into_iter().map(|pixel| json!(pixel.to_array())).collect()
}

impl Report {
    /// Says what coordinates mean in the trace of a shape that is not at the origin.
    pub fn note_center(&mut self, center: IVec2) {
        let note = "x and y are measured from the centre, and give the offset.";
        self.notes.extend((center != IVec2::ZERO).then(|| note.into()));
    }

    /// Adds a row to the first table, and a frame whose caption repeats it.
    pub fn step(&mut self, row: Vec<Cell>, pixels: Vec<(IVec2, Light)>, sample: Option<DVec2>) {
        let table = &mut self.tables[0].1;
        let cells = table.columns.iter().zip(&row).map(|(name, cell)| (name, cell.to_string()));
        let cells = cells.filter(|(name, text)| !text.is_empty() && *name != "note");
        let caption = cells.map(|(name, text)| format!("{name}: {text}")).collect::<Vec<_>>();
        self.drawing.steps.push(TraceStep { caption: caption.join("     "), pixels, sample });
        table.rows.push(row);
    }

    pub fn text(&self) -> String {
        let head = format!("{}\n{}", self.title, self.notes.join("\n"));
        let tables = self.tables.iter().map(|(_, table)| match &*table.title {
            "" => table.text(),
            title => format!("{title}\n{}", table.text()),
        });
        [head].into_iter().chain(tables).chain(self.drawing.grid()).collect::<Vec<_>>().join("\n\n")
    }

    pub fn markdown(&self) -> String {
        let head = format!("## {}\n\n- {}", self.title, self.notes.join("\n- "));
        let tables = self.tables.iter().map(|(_, table)| match &*table.title {
            "" => table.markdown(),
            title => format!("### {title}\n\n{}", table.markdown()),
        });
        let grid = self.drawing.grid().map(|grid| format!("```text\n{grid}\n```"));
        [head].into_iter().chain(tables).chain(grid).collect::<Vec<_>>().join("\n\n")
    }

    pub fn csv(&self) -> String {
        self.tables.iter().map(|(_, table)| table.csv()).collect::<Vec<_>>().join("\n\n")
    }

    pub fn json(&self) -> Value {
        let mut whole = json!({
            "title": self.title,
            "notes": self.notes,
            "pixels": json_pixels(self.pixels.iter().copied()),
            "decisions": json_numbers(self.decisions.iter().copied()),
        });
        self.facts.iter().for_each(|(key, fact)| whole[key] = fact.clone());
        self.tables.iter().for_each(|(key, table)| whole[key] = table.json());
        whole
    }
}
