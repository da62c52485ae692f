//! What `rastrum render` is asked for: its frames, and the files that each goes to.

use std::ops::Range;
use std::path::{Path, PathBuf};

use rastrum::{Array, Camera, ImageFormat, OpenOptions, Region, Result};

use super::arrays::ArrayKind;
use crate::patterns;
use crate::protected::{Claims, Protected};

/// What a command asks for, of each of its subjects.
pub struct Order {
    pub patterns: Targets,
    pub format: ImageFormat,
    pub region: Option<Region>,
    pub sequence: Option<Sequence>,
    pub options: OpenOptions,
    /// With their file.
    pub vertex_values: Option<(PathBuf, Array<f32>)>,
    /// What is read for all subjects: those of a batch, and the files that flags name.
    pub shared: Protected,
    pub claims: Claims,
}

/// How many frames there are, and which of them to draw.
pub struct Sequence {
    /// Unless it is a turntable.
    pub cameras: Option<Vec<Camera>>,
    pub count: u32,
    pub wanted: Range<u32>,
    /// Whether the frames go to one file.
    pub is_animated: bool,
}

/// The files that one frame goes to.
pub struct Targets {
    /// None for the later frames of an animation, which share the first's.
    pub image: Option<PathBuf>,
    pub arrays: Vec<(ArrayKind, PathBuf)>,
    /// The first frame has the file of all the cameras.
    pub cameras: Option<PathBuf>,
}

impl Targets {
    pub fn all(&self) -> impl Iterator<Item = &PathBuf> {
        self.image.iter().chain(self.arrays.iter().map(|(_, path)| path)).chain(&self.cameras)
    }
}

impl Order {
    pub fn is_animation(&self) -> bool {
        self.sequence.as_ref().is_some_and(|sequence| sequence.is_animated)
    }

    /// The files of each frame, in a batch those for `input`. A still is one frame.
    pub fn all_targets(&self, input: Option<&Path>) -> impl Iterator<Item = Result<Targets>> {
        let frames = self.sequence.as_ref().map_or(0..1, |sequence| sequence.wanted.clone());
        frames.enumerate().map(move |(index, frame)| {
            let name = |pattern: &PathBuf, is_numbered: bool| {
                let numbered = match self.sequence.as_ref().filter(|_| is_numbered) {
                    Some(sequence) => patterns::for_frame(pattern, frame, sequence.count),
                    None => pattern.clone(),
                };
                input.map_or(Ok(numbered.clone()), |input| patterns::for_input(&numbered, input))
            };
            let optional = |pattern: &Option<PathBuf>, is_numbered: bool| {
                let pattern = pattern.as_ref().filter(|_| index == 0 || is_numbered);
                pattern.map(|pattern| name(pattern, is_numbered)).transpose()
            };
            let array = |(kind, pattern): &(_, _)| Ok((*kind, name(pattern, true)?));
            Ok(Targets {
                image: optional(&self.patterns.image, !self.is_animation())?,
                arrays: self.patterns.arrays.iter().map(array).collect::<Result<_>>()?,
                cameras: optional(&self.patterns.cameras, false)?,
            })
        })
    }

    /// Refuses outputs that are one file before anything is drawn, as far as first frames show.
    pub fn check_distinct<'a>(
        &self,
        inputs: impl IntoIterator<Item = Option<&'a Path>>,
    ) -> Result<()> {
        let claims = Claims::default();
        let mut firsts =
            inputs.into_iter().filter_map(|input| self.all_targets(input).next()?.ok());
        firsts.try_for_each(|targets| targets.all().try_for_each(|target| claims.take(target)))
    }
}
