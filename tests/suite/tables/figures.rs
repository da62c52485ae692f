//! Figures, aspects and palettes.

use rastrum::{Aspect, Color, Image, OpenOptions, Scale, Scene};

use super::{cpu, open};
use crate::sandbox::{Sandbox, assert_holds};

const RED: Color = Color::rgb(255, 0, 0);

fn figure(text: &str, size: [u32; 2], change: impl FnOnce(&mut OpenOptions)) -> Scene {
    let with_axes = |options: &mut OpenOptions| {
        options.axes = true;
        change(options);
    };
    open(text.as_bytes(), size, with_axes).unwrap().value
}

fn places(image: &Image, is_wanted: impl Fn(Color) -> bool) -> Vec<[u32; 2]> {
    let all = (0..).zip(image.pixels()).filter(|&(_, &color)| is_wanted(color));
    all.map(|(index, _)| [index % image.width(), index / image.width()]).collect()
}

/// The first pixel of the data's box, and its last.
fn frame(scene: &Scene) -> [[u32; 2]; 2] {
    let (prepared, [width, height]) = (cpu().prepare(scene).unwrap(), scene.size);
    let across =
        Vec::from_iter((0..width).filter(|&x| !prepared.reading_at(x, height / 2).is_empty()));
    let down =
        Vec::from_iter((0..height).filter(|&y| !prepared.reading_at(width / 2, y).is_empty()));
    [[across[0], down[0]], [across[across.len() - 1], down[down.len() - 1]]]
}

#[test]
fn a_point_is_sharp_and_in_line_with_its_ticks() {
    for (size, zoom, range) in [([400, 300], 1.0, [0.0, 100.0]), ([333, 517], 1.7, [100.0, 0.0])] {
        let scene = figure("x,y\n40,60\n", size, |it| {
            (it.x_range, it.y_range, it.zoom) = (Some(range), Some(range), Some(zoom));
            (it.color, it.point_size) = (Some(RED), Some(1.0));
        });
        let (image, [[left, _], [_, bottom]]) = (cpu().render(&scene).unwrap(), frame(&scene));
        let [[x, y]] = places(&image, |color| color.r != color.g)[..] else {
            panic!("not one pixel")
        };
        assert_eq!(image.get_pixel(x, y), Some(RED));
        let is_dark = |x: u32, y: u32| image.get_pixel(x, y).unwrap().r < 128;
        assert_eq!([x - 1, x, x + 1].map(|x| is_dark(x, bottom + 3)), [false, true, false]);
        assert_eq!([y - 1, y, y + 1].map(|y| is_dark(left - 3, y)), [false, true, false]);
        let reading = cpu().prepare(&scene).unwrap().reading_at(x, y);
        let number =
            |line: &String| line.split(" = ").nth(1).unwrap().parse::<f64>().unwrap().round();
        assert_eq!(Vec::from_iter(reading.iter().map(number)), [40.0, 60.0, 1.0]);
    }
}

#[test]
fn a_colour_bars_tick_has_the_colour_of_its_value() {
    // The pixel at x = n has n hits.
    let rows = (1..=100).flat_map(|n| std::iter::repeat_n(format!("{n},0\n"), n));
    let text = String::from_iter(rows);
    for &scale in Scale::ALL {
        let scene = figure(&text, [500, 400], |it| {
            (it.scale, it.palette, it.point_size) =
                (Some(scale), "blue,red".parse().ok(), Some(1.0))
        });
        let (image, [[_, top], [right, bottom]]) = (cpu().render(&scene).unwrap(), frame(&scene));
        let colored = places(&image, |color| color.g == 0 && color.r.max(color.b) > 120);
        let (data, bar): (Vec<_>, Vec<_>) =
            colored.into_iter().partition(|place| place[0] <= right);
        let (bar_x, red) =
            (bar[bar.len() - 1][0], |[x, y]: [u32; 2]| image.get_pixel(x, y).unwrap().r);
        let ticks = Vec::from_iter(
            (top..=bottom).filter(|&y| red([bar_x + 3, y]) < 128).map(|y| red([bar_x, y])),
        );
        let marked: &[usize] =
            if scale == Scale::Linear { &[20, 50, 100] } else { &[1, 10, 50, 100] };
        for hits in marked {
            assert!(
                ticks.iter().any(|tick| tick.abs_diff(red(data[hits - 1])) <= 1),
                "{scale}: {hits} in {ticks:?}"
            );
        }
    }
}

#[test]
fn few_points_are_large_and_keep_clear_of_the_frame() {
    let scene = figure("x,y\n0,0\n1,1\n", [600, 450], |it| it.color = Some(RED));
    let ([low, high], lit) =
        (frame(&scene), places(&cpu().render(&scene).unwrap(), |color| color == RED));
    assert!(
        lit.len() >= 2 * 12
            && lit
                .iter()
                .all(|it| (0..2).all(|axis| low[axis] < it[axis] && it[axis] < high[axis]))
    );
}

#[test]
fn on_white_what_is_dense_is_dark() {
    let text = format!("x,y\n0,0\n{}", "1,0\n".repeat(50));
    let scene = figure(&text, [300, 200], |it| it.point_size = Some(1.0));
    let (image, [_, [right, _]]) = (cpu().render(&scene).unwrap(), frame(&scene));
    let lit =
        places(&image, |color| color.r != color.b).into_iter().filter(|place| place[0] <= right);
    let greens = Vec::from_iter(lit.map(|[x, y]| image.get_pixel(x, y).unwrap().g));
    assert!(greens.len() == 2 && greens[0] > 180 && greens[1] < 30, "{greens:?}");
}

#[test]
fn a_figure_is_drawn_at_any_size_of_any_range() {
    let tables = [
        "t,v\n2024-03-31,1\n2031-01-01,-1e308\n",
        "1e-310,5\n2e-310,5\n",
        "a,b\n12:00,1e308\n12:00:01,-1e308\n",
        "1,1\n",
    ];
    for (text, size) in tables
        .into_iter()
        .flat_map(|text| [[48, 48], [49, 900], [700, 60]].map(|size| (text, size)))
    {
        for zoom in [1e-4, 1.0, 1e9] {
            let scene = figure(text, size, |it| {
                (it.title, it.zoom) = (Some("A long\ntitle".repeat(9)), Some(zoom))
            });
            assert!(
                !places(&cpu().render(&scene).unwrap(), |color| color != Color::WHITE).is_empty()
            );
        }
    }
}

#[test]
fn a_grid_is_shaded_anew_as_a_scene_is() {
    let scene =
        open(b"x,y,v\n0,0,1\n1,2,5\n2,1,9\n", [50, 40], |it| it.table.value = Some("v".into()))
            .unwrap()
            .value;
    let (grid, mut options) = (cpu().grid(&scene).unwrap(), OpenOptions::default());
    let plain = cpu().render(&scene).unwrap();
    assert!(grid.shade(&options).unwrap() == plain);
    options.palette = "viridis_r".parse().ok();
    let reversed = grid.shade(&options).unwrap();
    assert_eq!(reversed.get_pixel(0, 39), plain.get_pixel(49, 19));

    (options.axes, options.color, options.point_size) = (true, Some(RED), Some(1.0));
    let [first, _, last] = places(&grid.shade(&options).unwrap(), |color| color == RED)[..] else {
        panic!()
    };
    assert_eq!([first[0] - last[0], last[1] - first[1]], [25, 39]);
}

#[test]
fn aspects_relate_the_scales() {
    let grid = |text: &[u8], aspect| {
        cpu().grid(&open(text, [200, 100], |it| it.aspect = Some(aspect)).unwrap().value)
    };
    assert_eq!(grid(b"0,0\n1,4\n", Aspect::Equal).unwrap().ranges(), [[-3.5, 4.5], [0.0, 4.0]]);
    // On Mercator's map, 60° is 75.456° from the equator, and 30° is 31.473°.
    let map = grid(b"0,0\n0,30\n0,60\n", Aspect::Mercator).unwrap();
    assert!((map.ranges()[0][1] - 75.456).abs() < 1e-3);
    let rows = Vec::from_iter(
        (0..)
            .zip(map.counts().values)
            .filter(|(_, count)| *count > 0)
            .map(|(pixel, _)| pixel / 200),
    );
    assert_eq!(rows, [0, 99 - 41, 99]);
    assert_holds(
        &grid(b"0,0\n0,4e6\n", Aspect::Mercator).unwrap_err().to_string(),
        &["needs latitudes"],
    );
}

#[test]
fn keys_do_what_flags_do() {
    let keys = "size = [200, 150]\n[[shapes]]\ntype = 'data'\nsource = ['a.csv', 'a.csv']\nvalue = 'v'\nreduce = 'sum'\n\
                aspect = 'equal'\ntitle = 'T'\ny_label = 'Y'\ncolormap = 'rgb(9,9,9),gold'";
    let sandbox =
        Sandbox::with(&[("a.csv", b"x,y,v\n0,0,1\n1,2,5\n"), ("a.toml", keys.as_bytes())]);
    sandbox.run("render a.toml -o keys.png", 0);
    let flags = "--size 200x150 --value v --reduce sum --aspect equal --title T --y-label Y --colormap rgb(9,9,9),gold";
    assert!(
        !sandbox
            .run(&format!("render a.csv a.csv {flags} --axes -o flags.png"), 0)
            .contains("warning")
    );
    assert!(sandbox.image("keys.png") == sandbox.image("flags.png"));
    assert_holds(
        &sandbox.run("render a.csv --colormap viridsi_r -o a.png", 2),
        &["did you mean `viridis`?"],
    );
}
