//! How a frame's time grows with the scene, and what is paid for primitives that are not seen and
//! for the studio look.

use rastrum::{Backend, Image, Look, Mode, Renderer, Scene, Shape};

use crate::device::Gpu;
use crate::workloads::{FULL_HD, Workload, points, short_lines, teapot, torus};
use crate::{Outcome, ROUNDS, race};

pub fn report(gpu: &Gpu) -> Outcome {
    let lines = short_lines(1_000_000);
    // Moved wholly off the canvas, lines are only transformed. Points far out on either side keep
    // the GPU from skipping even that.
    let seen = |zoom: f64, pan: f64| {
        let mut scene = lines.scene();
        scene.add(Shape::points([[-1e4; 2], [1e4; 2]]));
        (scene.camera.zoom, scene.camera.pan) = (zoom, [pan, 0.0]);
        scene
    };
    let looks = |workload: Workload, size: [u32; 2], aa: u32| {
        [Look::Studio, Look::Classic].map(|look| {
            let mut scene = workload.scene();
            (scene.look, scene.size, scene.aa) = (look, size, aa);
            scene
        })
    };
    let pairs = [
        ("1M lines over 100k", [lines.scene(), short_lines(100_000).scene()]),
        ("10M points over 1M", [points(10_000_000).scene(), points(1_000_000).scene()]),
        ("1M triangles over 100k", [torus(1000)?.scene(), torus(316)?.scene()]),
        ("99% off screen over 100%", [seen(10.0, 0.0), seen(10.0, -10_700.0)]),
        ("studio over classic, teapot", looks(teapot(Mode::Shaded)?, FULL_HD, 1)),
        ("the same, 1M triangles", looks(torus(1000)?, FULL_HD, 1)),
        ("the same, 200k as `render`", looks(torus(447)?, [1024, 768], 2)),
    ];
    let renderers = [Renderer::new(Backend::Cpu)?, Renderer::from_device(&gpu.device, &gpu.queue)?];
    println!("\nscaling, with read-back           cpu    gpu");
    for (name, scenes) in &pairs {
        print!("  {name:30}");
        for renderer in &renderers {
            let mut frames = [frame(renderer, &scenes[0])?, frame(renderer, &scenes[1])?];
            let times = race(frames.iter_mut().map(|frame| frame as _).collect())?;
            print!("{:5.1}x ", times[0][ROUNDS / 2] / times[1][ROUNDS / 2]);
        }
        println!();
    }
    Ok(())
}

fn frame(renderer: &Renderer, scene: &Scene) -> Outcome<impl FnMut() -> Outcome + use<>> {
    let mut prepared = renderer.prepare(scene)?;
    let mut image: Image = prepared.render()?;
    Ok(move || Ok(prepared.render_into(&mut image)?))
}
