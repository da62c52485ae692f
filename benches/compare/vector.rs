//! Smooth drawings, timed from paths in memory to finished pixels, so with all their preparation.

use rastrum::{Backend, Cap, Color, FillRule, Image, Join, Path, Renderer, Scene, Shape};
use serde_json::{Value, json};
use tiny_skia::{LineCap, LineJoin, PathSegment, Point};
use vello_cpu::{RenderContext, RenderSettings, kurbo, peniko};

use crate::device::Gpu;
use crate::drawings::Item;
use crate::workloads::FULL_HD;
use crate::{Outcome, ROUNDS, race};

pub const NAMES: [&str; 5] = ["gpu", "cpu", "cpu-aa4", "vello_cpu", "tiny-skia"];
/// What a peer's channels may differ from ours by, on average. A missing shape is far more.
const LIKENESS: f64 = 3.0;

type Frame<'a> = Box<dyn FnMut() -> Outcome + 'a>;

/// Times those of `names` that draw paths, prints the times, and gives them as records.
pub fn report(gpu: &Gpu, workload: &str, items: &[Item], names: &str) -> Outcome<Vec<Value>> {
    let scene = scene(items);
    let expected = Renderer::new(Backend::Reference)?.render(&scene)?;
    let mut sampled = scene.clone();
    (sampled.exact, sampled.aa) = (false, 4);
    let mut contenders: Vec<(&str, String, Frame<'_>)> = Vec::new();
    for name in names.split(',') {
        let mut add = |note: String, frame| contenders.push((name, note, frame));
        match name {
            "gpu" => add(
                String::new(),
                ours(Renderer::from_device(&gpu.device, &gpu.queue)?, &scene, Some(&expected))?,
            ),
            "cpu" => {
                add(String::new(), ours(Renderer::new(Backend::Cpu)?, &scene, Some(&expected))?)
            }
            "cpu-aa4" => add(String::new(), ours(Renderer::new(Backend::Cpu)?, &sampled, None)?),
            "tiny-skia" => add(String::new(), tiny_skia(items, &expected)?),
            "vello_cpu" => {
                // Its workers come beside the thread that feeds them.
                let cores = rayon::current_num_threads() as u16;
                let mut workers = vec![0, 1.max(cores / 2), cores - 1, cores];
                workers.sort_unstable();
                workers.dedup();
                for count in workers {
                    add(format!(", {count} workers"), vello(items, count, &expected)?);
                }
            }
            _ => {}
        }
    }
    let times = race(contenders.iter_mut().map(|(.., frame)| &mut **frame as _).collect())?;
    println!("\n{workload:24}   picture  spread");
    let mut records = Vec::new();
    for ((name, note, _), times) in contenders.iter().zip(&times) {
        let (median, spread) = crate::summary(times);
        println!("  {:24}{median:8.2}{spread:7.0}%", format!("{name}{note}"));
        let contender = format!("{name}{note}");
        records.push(json!({"workload": workload, "contender": contender, "median_ms": median, "spread_percent": spread}));
    }
    let best = |wanted: &str| {
        let own = contenders.iter().zip(&times).filter(|((name, ..), _)| *name == wanted);
        own.map(|(_, times)| times[ROUNDS / 2]).reduce(f64::min)
    };
    for peer in ["vello_cpu", "tiny-skia", "gpu"] {
        if let (Some(ours), Some(time)) = (best("cpu"), best(peer)) {
            println!("  cpu is {:.2}x as fast as {peer}", time / ours);
        }
    }
    Ok(records)
}

/// A shape for each path, as the peers have a call for each.
fn scene(items: &[Item]) -> Scene {
    let mut scene = Scene::new(FULL_HD[0], FULL_HD[1]);
    (scene.exact, scene.background) = (true, Color::TRANSPARENT);
    let at = |Point { x, y }: Point| [x.into(), y.into()];
    for Item { path, color, is_even_odd, stroke } in items {
        let shape = Shape::path(path.segments().fold(Path::new(), |path, segment| match segment {
            PathSegment::MoveTo(to) => path.move_to(at(to)),
            PathSegment::LineTo(to) => path.line_to(at(to)),
            PathSegment::QuadTo(control, to) => path.quad_to(at(control), at(to)),
            PathSegment::CubicTo(first, second, to) => path.curve_to(at(first), at(second), at(to)),
            PathSegment::Close => path.close(),
        }));
        scene.add(match stroke {
            Some(stroke) => (shape.stroke((*color).into()).width(stroke.width.into()))
                .miter_limit(stroke.miter_limit.into())
                .cap(by_cap(stroke.line_cap, [Cap::Butt, Cap::Round, Cap::Square]))
                .join(by_join(stroke.line_join, [Join::Miter, Join::Round, Join::Bevel])),
            None if *is_even_odd => shape.fill((*color).into()).rule(FillRule::EvenOdd),
            None => shape.fill((*color).into()),
        });
    }
    scene
}

fn by_cap<T>(cap: LineCap, [butt, round, square]: [T; 3]) -> T {
    match cap {
        LineCap::Butt => butt,
        LineCap::Round => round,
        LineCap::Square => square,
    }
}

fn by_join<T>(join: LineJoin, [miter, round, bevel]: [T; 3]) -> T {
    match join {
        LineJoin::Miter | LineJoin::MiterClip => miter,
        LineJoin::Round => round,
        LineJoin::Bevel => bevel,
    }
}

/// Like the peers, it keeps its buffers and its picture, and nothing that it has worked out.
fn ours<'a>(renderer: Renderer, scene: &'a Scene, expected: Option<&Image>) -> Outcome<Frame<'a>> {
    let mut prepared = renderer.prepare(scene)?;
    let mut image = prepared.render()?;
    if expected.is_some_and(|expected| *expected != image) {
        return Err(format!("{} drew another picture", renderer.backend()).into());
    }
    Ok(Box::new(move || {
        prepared.update(scene)?;
        Ok(prepared.render_into(&mut image)?)
    }))
}

fn vello<'a>(items: &'a [Item], num_threads: u16, expected: &Image) -> Outcome<Frame<'a>> {
    let at = |Point { x, y }: Point| kurbo::Point::new(x.into(), y.into());
    let element = |segment| match segment {
        PathSegment::MoveTo(to) => kurbo::PathEl::MoveTo(at(to)),
        PathSegment::LineTo(to) => kurbo::PathEl::LineTo(at(to)),
        PathSegment::QuadTo(control, to) => kurbo::PathEl::QuadTo(at(control), at(to)),
        PathSegment::CubicTo(first, second, to) => {
            kurbo::PathEl::CurveTo(at(first), at(second), at(to))
        }
        PathSegment::Close => kurbo::PathEl::ClosePath,
    };
    let paths = Vec::from_iter(
        items.iter().map(|item| kurbo::BezPath::from_iter(item.path.segments().map(element))),
    );
    let [width, height] = FULL_HD.map(|side| side as u16);
    let mut context = RenderContext::new_with(
        width,
        height,
        RenderSettings { num_threads, ..Default::default() },
    );
    let (mut resources, mut pixmap) =
        (vello_cpu::Resources::new(), vello_cpu::Pixmap::new(width, height));
    let mut draw = move |pixmap: &mut vello_cpu::Pixmap| {
        context.reset();
        for (Item { color: [r, g, b, a], is_even_odd, stroke, .. }, path) in
            items.iter().zip(&paths)
        {
            context.set_paint(peniko::Color::from_rgba8(*r, *g, *b, *a));
            if let Some(stroke) = stroke {
                let own = (kurbo::Stroke::new(stroke.width.into())
                    .with_miter_limit(stroke.miter_limit.into()))
                .with_caps(by_cap(
                    stroke.line_cap,
                    [kurbo::Cap::Butt, kurbo::Cap::Round, kurbo::Cap::Square],
                ))
                .with_join(by_join(
                    stroke.line_join,
                    [kurbo::Join::Miter, kurbo::Join::Round, kurbo::Join::Bevel],
                ));
                context.set_stroke(own);
                context.stroke_path(path);
            } else {
                context.set_fill_rule(if *is_even_odd {
                    peniko::Fill::EvenOdd
                } else {
                    peniko::Fill::NonZero
                });
                context.fill_path(path);
            }
        }
        context.flush();
        context.render(pixmap, &mut resources);
    };
    draw(&mut pixmap);
    require_alike("vello_cpu", pixmap.data_as_u8_slice(), expected)?;
    Ok(Box::new(move || {
        draw(&mut pixmap);
        Ok(())
    }))
}

fn tiny_skia<'a>(items: &'a [Item], expected: &Image) -> Outcome<Frame<'a>> {
    use tiny_skia::{FillRule, Paint, Pixmap, Transform};
    let draw = move |pixmap: &mut Pixmap| {
        pixmap.fill(tiny_skia::Color::TRANSPARENT);
        for Item { path, color: [r, g, b, a], is_even_odd, stroke } in items {
            let mut paint = Paint::default();
            paint.set_color_rgba8(*r, *g, *b, *a);
            let rule = if *is_even_odd { FillRule::EvenOdd } else { FillRule::Winding };
            match stroke {
                Some(stroke) => {
                    pixmap.stroke_path(path, &paint, stroke, Transform::identity(), None)
                }
                None => pixmap.fill_path(path, &paint, rule, Transform::identity(), None),
            }
        }
    };
    let mut pixmap = Pixmap::new(FULL_HD[0], FULL_HD[1]).ok_or("no room for a picture")?;
    draw(&mut pixmap);
    require_alike("tiny-skia", pixmap.data(), expected)?;
    Ok(Box::new(move || {
        draw(&mut pixmap);
        Ok(())
    }))
}

/// The peers' pixels are premultiplied.
fn require_alike(name: &str, drawn: &[u8], expected: &Image) -> Outcome {
    let ours = expected.pixels().iter().flat_map(|&Color { r, g, b, a }| {
        [r, g, b, 255].map(|it| f64::from(it) * f64::from(a) / 255.0)
    });
    let mean = ours.zip(drawn).map(|(own, &other)| (own - f64::from(other)).abs()).sum::<f64>()
        / drawn.len() as f64;
    match mean <= LIKENESS {
        true => Ok(()),
        false => Err(format!("{name}'s channels differ from ours by {mean:.1} on average").into()),
    }
}
