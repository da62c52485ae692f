//! Data: counts against an independent histogram, and how they are shaded.

mod bins;

use crate::random::Random;
use crate::support::draw;
use rastrum::{
    Backend, Color, Colormap, Coordinates, Data, Region, Renderer, Scale, Scene, Shape, Transform,
};

fn scene(size: [u32; 2], shape: Shape) -> Scene {
    let mut scene = Scene::new(size[0], size[1]);
    scene.add(shape);
    scene
}

fn counts(scene: &Scene) -> Vec<u32> {
    Renderer::new(Backend::Cpu).unwrap().counts(scene, Region::whole(scene.size)).unwrap().values
}

/// Checks the counts against a picture of digits, with a dot for none.
#[track_caller]
fn assert_counts(shape: Shape, picture: &str) {
    let rows: Vec<_> = picture.split_whitespace().collect();
    let expected: Vec<_> = rows.concat().chars().map(|it| it.to_digit(10).unwrap_or(0)).collect();
    assert_eq!(counts(&scene([rows[0].len() as u32, rows.len() as u32], shape)), expected);
}

/// Data on a 5 × 3 canvas, where whole numbers are the middles of pixels.
fn on_grid(data: Data) -> Shape {
    Shape::data(data.x_range([-0.5, 4.5]).y_range([-0.5, 2.5]))
}

/// One row of pixels with these counts.
fn strip(counts: &[usize]) -> Data {
    let points = counts.iter().enumerate().flat_map(|(x, &count)| vec![[x as f64, 0.0]; count]);
    Data::points(points.collect::<Vec<_>>()).x_range([0.0, counts.len() as f64])
}

#[test]
fn points_are_counted_as_a_histogram_counts_them() {
    // More than one block, far from the origin. Many lie on a bin's edge or outside the range.
    let whole: Vec<_> =
        (0..1_200_000_i64).map(|row| [row * row % 1201, row * 7919 % 701]).collect();
    let mut expected = vec![0; 32 * 16];
    for &[x, y] in whole.iter().filter(|[x, y]| *x <= 1024 && (100..=612).contains(y)) {
        expected[((15 - ((y - 100) / 32).min(15)) * 32 + (x / 32).min(31)) as usize] += 1;
    }
    let points: Vec<_> = whole.iter().map(|&[x, y]| [1.7e9 + x as f64, y as f64]).collect();
    let data = Data::points(points).x_range([1.7e9, 1.7e9 + 1024.0]).y_range([100.0, 612.0]);
    assert_eq!(counts(&scene([32, 16], Shape::data(data))), expected);
}

#[test]
fn ranges_hold_both_their_ends_and_no_more() {
    let points = |points: &[[f64; 2]]| Data::points(points);
    assert_counts(Shape::data(points(&[[0.0, 0.0], [9.0, 9.0], [f64::NAN, 99.0]])), "..1 ... 1..");
    assert_counts(Shape::data(points(&[[7.0; 2]])), "... .1. ...");
    // Half a unit is lost on this value, so it stays on the last edge, as it does in NumPy.
    assert_counts(Shape::data(points(&[[1e300; 2]])), "..1 ... ...");
    assert_counts(Shape::data(points(&[[f64::MIN, 0.0], [f64::MAX, 0.0]])), "1.1");
    let near = points(&[[-1e-300, 0.0], [0.0, 0.0], [1.0_f64.next_up(), 0.0], [-1e308, 0.0]]);
    assert_counts(Shape::data(near.clone().x_range([0.0, 1.0])), "1..");
    assert_counts(Shape::data(near.x_range([1.0, 0.0])), "..1");
    assert_counts(Shape::data(points(&[])), "...");
}

#[test]
fn segments_count_both_ends_and_keep_their_slope_from_afar() {
    let crossing =
        Data::segments(&[[0.0, 1.0, 4.0, 1.0], [2.0, 1.0, 2.0, 9.0], [0.0, 0.0, f64::NAN, 0.0]]);
    assert_counts(on_grid(crossing), "..1.. 11211 .....");
    assert_counts(on_grid(Data::segments(&[[0.0, 0.0, 1e30, 0.4e30]])), "....1 ..11. 11...");
    assert_counts(on_grid(Data::segments(&[[-1e308, 1.0, 1e308, 1.0]])), "..... 11111 .....");
}

#[test]
fn a_polyline_counts_each_joint_once() {
    let polyline = |points: &[[f64; 2]]| on_grid(Data::polyline(points));
    let (a, b, c, d, gap) = ([0.0, 0.0], [4.0, 0.0], [4.0, 2.0], [0.0, 2.0], [f64::NAN; 2]);
    assert_counts(polyline(&[a, b, b, [4.1, 0.1], c]), "....1 ....1 11111");
    assert_counts(polyline(&[a, b, c, d, a]), "11111 1...1 11111");
    assert_counts(polyline(&[a, b, [2.0, 0.0]]), "..... ..... 11221");
    assert_counts(polyline(&[a, b, gap, gap, c, gap, d, [0.1, 2.0], d]), "1...1 ..... 11111");
}

#[test]
fn windows_transforms_and_the_camera_move_the_ranges() {
    let point = || Shape::data(Data::points([[1.5, 1.5]]));
    let lit =
        |scene: &Scene| counts(scene).iter().position(|&it| it > 0).map(|it| [it % 8, it / 8]);
    let mut windowed = scene([8, 8], point().transform(Transform::translate([2.0, 1.2])));
    windowed.coordinates = Coordinates::Window { x: [0.0, 8.0], y: [0.0, 8.0] };
    assert_eq!(lit(&windowed), Some([3, 5]));
    (windowed.camera.zoom, windowed.camera.pan) = (2.0, [2.5, -1.0]);
    assert_eq!(lit(&windowed), Some([5, 5]));

    let two = [point(), Shape::data(Data::points([[2.5, 1.5], [4.5, 1.5]]))];
    assert_counts(Shape::group(two), "11.1");
}

#[test]
fn each_scale_places_counts_in_the_colour_map() {
    let shades = |counts: &[usize], scale| {
        let data = strip(counts).scale(scale).colormap(Colormap::Grays);
        let image = draw(&scene([counts.len() as u32, 1], Shape::data(data)));
        image.pixels().iter().map(|pixel| pixel.r).collect::<Vec<_>>()
    };
    // In each, the counts lie a third of the way apart.
    let thirds = shades(&[0, 1, 2, 3, 4], Scale::Linear);
    assert!(thirds[0] == 255 && thirds.is_sorted_by(|left, right| left > right), "{thirds:?}");
    assert_eq!(shades(&[0, 1, 10, 100, 1000], Scale::Log), thirds);
    assert_eq!(shades(&[0, 5, 6, 70, 900], Scale::Equalized), thirds);
}

#[test]
fn a_single_hit_stands_out_in_every_colour_map() {
    for (&colormap, &scale) in Colormap::ALL.iter().zip(Scale::ALL.iter().cycle()) {
        for background in [Color::WHITE, Color::BLACK] {
            let mut scene =
                scene([2, 1], Shape::data(strip(&[1, 5000]).scale(scale).colormap(colormap)));
            scene.background = background;
            for pixel in draw(&scene).pixels() {
                let contrast = [pixel.r, pixel.g, pixel.b].map(|it| it.abs_diff(background.r));
                assert!(contrast.iter().any(|&it| it >= 64), "{colormap} on {background}: {pixel}");
            }
        }
    }
}

#[test]
fn a_plain_colour_blends_once_for_each_hit() {
    let shape = Shape::data(strip(&[0, 1, 2])).color(Color::rgba(0, 0, 0, 128));
    let greys = [255, 127, 63].map(|grey| Color::rgb(grey, grey, grey));
    assert_eq!(draw(&scene([3, 1], shape)).pixels(), greys);
}

#[test]
fn points_grow_to_their_size() {
    let shape = on_grid(Data::points([[1.0, 2.0]])).color(Color::BLACK).point_size(3.0);
    let image = draw(&scene([5, 3], shape));
    let lit: String = image.pixels().iter().map(|it| if it.r == 0 { '#' } else { '.' }).collect();
    assert_eq!(lit, "###..###.......");
}

#[test]
fn squares_of_any_size_show_the_greatest_count_that_reaches_each_pixel() {
    let (mut random, [width, height]) = (Random(3), [37, 23]);
    let mut spot = || [width, height].map(|side| random.between(0.0, side.into()) as i32);
    let spots: Vec<([i32; 2], usize)> = (1..=6).map(|hits| (spot(), hits)).collect();
    let points = spots.iter().flat_map(|&(spot, hits)| vec![spot.map(f64::from); hits]);
    let data = Data::points(points.collect::<Vec<_>>())
        .x_range([-0.5, f64::from(width) - 0.5])
        .y_range([f64::from(height) - 0.5, -0.5]);
    let picture = |dot: i32, aa, backend| {
        let shape = Shape::data(data.clone()).color(Color::rgba(0, 0, 0, 64));
        let mut scene = scene([width as u32, height as u32], shape.point_size(dot.into()));
        scene.aa = aa;
        Renderer::new(backend).unwrap().render(&scene).unwrap()
    };
    let single = picture(1, 1, Backend::Reference);
    for dot in [2, 3, 4, 7, 8, 9, 16, 22, 23, 24, 47, 60, 1000] {
        let reaches = |from: i32, to: i32| (-(dot - 1) / 2..=dot / 2).contains(&(to - from));
        let expected = Vec::from_iter((0..width * height).map(|at| {
            let mut spots = spots.iter().map(|&(spot, _)| spot);
            let top = spots.rfind(|&[x, y]| reaches(x, at % width) && reaches(y, at / width));
            top.map_or(Color::WHITE, |[x, y]| single.pixels()[(y * width + x) as usize])
        }));
        for (aa, backend) in [(1, Backend::Reference), (1, Backend::Cpu), (4, Backend::Cpu)] {
            assert!(picture(dot, aa, backend).pixels() == expected, "{dot} at aa {aa}, {backend}");
        }
    }
}

#[test]
fn data_counts_as_a_primitive_for_each_pixel_that_it_covers() {
    let shape = Shape::data(Data::points([[0.0, 0.0]])).point_size(200.0);
    let prepared = Renderer::new(Backend::Cpu).unwrap().prepare(&scene([300, 300], shape));
    assert_eq!(prepared.unwrap().primitive_count(), 200 * 200);
}

#[test]
fn data_takes_its_place_among_shapes_and_is_never_blurred_or_rescaled() {
    let points: Vec<_> =
        (0..900).map(|row| [f64::from(row % 13), f64::from(row * row % 17)]).collect();
    let plain = scene([20, 20], Shape::data(Data::points(points)));
    let expected = draw(&plain);
    let mut other = plain.clone();
    (other.aa, other.coordinates) = (4, Coordinates::BottomLeft);
    assert_eq!(draw(&other).sha256(), expected.sha256());

    let mut prepared = Renderer::new(Backend::Cpu).unwrap().prepare(&plain).unwrap();
    let row = prepared.render_region(Region { x: 0, y: 19, width: 20, height: 1 }).unwrap();
    assert_eq!(row.pixels(), &expected.pixels()[380..]);

    let red = Color::rgb(255, 0, 0);
    let line = Shape::line([0.0, 19.0], [19.0, 19.0]).stroke(red);
    let mut layered = plain.clone();
    layered.add(line);
    assert_eq!(draw(&layered).get_pixel(0, 19), Some(red));
    layered.shapes.reverse();
    assert_eq!(draw(&layered).get_pixel(0, 19), expected.get_pixel(0, 19));
}

#[cfg(feature = "cli")]
#[test]
fn flags_and_scene_keys_agree() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    let text = "v;day;n\n-1,5;01.01.2024;\"a\n1;03.01.2024;b\"\n0,5;03.01.2024;c\n;;\n";
    std::fs::write(path("t.csv"), text).unwrap();
    let keys = "size = [3, 2]\n[[shapes]]\ntype = 'data'\nsource = 't.csv'\nx = 'day'\ny = 1\n\
        x_range = [2024-01-01, 2024-01-05]\ny_range = [-2, 2]\ncolormap = 'reds'\n\
        quote = 'none'\ndate_format = '%d.%m.%Y'";
    std::fs::write(path("t.toml"), keys).unwrap();
    let flags = "t.csv --x day --y 1 --x-range 2024-01-01,2024-01-05 --y-range -2,2 --colormap reds \
        --size 3x2 --quote none --date-format %d.%m.%Y";
    let pictures = [flags, "t.toml"].map(|input| {
        let command = format!("render {input} -o - --counts c.npy");
        let output =
            crate::support::rastrum(folder.path(), &command.split(' ').collect::<Vec<_>>());
        let messages = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && messages.contains("skipped 1 row"), "{messages}");
        let expected = [0_u32, 2, 0, 1, 0, 0].map(u32::to_le_bytes).concat();
        assert!(std::fs::read(path("c.npy")).unwrap().ends_with(&expected));
        std::fs::remove_file(path("c.npy")).unwrap();
        output.stdout
    });
    assert_eq!(pictures[0], pictures[1]);
}
