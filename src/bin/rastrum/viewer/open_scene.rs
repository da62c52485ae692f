//! The scene that the render thread has, and bringing its plans to a pose.

use std::path::{Path, PathBuf};

use rastrum::glam::DVec3;
use rastrum::{Camera, Color, DepthOf, Prepared, Primitive, Region, Result, Scene, Spot, wgpu};

use super::dressing::Dressing;
use super::files;
use super::pace::Pace;
use crate::flags::values::Aa;

/// How many pixels from the cursor a vertex draws a click to itself.
const SNAP: u32 = 8;

/// All that the user can change of a picture.
#[derive(Clone, PartialEq)]
pub struct Pose {
    pub size: [u32; 2],
    pub camera: Camera,
    pub aa: Aa,
    pub dressing: Dressing,
}

pub struct Probe {
    pub pixel: [u32; 2],
    pub color: Color,
    pub primitive: Option<Primitive>,
    pub spot: Option<Spot>,
    /// What a figure holds there.
    pub reading: Vec<String>,
}

/// What is under the cursor.
#[derive(Default)]
pub struct Pick {
    pub spot: Option<Spot>,
    /// What to orbit about: that, or else what is in the middle of the picture.
    pub pivot: Option<DVec3>,
    /// The camera's right and ahead.
    pub axes: [DVec3; 2],
}

pub struct OpenScene {
    pub ticket: u64,
    pub scene: Scene,
    /// If it has meshes: the same before any dressing.
    bare: Option<Scene>,
    pub prepared: Prepared,
    /// The same on the other kind of processor, while the two are compared.
    pub rival: Option<Prepared>,
    /// What the plans stand at, and by how much they are shrunk if they are a draft's, unless a change failed.
    struck: Option<(Pose, Option<f64>)>,
    /// The pose that was last drawn exactly, and whether it was compared.
    pub drawn: Option<(Pose, bool)>,
    /// One to draw in, and the one on show.
    pub textures: [Option<wgpu::Texture>; 2],
    pub pace: Pace,
}

impl OpenScene {
    /// `scene` was opened with the `dressing`.
    pub fn new(
        ticket: u64,
        mut scene: Scene,
        dressing: Dressing,
        prepare: impl FnOnce(&Scene) -> Result<Prepared>,
    ) -> Result<Self> {
        // A cloud's points can be measured too.
        scene.depth_of = DepthOf::All;
        let mut bare = scene.has_meshes().then(|| scene.clone());
        bare.iter_mut().for_each(|bare| dressing.take_off(bare));
        let pose = Pose { size: scene.size, camera: scene.camera, aa: Aa::of(&scene), dressing };
        let (prepared, (rival, drawn, textures, pace)) = (prepare(&scene)?, Default::default());
        Ok(Self {
            ticket,
            scene,
            bare,
            prepared,
            rival,
            struck: Some((pose, None)),
            drawn,
            textures,
            pace,
        })
    }

    pub fn is_spatial(&self) -> bool {
        self.bare.is_some()
    }

    /// Brings the plans to `pose`, by matrices alone if a camera has moved round meshes. It says whether
    /// they kept their geometry.
    pub fn strike(&mut self, pose: &Pose, shrink: Option<f64>) -> Result<bool> {
        let old = self.struck.take();
        let is_dressed = old.as_ref().is_some_and(|(old, _)| old.dressing == pose.dressing);
        let (is_same, only_camera) = old.map_or((false, false), |(old, was)| {
            (
                old == *pose && was == shrink,
                Pose { camera: pose.camera, ..old } == *pose && was == shrink,
            )
        });
        if let Some(bare) = self.bare.as_ref().filter(|_| !only_camera) {
            self.scene = bare.clone();
            pose.dressing.put_on(&mut self.scene);
        }
        // Only the camera and the size of this one matter.
        let mut seen = Scene::new(pose.size[0], pose.size[1]);
        let scene = if only_camera { &mut seen } else { &mut self.scene };
        (scene.size, scene.camera) = (pose.size, pose.camera);
        shrink.map_or(pose.aa, |_| Aa::Samples(1)).apply(scene);
        shrink.into_iter().for_each(|shrink| scene.magnify(shrink.recip()));
        (self.scene.size, self.scene.camera) = (scene.size.map(|side| side.max(1)), scene.camera);
        for prepared in [&mut self.prepared].into_iter().chain(&mut self.rival) {
            match only_camera {
                true if is_same => {}
                true if self.bare.is_some() => prepared.set_camera(&self.scene.camera)?,
                _ => prepared.update(&self.scene)?,
            }
        }
        self.struck = Some((pose.clone(), shrink));
        Ok(is_dressed)
    }

    pub fn probe(&mut self, pixel @ [x, y]: [u32; 2]) -> Option<Probe> {
        let image = self.prepared.render_region(Region { x, y, width: 1, height: 1 }).ok()?;
        let (primitive, reading) =
            (self.prepared.primitive_at(x, y), self.prepared.reading_at(x, y));
        let spot = self.prepared.spot_at(x, y, 1).ok().flatten();
        Some(Probe { pixel, color: image.get_pixel(0, 0)?, primitive, spot, reading })
    }

    pub fn pick(&mut self, pose: &Pose, [x, y]: [u32; 2]) -> Result<Pick> {
        self.strike(pose, None)?;
        let spot = self.prepared.spot_at(x, y, SNAP)?;
        let pivot = match &spot {
            None => self.prepared.spot_at(pose.size[0] / 2, pose.size[1] / 2, SNAP)?,
            found => found.clone(),
        };
        let rows =
            self.prepared.calibrated_camera().and_then(|it| it.calibration).map(|it| it.rotation);
        let axes = rows.map(|[right, _, ahead]| [right.into(), ahead.into()]).unwrap_or_default();
        Ok(Pick { spot, pivot: pivot.map(|it| it.position.into()), axes })
    }

    pub fn save(&mut self, pose: &Pose, input: &Path) -> Result<PathBuf> {
        let path = files::screenshot_name(input);
        self.strike(pose, None)?;
        self.prepared.render()?.save(&path).map(|()| path)
    }
}
