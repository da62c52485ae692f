//! The keys that dress a scene of meshes.

use rastrum::glam::{DVec2, DVec3};
use rastrum::{Camera, Edges, Look, Mode, Section, Spot};

use super::state::State;

/// The one after `now`, and after the last the first.
fn next<T: Copy + PartialEq>(all: &[T], now: T) -> Option<T> {
    all.iter().copied().cycle().skip_while(|&it| it != now).nth(1)
}

impl State {
    pub fn next_mode(&mut self) {
        self.options.style.mode = next(Mode::ALL, self.options.style.mode.unwrap_or(Mode::Shaded));
    }

    pub fn next_look(&mut self) {
        let now = self.options.style.look.or(self.spatial().map(|scene| scene.look));
        self.options.style.look = now.and_then(|now| next(Look::ALL, now));
    }

    pub fn next_edges(&mut self) {
        self.options.style.edges =
            next(Edges::ALL, self.options.style.edges.unwrap_or(Edges::None));
    }

    /// The grid, or else the axes.
    pub fn toggle_scenery(&mut self, is_grid: bool) {
        // No flag turns off what a scene has, so no command could draw that.
        if self.spatial().is_some_and(|scene| if is_grid { scene.grid } else { scene.axes }) {
            self.notice = Some("the scene file turns that on".into());
            return;
        }
        *(if is_grid { &mut self.options.style.grid } else { &mut self.options.style.axes }) ^=
            true;
    }

    /// Across x, y and then z, through the middle, and open toward the eye. Then there is none.
    pub fn next_section(&mut self) {
        let now =
            self.options.inspection.section.map(|it| DVec3::from(it.normal).abs().max_position());
        let (Some(middle), Some(frame)) = (self.middle(), &self.frame) else { return };
        self.options.inspection.section =
            DVec3::AXES.get(now.map_or(0, |axis| axis + 1)).map(|&axis| {
                let (at, along) =
                    (frame.matrix * middle.extend(1.0), frame.matrix * axis.extend(0.0));
                let normal =
                    if along.z * at.w - at.z * along.w < 0.0 { DVec3::ZERO - axis } else { axis };
                Section { normal: normal.into(), offset: normal.dot(middle) + 0.0 }
            });
        self.notice =
            self.options.inspection.section.map(|it| format!("section {it}; Ctrl+drag moves it"));
    }

    /// The plane follows the cursor along its normal. If that points at the eye, down is nearer.
    pub fn slide_section(&mut self, pixels: DVec2) {
        let section =
            self.options.inspection.section.or(self.spatial().and_then(|it| it.inspection.section));
        let (Some(mut section), Some(middle), Some(frame)) = (section, self.middle(), &self.frame)
        else {
            self.notice = Some("there is no section to move; K makes one".into());
            return;
        };
        let (normal, at) = (DVec3::from(section.normal), frame.matrix * middle.extend(1.0));
        let motion = |way: DVec3| {
            let along = frame.matrix * way.extend(0.0);
            ((along - at * (along.w / at.w)) / at.w).truncate().truncate()
        };
        let (seen, scale) = (
            motion(normal.normalize()),
            DVec3::AXES.map(|it| motion(it).length()).into_iter().fold(0.0, f64::max),
        );
        let way = if seen.length() > scale / 4.0 { seen } else { DVec2::Y * scale };
        let offset = section.offset + normal.length() * pixels.dot(way) / way.length_squared();
        // Digits far below a pixel would only lengthen the command.
        let digits = (scale / normal.length()).log10().ceil().clamp(-2.0, 298.0) + 2.0;
        section.offset = format!("{offset:.*}", digits as usize)
            .parse()
            .ok()
            .filter(|it: &f64| it.is_finite())
            .unwrap_or(section.offset);
        (self.options.inspection.section, self.notice) =
            (Some(section), Some(format!("section {section}")));
    }

    pub fn hide(&mut self, spot: Option<Spot>) {
        let Some((name, selector)) = spot.and_then(|it| Some((it.part, it.selector?))) else {
            self.notice = Some("there is no part under the cursor".into());
            return;
        };
        self.notice = Some(format!("hid {}; U shows all", name.as_ref().unwrap_or(&selector)));
        // The others stay where they are.
        self.fix_camera();
        self.options.inspection.hide.push(selector);
    }

    /// That of the meshes' bounds.
    fn middle(&mut self) -> Option<DVec3> {
        let document = self.document.as_mut()?;
        if let (None, Some(scene)) = (document.middle, &document.spatial) {
            let mut scene = scene.clone();
            (scene.camera, scene.inspection.views) = (Camera::default(), Vec::new());
            document.middle = scene.turntable(1).ok()?.next()?.target.map(DVec3::from);
        }
        document.middle
    }
}
