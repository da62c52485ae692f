//! What keys and clicks put on a scene of meshes. Each is a flag too, so that a command can draw the same.

use rastrum::{Edges, Look, Mode, OpenOptions, Scene, Section};

use crate::flags::scene::SceneOptions;

/// None leaves the scene its own.
#[derive(Clone, PartialEq)]
pub struct Dressing {
    pub mode: Option<Mode>,
    look: Option<Look>,
    edges: Option<Edges>,
    grid: bool,
    axes: bool,
    section: Option<Section>,
    hide: Vec<String>,
    measure: Vec<[[f64; 3]; 2]>,
}

impl Dressing {
    pub const FLAGS: [&str; 8] =
        ["mode", "look", "edges", "grid", "axes", "section", "hide", "measure"];

    pub fn of(SceneOptions { style, inspection, .. }: &SceneOptions) -> Self {
        let (mode, look, edges, grid, axes) =
            (style.mode, style.look, style.edges, style.grid, style.axes);
        let (section, hide, measure) =
            (inspection.section, inspection.hide.clone(), inspection.measure.clone());
        Self { mode, look, edges, grid, axes, section, hide, measure }
    }

    pub fn put_on(&self, scene: &mut Scene) {
        let mut options = OpenOptions::default();
        (options.mode, options.look, options.edges) = (self.mode, self.look, self.edges);
        (options.grid, options.axes, options.limits) = (self.grid, self.axes, scene.limits);
        (options.inspection.section, options.inspection.hide) = (self.section, self.hide.clone());
        options.measure.clone_from(&self.measure);
        options.apply(scene);
    }

    /// Undoes what a key can turn off, in a scene that was opened with it.
    pub fn take_off(&self, scene: &mut Scene) {
        (scene.grid, scene.axes) = (scene.grid && !self.grid, scene.axes && !self.axes);
        scene.inspection.section.take_if(|_| self.section.is_some());
        scene.inspection.hide.truncate(scene.inspection.hide.len() - self.hide.len());
        scene.shapes.truncate(scene.shapes.len() - self.measure.len());
    }

    pub fn flags(&self) -> Vec<String> {
        let mut words = Vec::from_iter(self.mode.map(|mode| format!("--mode={mode}")));
        words.extend(self.look.map(|look| format!("--look={look}")));
        words.extend(self.edges.map(|edges| format!("--edges={edges}")));
        words.extend(
            [("--grid", self.grid), ("--axes", self.axes)]
                .into_iter()
                .filter(|it| it.1)
                .map(|it| it.0.into()),
        );
        words.extend(self.section.map(|section| format!("--section={section}")));
        words.extend(self.hide.iter().map(|name| format!("--hide={name}")));
        words.extend(
            self.measure
                .iter()
                .map(|[[a, b, c], [x, y, z]]| format!("--measure={a},{b},{c},{x},{y},{z}")),
        );
        words
    }
}
