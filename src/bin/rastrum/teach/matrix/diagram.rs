//! A figure before and after a transform.

use rastrum::glam::{DVec2, DVec3};
use rastrum::{Color, Result, Scene, Transform};

use super::Working;
use crate::teach::graph_paper::{self, BLUE, FAINT, GraphPaper, INK, Key, RED};
use crate::terminal::bad;

/// A letter F, which has no symmetry to hide a turn or a reflection.
const LETTER: [[f64; 2]; 10] = [
    [1.0, 1.0],
    [2.0, 1.0],
    [2.0, 3.0],
    [3.5, 3.0],
    [3.5, 4.0],
    [2.0, 4.0],
    [2.0, 5.0],
    [4.0, 5.0],
    [4.0, 6.0],
    [1.0, 6.0],
];

pub(super) fn scene(working: &Working<'_>, size: Option<[u32; 2]>) -> Result<Scene> {
    let Working { points, is_spatial, product, steps } = working;
    // Space is seen from the front, a little to the right and above, with y up.
    let view = match is_spatial {
        true => Transform::rotate_3d(-32.0, [0.0, 1.0, 0.0])
            .then(Transform::rotate_3d(20.0, [1.0, 0.0, 0.0])),
        false => Transform::IDENTITY,
    };
    let seen = |point: [f64; 3]| DVec3::from(view.apply_3d(point)).truncate();
    // In space the letter is a solid, with a back face and a front one.
    let faces: Vec<Vec<[f64; 3]>> = match points.is_empty() {
        true => (0..=u8::from(*is_spatial))
            .map(|z| LETTER.map(|[x, y]| [x, y, z.into()]).into())
            .collect(),
        false => vec![points.clone()],
    };
    let figures = [Transform::IDENTITY, *product].map(|transform| {
        let face =
            |face: &Vec<_>| face.iter().map(|&point| seen(transform.apply_3d(point))).collect();
        faces.iter().map(face).collect::<Vec<Vec<DVec2>>>()
    });
    let pivots: Vec<DVec2> = steps.iter().filter_map(|step| step.pivot).map(seen).collect();
    let corners =
        || figures.iter().flatten().flatten().chain(&pivots).chain([&DVec2::ZERO]).copied();
    let [low, high] = graph_paper::bounds(corners());
    let reach = Some((high - low).max_element()).filter(|&reach| reach > 0.0).unwrap_or(1.0);
    if !(1e-9..1e9).contains(&reach) {
        return Err(bad("the figure is too large or too small to draw"));
    }
    let tips = DVec3::AXES.map(|axis| seen((axis * reach * 0.7).into()));
    let [low, high] =
        graph_paper::bounds(corners().chain(tips.into_iter().filter(|_| *is_spatial)));
    let unit = graph_paper::round_step(reach / 14.0);
    let bounds = [(low / unit - 0.6).floor() * unit, (high / unit + 0.6).ceil() * unit];

    let names: Vec<_> = steps.iter().map(|step| &*step.name).collect();
    let mut paper = GraphPaper::new(bounds, size, 48.0 / unit, &names.join(", then "));
    if *is_spatial {
        for (tip, name) in tips.into_iter().zip(["x", "y", "z"]) {
            paper.stroke(&[DVec2::ZERO, tip], FAINT, true);
            paper.name(tip, DVec2::ZERO, name, FAINT);
        }
    } else {
        paper.grid(unit, 0.0);
        paper.numbers(paper.number_step(unit));
        (0..2).for_each(|axis| paper.rule(axis, 0.0, INK));
    }
    for (faces, (color, prime)) in figures.iter().zip([(BLUE, ""), (RED, "′")]) {
        draw(&mut paper, faces, color);
        let middle = faces[0].iter().sum::<DVec2>() / faces[0].len() as f64;
        for (letter, &corner) in ('A'..='Z').zip(&faces[0]).take(points.len()) {
            paper.dot(corner, 0.25, color);
            paper.name(corner, middle, &format!("{letter}{prime}"), color);
        }
    }
    pivots.iter().for_each(|&pivot| paper.dot(pivot, 0.3, INK));
    let legend = [(Key::Line(BLUE), "before"), (Key::Line(RED), "after"), (Key::Dot(INK), "pivot")];
    paper.legend(&legend[..if pivots.is_empty() { 2 } else { 3 }]);
    Ok(paper.scene)
}

fn draw(paper: &mut GraphPaper, faces: &[Vec<DVec2>], color: Color) {
    for face in faces {
        if face.len() > 2 {
            paper.area(face, Color { a: 40, ..color });
        }
        paper.stroke(&[face, &face[..1]].concat(), color, false);
    }
    if let [back, front] = faces {
        back.iter().zip(front).for_each(|(&from, &to)| paper.stroke(&[from, to], color, false));
    }
}
