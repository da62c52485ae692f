//! When `auto` moves a job from the CPU to a GPU, and when it moves it back.
//!
//! No model of either's speed would hold on every machine, so it goes by the clock. All back ends
//! give the same bytes, so a job can move between any two tiles.

use std::time::Duration;

/// The CPU time that a job must have before it to repay listing adapters, opening one and
/// compiling shaders. That is twice their cost, on the bet that a GPU at least halves the time.
const STAKE: Duration = Duration::from_secs(1);
/// The same where Direct3D's FXC may compile the shaders.
const DIRECT3D_STAKE: Duration = Duration::from_secs(8);
/// And twice the cost of uploading a primitive.
const PRIMITIVE_STAKE: Duration = Duration::from_nanos(50);
/// A GPU that falls this far behind the CPU's pace is left.
const MOST_LOSS: Duration = Duration::from_millis(500);

/// Work is counted in any one unit, such as pixels.
#[derive(Clone, Copy, Default)]
struct Progress {
    work: u64,
    time: Duration,
}

#[derive(Default)]
pub(super) struct Wager {
    /// The work that is known to be coming.
    ahead: u64,
    cpu: Progress,
    /// None until the GPU has done its first work, whose time is mostly the stake.
    gpu: Option<Progress>,
}

impl Wager {
    /// Takes note that at least `work` is coming.
    pub fn expect(&mut self, work: u64) {
        self.ahead = self.ahead.max(work);
    }

    /// Takes note that what was expected may not come after all.
    pub fn expect_nothing(&mut self) {
        self.ahead = 0;
    }

    pub fn note(&mut self, on_gpu: bool, work: u64, time: Duration) {
        self.ahead = self.ahead.saturating_sub(work);
        let tally = match &mut self.gpu {
            _ if !on_gpu => &mut self.cpu,
            Some(tally) => tally,
            None => return self.gpu = Some(Progress::default()),
        };
        *tally = Progress { work: tally.work + work, time: tally.time + time };
    }

    /// Whether a GPU would pay for a job of so many `primitives`. Its `api` is not known before
    /// adapters are listed, which must pay too.
    pub fn gpu_pays(&self, primitives: u64, api: Option<wgpu::Backend>) -> bool {
        let stake = if api == Some(wgpu::Backend::Dx12) { DIRECT3D_STAKE } else { STAKE };
        // With no end in sight, a job is expected to go on for as long as it has run.
        let forecast = self.cpu_seconds(self.ahead).max(self.cpu.time.as_secs_f64());
        forecast >= stake.as_secs_f64() + PRIMITIVE_STAKE.as_secs_f64() * primitives as f64
    }

    pub fn gpu_has_lost(&self) -> bool {
        self.gpu.is_some_and(|gpu| {
            gpu.time.as_secs_f64() - self.cpu_seconds(gpu.work) > MOST_LOSS.as_secs_f64()
        })
    }

    fn cpu_seconds(&self, work: u64) -> f64 {
        self.cpu.time.as_secs_f64() * work as f64 / self.cpu.work.max(1) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// After the first of so many frames, which took the CPU 27 ms.
    fn after_one_of(frames: u64) -> Wager {
        let mut wager = Wager::default();
        wager.expect(frames);
        assert!(!wager.gpu_pays(0, None));
        wager.note(false, 1, Duration::from_millis(27));
        wager
    }

    #[test]
    fn a_gpu_pays_only_for_a_job_that_outlasts_its_start() {
        let pays = |frames, primitives, api| after_one_of(frames).gpu_pays(primitives, api);
        assert!(!pays(1, 6320, None) && !pays(24, 6320, None));
        assert!(pays(60, 6320, Some(wgpu::Backend::Vulkan)) && !pays(60, 50_000_000, None));
        let direct3d = Some(wgpu::Backend::Dx12);
        assert!(!pays(60, 6320, direct3d) && pays(360, 6320, direct3d));
    }

    #[test]
    fn frames_that_keep_coming_pay_in_the_end() {
        let mut wager = after_one_of(1);
        let frames = (2..100).find(|_| {
            wager.note(false, 1, Duration::from_millis(27));
            wager.gpu_pays(0, None)
        });
        assert_eq!(frames, Some(38));
    }

    #[test]
    fn a_slower_gpu_is_left_but_not_for_its_first_frame() {
        for (milliseconds, expected) in [(5, None), (120, Some(6))] {
            let mut wager = after_one_of(360);
            wager.note(true, 1, Duration::from_secs(6));
            let frames = (1..300).find(|_| {
                wager.note(true, 1, Duration::from_millis(milliseconds));
                wager.gpu_has_lost()
            });
            assert_eq!(frames, expected);
        }
    }
}
