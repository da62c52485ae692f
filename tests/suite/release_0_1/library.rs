//! The pictures and arrays that library calls give.

use rastrum::*;
use rayon::prelude::*;

use super::{assert_pinned, hash};
use crate::random::Random;

const RED: Color = Color::rgb(200, 30, 40);
const GLASS: Color = Color::rgba(20, 120, 200, 140);
const ZIGZAG: [[f64; 2]; 8] = [
    [8.0, 60.0],
    [14.5, 9.0],
    [33.0, 55.25],
    [41.0, 14.0],
    [58.0, 63.0],
    [66.0, 20.5],
    [84.0, 50.0],
    [88.0, 6.0],
];

fn scene(aa: u32, shape: Shape) -> Scene {
    let mut scene = Scene::new(96, 72);
    scene.aa = aa;
    scene.add(shape);
    scene
}

fn colors(count: usize) -> Vec<Color> {
    Vec::from_iter((0..count as u8).map(|step| Color::rgb(30 * step, 200 - 25 * step, 90)))
}

fn shapes() -> Vec<(String, Shape)> {
    let (center, radii) = ([47.0, 35.5], [38.0, 26.0]);
    let path = Path::new().move_to([8.0, 60.0]).quad_to([30.0, -20.0], [50.0, 40.0]);
    let path = path.curve_to([60.0, 70.0], [90.0, 60.0], [88.0, 10.0]).line_to([70.0, 68.0]);
    let (frame, hole) = ([[5.0, 5.0], [90.0, 9.0], [50.0, 68.0]], ZIGZAG[2..5].to_vec());
    let turn = Transform::rotate(25.0).then(Transform::shear([0.3, 0.0])).about(center);
    let mut turtle = Turtle::new();
    turtle.pen_up().move_to([15.0, 30.0]).pen_down().color(RED);
    for _ in 0..5 {
        turtle.forward(60.0).turn(144.0);
    }
    let named = [
        ("line", Shape::line(ZIGZAG[0], ZIGZAG[7])),
        ("wide lines", Shape::lines(ZIGZAG.as_flattened().as_chunks().0).width(5.0)),
        ("dashes", Shape::polyline(ZIGZAG).width(3.0).dash(&[9.0, 5.0]).dash_offset(2.0)),
        ("round joins", Shape::polyline(ZIGZAG).width(7.0).join(Join::Round).cap(Cap::Round)),
        ("bevels", Shape::polyline(ZIGZAG).width(7.0).join(Join::Bevel).cap(Cap::Square)),
        ("round points", Shape::points(ZIGZAG).point_size(9.0).cap(Cap::Round).colors(colors(8))),
        ("circle", Shape::circle(center, 30.0).fill(GLASS).stroke(RED)),
        ("circles", Shape::circles(&ZIGZAG.map(|[x, y]| [x, y, 12.0])).colors(colors(8))),
        ("ellipse", Shape::ellipse(center, radii).width(3.0)),
        ("turned ellipse", Shape::ellipse(center, radii).fill(RED).transform(turn)),
        ("arc", Shape::arc(center, radii, [20.0, 290.0]).fill(GLASS).stroke(RED)),
        ("superellipse", Shape::superellipse(center, radii, 3.5).fill(GLASS).stroke(RED)),
        ("rect", Shape::rect([20.0, 18.0], [70.5, 50.0]).fill(GLASS).stroke(RED).transform(turn)),
        ("polygon", Shape::polygon(ZIGZAG).fill(RED).rule(FillRule::EvenOdd)),
        ("holes", Shape::polygon_with_holes(frame, [hole]).fill(GLASS).stroke(RED)),
        ("bezier", Shape::bezier(ZIGZAG)),
        ("b-spline", Shape::b_spline(ZIGZAG, 3)),
        ("path", Shape::path(path.close()).fill(GLASS).stroke(RED)),
        ("svg path", Shape::path("M 8 40 A 30 20 15 1 1 80 50 T 40 66 Z".parse().unwrap())),
        ("text", Shape::text(center, "Ag π\n1/2").font_size(24.0).align(Align::Center)),
        ("group", Shape::group([Shape::polygon(frame), Shape::polygon(ZIGZAG)]).fill(GLASS)),
        ("turtle", turtle.to_shape()),
    ];
    let list = |&topology: &Topology| {
        let count = if topology == Topology::Triangles { 6 } else { 8 };
        let shape = Shape::list(topology, &ZIGZAG[..count]).vertex_colors(colors(count));
        (format!("list of {topology}"), shape)
    };
    let named = named.into_iter().map(|(name, shape)| (name.to_string(), shape));
    named.chain(Topology::ALL.iter().map(list)).collect()
}

fn meshes() -> Vec<(String, Shape)> {
    let corners = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.3, 0.4, 1.5]];
    let solid = || Mesh::new(&corners, [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]).unwrap();
    let patch = [0.0, 1.0, 2.0, 3.0].map(|x| [0.0, 1.0, 2.0, 3.0].map(|y| [x, y, x * y % 3.0]));
    let torus = Shape::mesh(Mesh::torus(2.0, 0.7, 24).unwrap());
    let named = [
        ("vertex colours", solid().with_vertex_colors(colors(4))),
        ("face colours", solid().with_face_colors(colors(4))),
        ("mesh of lines", Mesh::from_lines(&corners, [[0, 1], [1, 3], [3, 2]])),
        ("mesh of points", Mesh::from_points(&corners)),
        ("patch", Mesh::from_patches(&[patch], 6)),
        ("sphere", Mesh::sphere(1.0, 16)),
        ("ellipsoid", Mesh::ellipsoid([2.0, 1.0, 0.5], 16)),
        ("superellipsoid", Mesh::superellipsoid([1.0; 3], [0.4, 2.0], 16)),
    ];
    let named = named.map(|(name, mesh)| (name.to_string(), Shape::mesh(mesh.unwrap())));
    let modes =
        Mode::ALL[..6].iter().map(|&mode| (format!("torus, {mode}"), torus.clone().mode(mode)));
    named.into_iter().chain(modes).collect()
}

fn data() -> Vec<(String, Shape)> {
    let mut random = Random(2);
    let mut coordinate = || random.between(0.0, 1.0) * random.between(-1.0, 1.0);
    let points = Vec::from_iter((0..600).map(|_| [coordinate(), coordinate()]));
    let named = [
        ("data as points", Data::points(&points[..])),
        ("data as segments", Data::segments(points.as_flattened().as_chunks().0).scale(Scale::Log)),
        ("data as polyline", Data::polyline(&points[..]).colormap(Colormap::Magma)),
    ];
    named.map(|(name, data)| (name.to_string(), Shape::data(data))).into()
}

fn bytes<T: bytemuck::Pod>(array: &Array<T>) -> Vec<u8> {
    bytemuck::cast_slice(&array.values).to_vec()
}

#[test]
fn the_library_gives_what_release_0_1_gave() {
    let renderer = Renderer::new(Backend::Auto).unwrap();
    let draw = |scene: &Scene| renderer.render(scene).unwrap().as_bytes().to_vec();
    let (whole, part) = (Region::whole([96, 72]), Region { x: 20, y: 10, width: 50, height: 40 });
    let plot = Shape::plot(Plot::new(["sin(x) / x", "1 / x"])).unwrap();
    let all = [shapes(), meshes(), data(), vec![("plot".into(), plot)]].concat();
    let pin = |(name, shape): (String, Shape)| {
        let (sharp, smooth) = (scene(1, shape.clone()), scene(4, shape));
        let mut over = Image::new(96, 72, Color::rgba(250, 220, 90, 180));
        renderer.draw_over(&smooth, &mut over).unwrap();
        let region = renderer.prepare(&smooth).unwrap().render_region(part).unwrap();
        let mut parts = vec![draw(&sharp), draw(&smooth)];
        parts.extend([over, region].map(|image| image.as_bytes().to_vec()));
        if sharp.has_meshes() {
            let Surfaces { depth, ids, .. } = renderer.surfaces(&sharp, whole).unwrap();
            parts.extend([bytes(&depth), bytes(&ids)]);
        }
        if name.starts_with("data") {
            parts.push(bytes(&renderer.counts(&sharp, whole).unwrap()));
        }
        (hash(parts), name)
    };
    assert_pinned(include_str!("library.txt"), &all.into_par_iter().map(pin).collect::<Vec<_>>());
}
