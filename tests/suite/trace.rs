//! `rastrum trace` and `rastrum matrix`, against the tables in textbooks and against the renderer.

use std::collections::BTreeSet;
use std::path::Path;

use proptest::prelude::RngExt;
use rastrum::{Color, FillRule, Image, Scene, Shape};
use serde_json::{Value, json};

use crate::damage::random;
use crate::support::{lit, rastrum};

fn output(command: &str) -> String {
    let output = rastrum(Path::new("."), &command.split(' ').collect::<Vec<_>>());
    assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn run(command: &str) -> Value {
    serde_json::from_str(&output(&format!("{command} --json"))).unwrap()
}

fn parsed<T: serde::de::DeserializeOwned>(value: &Value) -> T {
    serde_json::from_value(value.clone()).unwrap()
}

fn column(rows: &Value, key: impl serde_json::value::Index) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[&key].clone()).collect()
}

/// The pixels that the renderer lights for a shape near the origin.
fn drawn(shape: Shape) -> BTreeSet<[i32; 2]> {
    let mut scene = Scene::new(128, 128);
    scene.add(shape.transform(rastrum::Transform::translate([64.0, 64.0])));
    lit(&scene).into_iter().map(|pixel| pixel.map(|value| value - 64)).collect()
}

#[test]
fn lines_give_the_textbook_tables() {
    for algorithm in ["bresenham", "midpoint"] {
        let trace = run(&format!("trace line 20,10 30,18 --algorithm {algorithm}"));
        assert_eq!(trace["decisions"], json!([6, 2, -2, 14, 10, 6, 2, -2, 14, 10]));
        assert_eq!(
            column(&trace["pixels"], 1),
            json!([10, 11, 12, 12, 13, 14, 15, 16, 16, 17, 18])
        );
    }
    let dda = |ends| run(&format!("trace line {ends} --algorithm dda"));
    assert_eq!(column(&dda("2,0 10,5")["pixels"], 1), json!([0, 1, 1, 2, 3, 3, 4, 4, 5]));
    assert_eq!(column(&dda("2,2 8,9")["pixels"], 0), json!([2, 3, 4, 5, 5, 6, 7, 8]));
    assert_eq!(dda("2,2 8,9")["drifted"], json!([]));
    assert_eq!(dda("0,0 12,2")["drifted"], json!([[9, 1]]));
    assert_eq!(dda("0,0 12,2")["steps"][9]["note"], "drift: the exact line gives (9, 2)");

    let steep = run("trace line 0,0 2,7 --algorithm slope");
    assert_eq!(steep["pixels"], json!([[0, 0], [1, 4], [2, 7]]));
    assert_eq!(column(&steep["steps"], "note"), json!([null, "gap of 3", "gap of 2"]));
    let sparse = run("trace line 0,0 8,-4 --algorithm parametric --steps 2");
    assert_eq!(sparse["pixels"], json!([[0, 0], [4, -2], [8, -4]]));

    let open = run("trace line 20,10 30,18 --half-open");
    assert_eq!(parsed::<Vec<[i32; 2]>>(&open["pixels"]).last(), Some(&[29, 17]));
    assert_eq!(open["decisions"].as_array().unwrap().len(), 9);
    assert_eq!(run("trace line -3,-4 -3,-4")["pixels"], json!([[-3, -4]]));
}

#[test]
fn integer_lines_are_what_the_renderer_draws_in_every_octant() {
    for [dx, dy] in [[8, 2], [3, 6], [5, 5], [7, 0], [0, 4], [31, 17]] {
        for [x, y] in [[dx, dy], [-dx, dy], [dx, -dy], [-dx, -dy]].map(|[x, y]| [x - 3, y - 4]) {
            let expected = drawn(Shape::line([-3.0, -4.0], [x, y].map(f64::from)));
            for algorithm in ["bresenham", "midpoint"] {
                let trace = run(&format!("trace line -3,-4 {x},{y} --algorithm {algorithm}"));
                assert_eq!(parsed::<BTreeSet<_>>(&trace["pixels"]), expected, "to {x},{y}");
            }
        }
    }
}

#[test]
fn comparing_counts_operations_and_differences() {
    let trace = run("trace line 0,0 12,2 --compare");
    let counts = |key| column(&trace["algorithms"], key);
    assert_eq!(counts("algorithm"), json!(["bresenham", "midpoint", "dda", "slope", "parametric"]));
    // Bresenham: three to set up, two for each of 12 steps, and one for each of 2 rises.
    assert_eq!(counts("additions"), json!([29, 30, 24, 25, 24]));
    assert_eq!(counts("multiplications"), json!([0, 0, 2, 14, 36]));
    assert_eq!(counts("roundings"), json!([0, 0, 24, 12, 24]));
    assert_eq!(counts("comparisons"), json!([12, 12, 0, 0, 0]));
    assert_eq!(column(&trace["differences"], "pixel"), json!([[9, 1], [9, 2]]));
}

#[test]
fn circles_give_the_textbook_tables() {
    let octant = json!([[0, 10], [1, 10], [2, 10], [3, 10], [4, 9], [5, 9], [6, 8], [7, 7]]);
    let (midpoint, bresenham) =
        (run("trace circle 10"), run("trace circle 10 --algorithm bresenham"));
    assert_eq!(midpoint["decisions"], json!([-9, -6, -1, 6, -3, 8, 5]));
    assert_eq!(bresenham["decisions"], json!([-17, -11, -1, 13, -5, 17, 11]));
    assert_eq!([&midpoint["pixels"], &bresenham["pixels"]], [&octant; 2]);

    let third = run("trace circle 6 --algorithm error-term");
    assert_eq!(third["decisions"], json!([-5, -2, 3, -1]));
    assert_eq!(third["differing"], json!([[5, 4]]));
    assert_eq!(third["steps"][4]["note"], "the midpoint circle has (4, 4)");
    let parametric = run("trace circle 10 --algorithm parametric --steps 3");
    assert_eq!(parametric["pixels"], json!([[0, 10], [3, 10], [5, 9], [7, 7]]));
}

#[test]
fn the_first_two_circle_forms_are_what_the_renderer_draws() {
    for radius in (0..=20).chain([50]) {
        let expected = drawn(Shape::circle([-5.0, 7.0], radius.into()));
        for algorithm in ["midpoint", "bresenham"] {
            let trace =
                run(&format!("trace circle {radius} --center -5,7 --algorithm {algorithm}"));
            assert_eq!(parsed::<BTreeSet<_>>(&trace["outline"]), expected, "radius {radius}");
            assert_eq!(trace["differing"], json!([]));
        }
    }
}

#[test]
fn the_ellipse_has_two_regions_and_says_where_they_fail() {
    let trace = run("trace ellipse 8,6");
    assert_eq!(trace["decisions"], json!([-332, -224, -44, 208, -108, 288, 244, -23, 361, 297]));
    assert_eq!(column(&trace["pixels"], 0), json!([0, 1, 2, 3, 4, 5, 6, 7, 8, 8, 8]));
    assert_eq!(column(&trace["pixels"], 1), json!([6, 6, 6, 6, 5, 5, 4, 3, 2, 1, 0]));
    assert!(output("trace ellipse 8,6").contains("These are the pixels that rastrum draws"));
    assert_eq!(run("trace ellipse 8,1")["missed"], json!([{ "pixel": [8, 0] }]));
}

#[test]
fn a_bezier_curve_shows_its_weights() {
    let trace = run("trace bezier 1,1 2,3 4,3 3,1 --steps 4");
    let expected = json!({
        "u": 0.5, "B0": 0.125, "B1": 0.375, "B2": 0.375, "B3": 0.125,
        "point": [2.75, 2.5], "pixel": [3, 3],
    });
    assert_eq!(trace["steps"][2], expected);
}

#[test]
fn the_textbook_polygon_splits_in_two() {
    let trace = run("trace polygon 0,0 1,0 2,1 3,0 3,3 0,3");
    assert_eq!(trace["cross_products"], json!([1, -2, 3, 9, 9, 3]));
    let parts = json!([[[3, 2], [3, 3], [0, 3], [0, 0], [1, 0]], [[2, 1], [3, 0], [3, 2]]]);
    assert_eq!([&trace["vector_parts"], &trace["rotational_parts"]], [&parts; 2]);
    assert_eq!(trace["convex"], false);
    assert_eq!(run("trace polygon 0,0 0,3 4,3 4,0 2,0 0,0")["convex"], true);
    // Every turn of a pentagram goes the same way.
    assert_eq!(run("trace polygon 0,10 6,-8 -9,3 9,3 -6,-8")["convex"], false);
}

#[test]
fn random_polygons_split_into_convex_parts_and_fill_as_drawn() {
    let cross = |a: [f64; 2], b: [f64; 2], c: [f64; 2]| {
        (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0])
    };
    let area = |part: &[[f64; 2]]| {
        part[1..].windows(2).map(|ends| cross(part[0], ends[0], ends[1])).sum::<f64>()
    };
    let (mut random, mut splits) = (random(), 0);
    for round in 0..120 {
        let mut corners: Vec<[f64; 2]> = (0..random.random_range(5..12))
            .map(|_| [(); 2].map(|()| f64::from(random.random_range(-10..10)) / 2.0))
            .collect();
        if round % 4 > 0 {
            corners.sort_by(|a, b| a[1].atan2(a[0]).total_cmp(&b[1].atan2(b[0])));
        }
        if round % 3 == 0 {
            corners.reverse();
        }
        let rule = FillRule::ALL[round / 4 % 2];
        let points: Vec<_> = corners.iter().map(|[x, y]| format!("{x},{y}")).collect();
        let command = format!("trace polygon {} --rule {rule}", points.join(" "));
        let trace = run(&command);
        let filled = drawn(Shape::polygon(corners.clone()).fill(Color::BLACK).rule(rule));
        assert_eq!(parsed::<BTreeSet<_>>(&trace["pixels"]), filled, "{command}");
        for key in ["vector_parts", "rotational_parts"] {
            let Some(parts) = parsed::<Option<Vec<Vec<[f64; 2]>>>>(&trace[key]) else { continue };
            let total: f64 = parts.iter().map(|part| area(part)).sum();
            assert!((total - area(&corners).abs()).abs() < 1e-6, "{command}");
            for part in parts {
                let ring = [&part[..], &part[..2]].concat();
                assert!(ring.windows(3).all(|at| cross(at[0], at[1], at[2]) > 0.0), "{command}");
            }
            splits += 1;
        }
    }
    assert!(splits > 100, "{splits}");
}

#[test]
fn tables_print_as_csv_and_markdown() {
    assert_eq!(
        output("trace line 0,0 2,1 --csv"),
        "k,p,pixel x,pixel y,note\n,,0,0,start\n0,0,1,1,tie\n1,-2,2,1,\n"
    );
    let markdown = output("trace line 0,0 2,1 --markdown");
    assert!(
        markdown.contains("| -: | -: | ------ | ----- |\n|    |    | (0, 0) | start |"),
        "{markdown}"
    );
}

#[test]
fn a_gif_has_a_frame_for_each_step_and_one_for_the_whole() {
    use rastrum::image::AnimationDecoder;
    let folder = tempfile::tempdir().unwrap();
    for name in ["line.gif", "line.png"] {
        let arguments = ["trace", "line", "0,0", "3,-1", "--size", "160x120", "-o", name];
        assert!(rastrum(folder.path(), &arguments).status.success());
    }
    assert_eq!(Image::open(folder.path().join("line.png")).unwrap().width(), 160);
    let bytes = std::io::Cursor::new(std::fs::read(folder.path().join("line.gif")).unwrap());
    let frames = rastrum::image::codecs::gif::GifDecoder::new(bytes).unwrap().into_frames();
    let frames: BTreeSet<_> = frames.map(|frame| frame.unwrap().into_buffer().into_raw()).collect();
    assert_eq!(frames.len(), 5);
}

#[test]
fn matrices_combine_in_the_order_given() {
    let text = output("matrix --scale 2 --rotate 45");
    assert!(text.contains("[ 1.414  -1.414  0 ]\n   [ 1.414   1.414  0 ]"), "{text}");
    let matrix = |steps| run(&format!("matrix {steps}"))["matrix"].clone();
    assert_eq!(matrix("--translate -1,2 --scale 2"), json!([[2, 0, -2], [0, 2, 4], [0, 0, 1]]));
    assert_eq!(matrix("--scale 2 --translate -1,2"), json!([[2, 0, -1], [0, 2, 2], [0, 0, 1]]));
    assert_eq!(matrix("--shear 2,0 --reflect 1,1"), json!([[0, 1, 0], [1, 2, 0], [0, 0, 1]]));
    assert_eq!(matrix("--reflect x --about 0,3"), json!([[1, 0, 0], [0, -1, 6], [0, 0, 1]]));
    assert_eq!(
        matrix("--shear 1,2,3,4,5,6 --reflect xy"),
        json!([[1, 1, 2, 0], [3, 1, 4, 0], [-5, -6, -1, 0], [0, 0, 0, 1]])
    );

    let turned = run("matrix --rotate -90 --about 1,1 -3,-4 2,1");
    assert_eq!(turned["points"], json!([[-4, 5], [1, 0]]));
    assert_eq!(turned["inverse"], json!([[0, -1, 2], [1, 0, 0], [0, 0, 1]]));
    assert_eq!(run("matrix --scale 2 --rotate 90 --axis x 1,2,3")["points"], json!([[2, -6, 4]]));
    assert_eq!(run("matrix --rotate 30 --scale 0,1 --rotate 10")["inverse"], Value::Null);
}

#[test]
fn mirrors_go_by_their_names_and_equations() {
    let image = |steps| run(&format!("matrix {steps}"))["points"][0].clone();
    for (steps, expected) in [
        ("--reflect y=x 5,2", json!([2, 5])),
        ("--reflect y=-x 5,2", json!([-2, -5])),
        ("--reflect x=3 5,2", json!([1, 2])),
        ("--reflect Y=x+1 5,2", json!([1, 6])),
        ("--reflect -x/2-1/2y=-1 5,2", json!([0, -3])),
        ("--reflect x-axis 5,2", json!([5, -2])),
        ("--reflect z=1 5,2,4", json!([5, 2, -2])),
        ("--reflect origin 5,2", json!([-5, -2])),
        ("--reflect origin 5,2,4", json!([-5, -2, -4])),
        ("--reflect origin --about 1,1 5,2", json!([-3, 0])),
    ] {
        assert_eq!(image(steps), expected, "{steps}");
    }
}

#[test]
fn a_literal_matrix_is_read_row_by_row() {
    let matrix = |steps: &str| run(&format!("matrix --matrix {steps}"))["matrix"].clone();
    for text in ["-1,2;3,4", "[[-1,2],[3,4]]", "[-1\t2;\t3\t4]", "-1,2,3,8/2", "-1,2,0;3,4,0;0,0,1"]
    {
        assert_eq!(matrix(text), json!([[-1, 2, 0], [3, 4, 0], [0, 0, 1]]), "{text}");
    }
    assert_eq!(matrix("1,2,3;4,5,6 --scale 2"), json!([[2, 4, 6], [8, 10, 12], [0, 0, 1]]));
    let spatial = json!([[1, 0, 5, 0], [0, 1, 6, 0], [0, 0, 1, 0], [0, 0, 0, 1]]);
    for text in ["1,0,5;0,1,6;0,0,1 1,1,1", "1,0,5,0;0,1,6,0;0,0,1,0;0,0,0,1"] {
        assert_eq!(matrix(text), spatial, "{text}");
    }
    assert_eq!(matrix("0,0,1;0,1,0;1,0,0")[0], json!([0, 0, 1, 0]));
}

#[test]
fn matrices_are_tables_in_markdown() {
    let text = output("matrix --translate 3,-4 1,1 --markdown");
    let table = "**M1: translate 3,-4**\n\n|    |  x |  y |  1 |\n| -- | -: | -: | -: |\n\
        | x′ |  1 |  0 |  3 |\n| y′ |  0 |  1 | -4 |\n| 1  |  0 |  0 |  1 |\n\n";
    assert!(text.contains(table) && text.contains("| (1, 1) | (4, -3) |"), "{text}");
}

#[test]
fn bad_arguments_are_refused_by_name() {
    for (command, cause) in [
        ("trace line 0,0 1.5,2", "whole pixels"),
        ("trace line 0,0 1e9,2", "within"),
        ("trace line 0,0 999999,2", "a trace may have 100000"),
        ("trace line 3,0 3,5 --algorithm slope", "vertical"),
        ("trace line 0,0 3,5 --steps 4", "parametric"),
        ("trace circle -3", "from 0 to"),
        ("trace bezier 1,1", "control points"),
        ("trace polygon 0,0 1,1 0,0", "3 to 500"),
        ("matrix", "at least one step"),
        ("matrix --about 1,1 --rotate 3", "must follow"),
        ("matrix --rotate 3 --axis 0,0,0", "all zeros"),
        ("matrix --reflect y=x^2", "a line or a plane"),
        ("matrix --reflect y=xy", "a line or a plane"),
        ("matrix --reflect x=x", "a line or a plane"),
        ("matrix --matrix 1,2;3", "rows of one length"),
        ("matrix --matrix 1,2;3,4;5,6", "not 3×2"),
        ("matrix --matrix 1,0,0,0;0,1,0,0;0,0,1,0;0,0,1,0", "last row"),
        ("matrix --scale 1e200 --scale 1e200", "overflow"),
    ] {
        let output = rastrum(Path::new("."), &command.split(' ').collect::<Vec<_>>());
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains(cause), "{command}: {message}");
    }
}
