//! How much an input may ask for. `docs/limits.md` has the table.

use std::fmt;

use crate::error::{Error, Result};
use crate::worker::SPARE_STACK;

/// Declares [`Limit`] with each one's name and default.
macro_rules! limits {
    ($($(#[doc = $doc:literal])+ $variant:ident = $name:literal: $default:literal,)+) => {
        crate::names::named_enum! {
            /// One of the [`Limits`].
            pub enum Limit as "limit" {
                $($(#[doc = $doc])+ #[doc = concat!("By default ", stringify!($default), ".")]
                $variant = $name,)+
            }
        }

        impl Default for Limits {
            fn default() -> Self {
                Self([$($default),+])
            }
        }
    };
}

limits! {
    /// The pixels that are drawn or counted at once: those of the picture, or of its region.
    Pixels = "pixels": 4_000_000_000,
    /// The length of a mesh, data or font file.
    FileBytes = "file-bytes": 100_000_000_000,
    /// The length of a scene file, an SVG or a Logo program.
    SceneBytes = "scene-bytes": 250_000_000,
    /// The length of a line in a mesh file, or of a row of data.
    LineBytes = "line-bytes": 16_777_216,
    /// The length of a PLY header, or of the first row of data.
    HeaderBytes = "header-bytes": 1_048_576,
    /// The levels of lists and tables in a scene file, and of brackets in a formula or in Logo.
    /// It goes no higher than 100,000.
    Nesting = "nesting": 200,
    /// The meshes and solids in a scene, each use counted.
    Instances = "instances": 50_000,
    /// The triangles in a mesh file, and in all of a scene's instances.
    Triangles = "triangles": 250_000_000,
    /// The vertices in a mesh file.
    Vertices = "vertices": 250_000_000,
    /// The corners of a face that is not convex, which may take their square in time to split.
    FaceCorners = "face-corners": 10_000,
    /// A Logo program's work. A step is about one number or operator, and a command is several.
    LogoSteps = "logo-steps": 30_000_000,
    /// The procedure calls that are unfinished at once.
    LogoCalls = "logo-calls": 100_000,
    /// The segments that a Logo program draws.
    LogoSegments = "logo-segments": 2_000_000,
    /// The triangles that a scene file's solids and patches are made into. Equal ones count once.
    SolidTriangles = "solid-triangles": 50_000_000,
    /// An estimate of the triangles and discs that a scene's dashes, finely cut curves and dense
    /// plots become. A long one counts as several.
    Primitives = "primitives": 100_000_000,
    /// The texels in all the textures of a model, or of a scene file.
    Texels = "texels": 600_000_000,
    /// The elements of an SVG, each `use` expanded. No more than the default can be read.
    SvgElements = "svg-elements": 1_000_000,
}

/// A parser's stack has room for every level, so their number has a bound of its own.
const DEEPEST_NESTING: u64 = 100_000;
/// Enough for unoptimised code, in which the TOML parser alone takes megabytes.
const STACK_BYTES: usize = 16 << 20;
const STACK_BYTES_PER_LEVEL: usize = 16 << 10;

/// A value for each [`Limit`]. The defaults are far above real use, and stop only an input that
/// is damaged or endless. Lower them for inputs that you do not trust.
///
/// A [`Scene`](crate::Scene), a [`Plot`](crate::Plot) and the readers' options each have a field
/// `limits`. A reader with no options has a twin, such as
/// [`Mesh::open_within`](crate::Mesh::open_within).
///
/// ```
/// # use rastrum::{Limit, Limits, Mesh};
/// let strict = Limits::default().with(Limit::Triangles, 1000);
/// let error = Mesh::open_within("builtin:teapot", strict).unwrap_err();
/// assert_eq!(error.limit(), Some(Limit::Triangles));
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Limits([u64; Limit::ALL.len()]);

impl Limits {
    /// The most that `limit` allows.
    #[inline]
    pub fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    /// The same limits, with one raised or lowered.
    #[must_use]
    pub fn with(mut self, limit: Limit, most: u64) -> Self {
        self.0[limit as usize] =
            if limit == Limit::Nesting { most.min(DEEPEST_NESTING) } else { most };
        self
    }

    /// The same, for lengths and depths in memory.
    pub(crate) fn length(&self, limit: Limit) -> usize {
        self.get(limit).try_into().unwrap_or(usize::MAX)
    }

    /// The error for an input that has passed `limit`. `what` is a clause that says how.
    #[cold]
    pub(crate) fn passed(&self, limit: Limit, what: impl fmt::Display) -> Error {
        let most = self.get(limit);
        Error::input(format!("{what}, past the limit `{limit}` of {most}")).past(Some(limit.name()))
    }

    /// Requires that `amount` is within `limit`.
    #[inline]
    pub(crate) fn check(&self, limit: Limit, amount: u64, what: impl fmt::Display) -> Result<()> {
        if amount > self.get(limit) { Err(self.passed(limit, what)) } else { Ok(()) }
    }

    /// Runs a recursive parser on a stack that holds as much nesting as is allowed.
    pub(crate) fn on_deep_stack<T: Send>(
        &self,
        parse: impl FnOnce() -> Result<T> + Send,
    ) -> Result<T> {
        let bytes = STACK_BYTES + self.length(Limit::Nesting) * STACK_BYTES_PER_LEVEL;
        if let Some(left) = SPARE_STACK.get().checked_sub(bytes) {
            let spare = SPARE_STACK.replace(left);
            let outcome = parse();
            SPARE_STACK.set(spare);
            return outcome;
        }
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, parse);
            let thread = thread.map_err(|error| Error::input(format!("cannot parse: {error}")))?;
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }
}

impl Error {
    /// The limit that the input passed, if that is why it was refused.
    pub fn limit(&self) -> Option<Limit> {
        self.limit_name()?.parse().ok()
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_map().entries(Limit::ALL.iter().zip(self.0)).finish()
    }
}
