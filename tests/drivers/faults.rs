//! What a real driver may do, played by the mock one. Each case is a process of its own.

use std::fs;
use std::process::Command;
use std::sync::atomic::AtomicBool;

use libtest_mimic::Trial;
use rastrum::{Backend, Camera, ErrorKind, Image, Mode, Region, Renderer, wgpu};
use tempfile::TempDir;

use crate::meshes::teapot;
use crate::{device, mock, program, reference};

/// Names the case that a child of this program is to run.
pub const CHILD: &str = "RASTRUM_TEST_CHILD";
const CUBE: &str = "render builtin:cube --size 300 --aa 1";
const LOST: i32 = -4;
const OUT_OF_MEMORY: i32 = -2;

pub fn trials(has_lavapipe: bool) -> impl Iterator<Item = Trial> {
    type Case = (&'static str, fn(&Mock));
    let tests: [Case; 8] = [
        ("a_failure_at_any_call_exits_3_or_falls_back", failure_at_any_call),
        ("a_loss_in_mid_turntable_spoils_no_frame", loss_in_mid_turntable),
        ("the_library_returns_errors_for_a_lost_device", library_returns_errors),
        ("a_workgroup_that_never_ran_is_noticed", workgroup_that_never_ran),
        ("submissions_follow_the_work", submissions_follow_the_work),
        ("the_next_frame_is_submitted_before_the_last_is_read", frames_overlap),
        ("auto_opens_hardware_for_long_jobs_only", auto_opens_hardware),
        ("the_pipeline_cache_is_kept_and_a_damaged_one_ignored", pipeline_cache),
    ];
    tests.into_iter().map(move |(name, test)| {
        let run = move || {
            test(&Mock::new());
            Ok(())
        };
        Trial::test(format!("mock::{name}"), run).with_ignored_flag(!has_lavapipe)
    })
}

struct Mock {
    folder: TempDir,
    environment: [(&'static str, std::path::PathBuf); 5],
}

struct Outcome {
    status: Option<i32>,
    said: String,
    /// The driver's log: each call's name and number.
    calls: Vec<(String, i64)>,
}

impl Outcome {
    fn values(&self, call: &str) -> Vec<i64> {
        self.calls.iter().filter(|(name, _)| name == call).map(|&(_, value)| value).collect()
    }

    #[track_caller]
    fn require(&self, status: i32, words: &str) -> &Self {
        let Self { said, .. } = self;
        assert!(self.status == Some(status) && said.contains(words), "{:?}: {said}", self.status);
        assert!(!said.contains("panicked"), "{said}");
        self
    }
}

impl Mock {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self { environment: mock::install(folder.path()), folder }
    }

    /// `settings` are such as `MOCK_SKIP=1`, with spaces between.
    fn execute(&self, command: &mut Command, settings: &str) -> Outcome {
        let log = self.folder.path().join("log");
        fs::write(&log, "").unwrap();
        command.current_dir(&self.folder).envs(self.environment.clone()).env("MOCK_LOG", &log);
        let output = command.envs(settings.split(' ').filter_map(|it| it.split_once('='))).output();
        let (output, log) = (output.unwrap(), fs::read_to_string(log).unwrap());
        let call = |(name, value): (&str, &str)| (name.into(), value.parse().unwrap());
        Outcome {
            status: output.status.code(),
            said: format!("{settings}: {}", String::from_utf8_lossy(&output.stderr)),
            calls: log.lines().filter_map(|line| line.split_once(' ')).map(call).collect(),
        }
    }

    fn run(&self, line: &str, settings: &str) -> Outcome {
        self.execute(Command::new(program()).args(line.split(' ')), settings)
    }

    fn child(&self, case: &str, settings: &str) -> Outcome {
        self.execute(Command::new(std::env::current_exe().unwrap()).env(CHILD, case), settings)
    }

    fn take(&self, name: &str) -> Option<Image> {
        let path = self.folder.path().join(name);
        Image::open(&path).ok().inspect(|_| fs::remove_file(path).unwrap())
    }

    /// Requires that under `settings` the GPU alone gives up on the cube, and `auto` draws it.
    fn require_fallback(&self, settings: &str, words: &str, expected: &Image) {
        let line = |backend| format!("{CUBE} --adapter lavapipe --backend {backend} -o a.png");
        self.run(&line("gpu"), settings).require(3, words);
        assert_eq!(self.take("a.png"), None, "{settings}");
        self.run(&line("auto"), settings).require(0, "warning: the GPU failed");
        assert_eq!(self.take("a.png").as_ref(), Some(expected), "{settings}");
    }

    /// The cube, and the calls that draw it when nothing fails.
    fn healthy(&self) -> (Image, Outcome) {
        let outcome = self.run(&format!("{CUBE} --backend gpu -o a.png"), "");
        outcome.require(0, "on gpu");
        (self.take("a.png").unwrap(), outcome)
    }
}

fn failure_at_any_call(mock: &Mock) {
    let (expected, healthy) = mock.healthy();
    for call in ["device", "wait", "submit", "memory", "buffer", "pipeline"] {
        let mut numbers = Vec::from_iter(1..=healthy.values(call).len());
        if !crate::is_full() {
            numbers = vec![1, numbers.len()];
            numbers.dedup();
        }
        for (number, error) in numbers.iter().flat_map(|it| [(it, LOST), (it, OUT_OF_MEMORY)]) {
            let settings = format!("MOCK_FAIL={call}:{number}:{error}");
            let line = format!("{CUBE} --backend gpu -o a.png");
            // The allocator may ask again, for another kind of memory.
            if call == "memory" && mock.run(&line, &settings).status == Some(0) {
                assert_eq!(mock.take("a.png").as_ref(), Some(&expected), "{settings}");
                continue;
            }
            mock.require_fallback(&settings, "the GPU failed", &expected);
        }
    }
}

fn loss_in_mid_turntable(mock: &Mock) {
    let line = |flags| format!("render builtin:cube --size 48 --aa 1 --turntable 5 {flags}.png");
    mock.run(&line("--backend cpu -o cpu"), "").require(0, "on cpu");
    let frames = |name| Vec::from_iter((0..5).map(|it| mock.take(&format!("{name}-000{it}.png"))));
    let expected = frames("cpu");
    for call in ["wait:2", "submit:3", "wait:5"] {
        let outcome = mock.run(&line("--adapter lavapipe -o a"), &format!("MOCK_FAIL={call}:-4"));
        outcome.require(0, "the CPU finished");
        assert!(expected[4].is_some() && frames("a") == expected, "{call}");
    }
}

fn library_returns_errors(mock: &Mock) {
    for call in ["wait", "submit"] {
        mock.child("lost", &format!("MOCK_FAIL={call}:1:{LOST}")).require(0, "");
    }
}

fn workgroup_that_never_ran(mock: &Mock) {
    let (expected, healthy) = mock.healthy();
    assert!(healthy.values("dispatch").len() >= 2);
    for number in 1..=healthy.values("dispatch").len() {
        mock.require_fallback(&format!("MOCK_SKIP={number}"), "finished workgroups", &expected);
    }
    // Each frame has these dispatches, so the second frame's are skipped in turn.
    let dispatches = mock.child("recorded", "").require(0, "whole").values("dispatch").len() / 3;
    for number in dispatches + 1..=2 * dispatches {
        mock.child("recorded", &format!("MOCK_SKIP={number}")).require(0, "finished workgroups");
    }
}

fn submissions_follow_the_work(mock: &Mock) {
    let submissions = |triangles: usize| {
        let corners = |z| format!("v -9 -9 {z}\nv 9 -9 {z}\nv 0 9 {z}\nf -3 -2 -1\n");
        fs::write(mock.folder.path().join("a.obj"), String::from_iter((0..triangles).map(corners)))
            .unwrap();
        let view = "--up z --view top --view-height 1 --size 512 --aa 1";
        let outcome = mock.run(&format!("render a.obj {view} --backend gpu -o a.png"), "");
        outcome.require(0, "").values("submit").len()
    };
    let [few, many, more] = [2, 100, 200].map(submissions);
    assert!(few == 1 && many > 3 && more > many + 3, "{few}, {many} and {more}");
}

fn frames_overlap(mock: &Mock) {
    for (flags, count) in [("--size 48 --turntable 4", 4), ("--size 8200x4", 3)] {
        let line = format!("render builtin:cube --aa 1 {flags} --backend gpu -o a.png");
        let Outcome { mut calls, .. } = mock.run(&line, "");
        calls.retain(|(name, _)| name == "submit" || name == "wait");
        let order = String::from_iter(calls.iter().map(|(name, _)| &name[..1]));
        assert!(order.starts_with("ss") && order.matches('s').count() == count, "{order}");
    }
}

fn auto_opens_hardware(mock: &Mock) {
    let short = mock.run("render --size 64 -o a.png", "MOCK_HARDWARE=1");
    assert_eq!(short.require(0, "on cpu").calls, []);
    mock.child("endless", "MOCK_HARDWARE=1").require(0, "drawn on gpu");
    let software = mock.child("endless", "");
    assert!(software.require(0, "drawn on cpu").values("device").is_empty());
    for call in ["device:1", "wait:1"] {
        let settings = format!("MOCK_HARDWARE=1 MOCK_FAIL={call}:{LOST}");
        mock.child("endless", &settings).require(0, "drawn on cpu after Some");
    }
}

fn pipeline_cache(mock: &Mock) {
    let (expected, first) = mock.healthy();
    let pipelines = first.values("pipeline");
    assert!(first.values("cache") == [0] && pipelines.iter().all(|&cached| cached == 1));
    assert_eq!(mock.healthy().1.values("cache"), [pipelines.len() as i64]);
    let file =
        fs::read_dir(mock.folder.path().join("cache")).unwrap().next().unwrap().unwrap().path();
    let whole = fs::read(&file).unwrap();
    let mut flipped = whole.clone();
    flipped[whole.len() - 33] ^= 1;
    for damaged in [&flipped[..], &whole[..whole.len() - 1], &[]] {
        fs::write(&file, damaged).unwrap();
        let (image, outcome) = mock.healthy();
        assert!(outcome.values("cache") == [0] && image == expected);
    }
    // With none, and with a folder that cannot be made.
    for (folder, caches) in [("", 0), ("log/cache", 1)] {
        let line = format!("{CUBE} --backend gpu -o a.png");
        let outcome = mock.run(&line, &format!("RASTRUM_CACHE={folder}"));
        assert_eq!(outcome.require(0, "on gpu").values("cache").len(), caches);
    }
}

/// The library's side of a test, under the mock driver. It reports on standard error.
pub fn child(case: &str) {
    let mut scene = teapot(Mode::Shaded);
    if case == "endless" {
        let renderer = Renderer::new(Backend::Auto).unwrap();
        let mut prepared = renderer.prepare(&scene).unwrap();
        let camera = |step: u32| {
            let mut camera = Camera::default();
            camera.azimuth = Some(step.into());
            camera
        };
        let frames = prepared.render_frames((0..u32::MAX).map(camera), Region::whole(scene.size));
        for (step, frame) in (0..2).zip(frames) {
            scene.camera = camera(step);
            assert_eq!(frame, reference().render(&scene));
        }
        return eprintln!("drawn on {} after {:?}", renderer.backend(), renderer.gpu_fault());
    }
    let adapter = rastrum::adapters().remove(0);
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    let texture = device::texture(&device, scene.size);
    let renderer = Renderer::from_device(&device, &queue).unwrap();
    let mut prepared = renderer.prepare(&scene).unwrap();
    let mut record = |is_submitted: bool| {
        let mut encoder = device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
        prepared.record(&mut encoder, &texture).unwrap();
        is_submitted.then(|| queue.submit([encoder.finish()]));
    };
    [true, false, true, true].into_iter().for_each(&mut record);
    let checked = prepared.check_recorded();
    if case == "recorded" {
        assert_eq!(prepared.check_recorded(), Ok(()));
        return eprintln!("{:?}", checked.map(|()| "whole"));
    }
    let errors = [
        checked.unwrap_err(),
        prepared.render().unwrap_err(),
        prepared.render_to_texture(&texture, &AtomicBool::new(false)).unwrap_err(),
        renderer.surfaces(&scene, Region::whole(scene.size)).unwrap_err(),
    ];
    assert_eq!(errors.map(|error| error.kind()), [ErrorKind::Device; 4]);
}
