//! Every back end against the reference, at zero tolerance.
//!
//! The CPU back end and the reference share the rules in `src/raster/rules`: transforms, clipping,
//! lighting, interpolation, shading, materials, painting, polygon spans, the ellipse's equation, brushes,
//! blend modes and the weighted resolve. Comparing those two says nothing of these. The shaders implement them a second time,
//! and `rules/tests.rs` and the suite's ray caster hold each to an answer in floats.
//!
//! `RASTRUM_TEST_DRIVERS` is `software` to require all three software drivers, `any` to require
//! some adapter, or `hardware` to test no software driver. Without it, the tests of a missing
//! driver are ignored.
//! An adapter that has both tiers is a second subject on the one that rastrum would not choose. For
//! a software driver, that takes only the tests of culling unless the tests are full.
//! `RASTRUM_TEST_FULL` adds the whole matrices and the giant cases.
//! Outside the checkout, `RASTRUM_TEST_PROGRAM` names the program, and `RASTRUM_TEST_OUTPUT` a
//! folder for the pictures of failures.

mod commands;
mod coverage;
mod culling;
mod data;
mod device;
mod faults;
mod giants;
mod heavy;
mod materials;
mod meshes;
#[path = "../common/mock.rs"]
mod mock;
mod processors;
#[path = "../common/random.rs"]
mod random;
mod scenes;
mod shapes;
mod tables;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use libtest_mimic::{Arguments, Trial};
use rastrum::wgpu::{self, Adapter, Features};
use rastrum::{Backend, Image, Renderer, Scene};

/// A back end under test. A driver's one device is opened by the first test that needs it.
struct Subject {
    name: String,
    adapter: Option<Adapter>,
    /// What its devices are opened with: all that the 64-bit tier needs, or nothing.
    features: Features,
    is_on_other_tier: bool,
    renderer: OnceLock<Renderer>,
}

type Test = (&'static str, fn(&Subject));

const CPU: &str = "cpu";
const WIDE: Features =
    Features::SHADER_INT64.union(Features::SHADER_INT64_ATOMIC_ALL_OPS).union(Features::SUBGROUP);

impl Subject {
    fn adapter(&self) -> &Adapter {
        self.adapter
            .as_ref()
            .unwrap_or_else(|| panic!("{} is missing; run scripts/test", self.name))
    }

    fn renderer(&self) -> &Renderer {
        self.renderer.get_or_init(|| match self.name.as_str() {
            CPU => Renderer::new(Backend::Cpu).unwrap(),
            _ if self.is_on_other_tier => {
                let required_features =
                    self.adapter().features() & Features::TIMESTAMP_QUERY | self.features;
                let descriptor = wgpu::DeviceDescriptor { required_features, ..Default::default() };
                let (device, queue) =
                    pollster::block_on(self.adapter().request_device(&descriptor)).unwrap();
                Renderer::from_device(&device, &queue).unwrap()
            }
            _ => Renderer::from_adapter(self.adapter()).unwrap(),
        })
    }

    fn check(&self, case: &str, scene: &Scene) {
        self.compare(case, scene, &self.renderer().render(scene).unwrap());
    }

    /// The reference draws each case once, for all back ends.
    fn compare(&self, case: &str, scene: &Scene, actual: &Image) {
        static EXPECTED: Mutex<BTreeMap<String, Image>> = Mutex::new(BTreeMap::new());
        let draw = || reference().render(scene).unwrap();
        let mut known = EXPECTED.lock().unwrap_or_else(PoisonError::into_inner);
        self.assert_equal(case, known.entry(case.into()).or_insert_with(draw), actual);
    }

    /// On failure it saves both pictures and their difference.
    fn assert_equal(&self, case: &str, expected: &Image, actual: &Image) {
        let Some(found) = expected.difference(actual) else { return };
        let name =
            format!("{}-{case}", self.name).replace(|letter: char| !letter.is_alphanumeric(), "-");
        let folder = std::env::var("RASTRUM_TEST_OUTPUT");
        let stem = format!("{}/{name}", folder.as_deref().unwrap_or(env!("CARGO_TARGET_TMPDIR")));
        for (kind, image) in [("expected", expected), ("actual", actual), ("diff", &found.picture)]
        {
            image.save(format!("{stem}-{kind}.png")).unwrap();
        }
        let [x, y] = found.first;
        let (wanted, drawn) = (expected.get_pixel(x, y), actual.get_pixel(x, y));
        panic!(
            "{case}: {} pixels differ, first ({x}, {y}): {drawn:?} for {wanted:?}; see {stem}-*.png",
            found.count
        );
    }
}

fn reference() -> Renderer {
    Renderer::new(Backend::Reference).unwrap()
}

fn program() -> std::ffi::OsString {
    std::env::var_os("RASTRUM_TEST_PROGRAM").unwrap_or(env!("CARGO_BIN_EXE_rastrum").into())
}

fn is_full() -> bool {
    std::env::var_os("RASTRUM_TEST_FULL").is_some()
}

/// The seeds of a random test.
fn seeds(quick: u64) -> std::ops::Range<u64> {
    0..if is_full() { 10 * quick } else { quick }
}

fn has_both_tiers(adapter: &Adapter) -> bool {
    adapter.features().contains(WIDE)
}

fn is_software(adapter: &Adapter) -> bool {
    rastrum::is_software(&adapter.get_info())
}

fn subjects(required: Option<&str>) -> Vec<Subject> {
    let subject = |name: &str, adapter: Option<Adapter>| {
        let is_wide = adapter.as_ref().is_some_and(|it| has_both_tiers(it) && !is_software(it));
        let features = if is_wide { WIDE } else { Features::empty() };
        Subject {
            name: name.into(),
            adapter,
            features,
            is_on_other_tier: false,
            renderer: OnceLock::new(),
        }
    };
    let mut adapters = rastrum::adapters();
    adapters.retain(|it| required != Some("hardware") || !is_software(it));
    let mut subjects = vec![subject(CPU, None)];
    for (name, device, api) in [
        ("lavapipe", "llvmpipe", wgpu::Backend::Vulkan),
        ("llvmpipe", "llvmpipe", wgpu::Backend::Gl),
        ("swiftshader", "SwiftShader", wgpu::Backend::Vulkan),
    ] {
        let is_it = |adapter: &Adapter| {
            adapter.get_info().name.contains(device) && adapter.get_info().backend == api
        };
        let adapter = adapters.iter().position(is_it).map(|index| adapters.remove(index));
        if adapter.is_some() || !matches!(required, Some("any" | "hardware")) {
            subjects.push(subject(name, adapter));
        }
    }
    for adapter in adapters {
        let info = adapter.get_info();
        subjects.push(subject(&format!("{} {}", info.name, info.backend), Some(adapter)));
    }
    let on_other_tier = |usual: &Subject| {
        let adapter = usual.adapter.clone().filter(has_both_tiers)?;
        let features = WIDE - usual.features;
        let name = format!("{} {}-bit", usual.name, if features == WIDE { 64 } else { 32 });
        Some(Subject { features, is_on_other_tier: true, ..subject(&name, Some(adapter)) })
    };
    subjects.extend(Vec::from_iter(subjects.iter().filter_map(on_other_tier)));
    if subjects.len() == 1 {
        subjects.push(subject("a GPU adapter", None));
    }
    subjects
}

fn main() -> std::process::ExitCode {
    if let Ok(case) = std::env::var(faults::CHILD) {
        faults::child(&case);
        return std::process::ExitCode::SUCCESS;
    }
    let required = std::env::var("RASTRUM_TEST_DRIVERS").ok();
    let [has_meshes, has_models, has_drawings] =
        ["RASTRUM_MESHES", "RASTRUM_MODELS", "RASTRUM_DRAWINGS"]
            .map(|name| std::env::var_os(name).is_some());
    let mut trials = Vec::new();
    for subject in subjects(required.as_deref()).into_iter().map(Arc::new) {
        let is_gpu = subject.name != CPU;
        let is_excused = is_gpu && subject.adapter.is_none() && required.is_none();
        let groups = [
            (culling::TESTS, true),
            (shapes::TESTS, true),
            (coverage::TESTS, true),
            (coverage::FILE_TESTS, has_drawings),
            (if is_gpu { coverage::GPU_TESTS } else { &[] }, true),
            (data::TESTS, true),
            (tables::TESTS, true),
            (if is_gpu { tables::GPU_TESTS } else { &[] }, true),
            (meshes::TESTS, true),
            (meshes::FILE_TESTS, has_meshes),
            (materials::TESTS, true),
            (materials::FILE_TESTS, has_models),
            (if is_gpu { materials::GPU_TESTS } else { &[] }, true),
            (if is_gpu { device::TESTS } else { processors::TESTS }, true),
            (if is_gpu { heavy::TESTS } else { &[] }, true),
            (giants::TESTS, is_full()),
        ];
        let is_brief = subject.is_on_other_tier && is_software(subject.adapter()) && !is_full();
        for &(tests, is_wanted) in &groups[..if is_brief { 1 } else { groups.len() }] {
            trials.extend(tests.iter().map(|&(name, test)| {
                let (name, subject) = (format!("{}::{name}", subject.name), Arc::clone(&subject));
                let run = move || {
                    test(&subject);
                    Ok(())
                };
                Trial::test(name, run).with_ignored_flag(is_excused || !is_wanted)
            }));
        }
    }
    let has_adapter = required.is_some() || !rastrum::adapters().is_empty();
    trials.extend(commands::trials(has_adapter, required.as_deref() == Some("software")));
    trials.extend(faults::trials(required.as_deref() == Some("software")));
    // A software driver fills every core by itself, and OpenGL's context cannot be shared.
    let arguments = Arguments::from_args();
    libtest_mimic::run(&Arguments { test_threads: Some(1), ..arguments }, trials).exit_code()
}
