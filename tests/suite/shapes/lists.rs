//! OpenGL's lists, their colours, and points.

use rastrum::{Cap, Topology};

use super::*;

const LADDER: [[f64; 2]; 6] =
    [[0.0, 0.0], [0.0, 2.0], [3.0, 0.0], [3.0, 2.0], [6.0, 0.0], [6.0, 2.0]];

#[test]
fn each_topology_makes_its_primitives() {
    let ladder = |topology, colors: &[Color]| Shape::list(topology, LADDER).colors(colors);
    assert_draws(
        1,
        ladder(Topology::Points, &[RED, GREEN, BLUE, RED, GREEN, BLUE]),
        "r..b..g ....... g..r..b",
    );
    assert_draws(1, ladder(Topology::Lines, &[RED, GREEN, BLUE]), "r..g..b r..g..b r..g..b");
    assert_draws(1, ladder(Topology::Triangles, &[RED, BLUE]), "rr...b r...bb");
    assert_draws(1, ladder(Topology::TriangleStrip, &[RED, GREEN, BLUE, BLACK]), "rrgbb# rggb##");
    assert_draws(1, ladder(Topology::QuadStrip, &[RED, BLUE]), "rrrbbb rrrbbb");
    let square = |topology| Shape::list(topology, [[0.0, 0.0], [3.0, 0.0], [3.0, 2.0], [0.0, 2.0]]);
    assert_draws(1, square(Topology::LineStrip).colors([RED, GREEN, BLUE]), "rrrg ...g bbbb");
    assert_draws(1, square(Topology::LineLoop).colors([RED, GREEN, BLUE, BLACK]), "#rrg #..g #bbb");
    assert_draws(1, square(Topology::LineLoop).fill(RED), "rrr. rrr. ....");
    assert_draws(1, square(Topology::TriangleFan).colors([RED, BLUE]), "brr. bbr. ....");
    assert_draws(1, square(Topology::Quads), "###. ###. ....");
    assert_draws(1, square(Topology::Quads).stroke(BLUE), "bbbb b..b bbbb");
}

/// Long lists are planned in blocks, which a far point or a change of opacity ends.
#[test]
fn a_long_list_draws_as_its_items_do() {
    let mut random = Random(12);
    for case in 0..24 {
        let (topology, size) = [(Topology::Points, 1), (Topology::Lines, 2)][case % 2];
        let mut vertices = random.points(400 * size, -2.0, 42.0);
        for (index, far) in
            [(0, 1e12), (30, 5e4), (31, 1e12), (399, 5e4)].into_iter().skip(case % 3)
        {
            vertices[index * size][0] = far;
        }
        let mut colors = vec![[RED, HALF_BLACK][case / 2 % 2]; 400];
        let transform = [1.0, 3.0, 0.7].map(|by| rastrum::Transform::scale([by; 2]))[case / 8];
        let mut list = Shape::list(topology, &vertices[..]).color(colors[0]).transform(transform);
        if case / 4 % 2 == 1 {
            for (index, color) in colors.iter_mut().enumerate() {
                *color = Color::rgba(index as u8, 0, 99, if index % 150 < 50 { 90 } else { 255 });
            }
            list = list.colors(&colors[..]);
        }
        let items = vertices.chunks(size).zip(colors);
        let items = items
            .map(|(item, color)| Shape::list(topology, item).color(color).transform(transform));
        let [whole, apart] = [vec![list], items.collect()]
            .map(|shapes| crate::support::draw(&scene([40, 40], 1, shapes)));
        assert!(whole == apart, "case {case}");
    }
}

#[test]
fn any_quadrilateral_fills_as_its_polygon_does() {
    let mut random = Random(11);
    for _ in 0..100 {
        let corners = random.points(4, 0.0, 24.0);
        let quad = Shape::list(Topology::Quads, corners.clone()).fill(HALF_BLACK);
        assert_eq!(
            draw([24, 24], 1, quad),
            draw([24, 24], 1, Shape::polygon(corners).fill(HALF_BLACK))
        );
    }
}

#[test]
fn vertex_colours_shade_a_triangle_by_its_barycentric_weights() {
    let triangle = Shape::list(Topology::Triangles, [[0.0, 0.0], [40.0, 0.0], [0.0, 40.0]]);
    let picture = draw([40, 40], 1, triangle.vertex_colors([RED, GREEN, BLUE]));
    assert_eq!(picture.lit().len(), 780);
    for pixel in picture.lit() {
        let (share, color) = (center(pixel) / 40.0, picture.at(pixel));
        for (found, share) in
            [(color.r, 1.0 - share.x - share.y), (color.g, share.x), (color.b, share.y)]
        {
            assert!((f64::from(found) - share * 255.0).abs() <= 1.0, "{pixel:?} is {color}");
        }
    }
}

#[test]
fn vertex_colours_shade_a_line_from_end_to_end() {
    for (aa, width) in [(1, 1.0), (1, 3.0), (4, 1.0)] {
        let line = Shape::line([0.0, 1.0], [5.0, 1.0]).vertex_colors([RED, BLUE]).width(width);
        let picture = draw([6, 3], aa, line);
        for x in 0..6 {
            assert_eq!(picture.at([x, 1]), Color::rgb(255 - 51 * x as u8, 0, 51 * x as u8));
        }
    }
}

#[test]
fn each_member_of_a_translucent_list_blends_on_its_own() {
    let cross = Shape::lines(&[[0.0, 1.0, 2.0, 1.0], [1.0, 0.0, 1.0, 2.0]]);
    let points = Shape::points([[0.0, 1.0], [1.0, 1.0], [1.0, 1.0]]);
    for (aa, shape) in [(1, &cross), (2, &cross), (1, &points), (2, &points)] {
        let picture = draw([3, 3], aa, shape.clone().color(HALF_BLACK));
        assert_eq!([picture.at([0, 1]).r, picture.at([1, 1]).r], [127, 63]);
    }
}

#[test]
fn large_points_are_square_unless_caps_are_round() {
    let point = Shape::points([[2.0, 2.0]]);
    assert_draws(1, point.clone().width(3.0), "..... .###. .###. .###. .....");
    assert_draws(1, point.clone().point_size(2.0).fill(RED), "..... .rr.. .rr.. ..... .....");
    assert_draws(1, point.point_size(5.0).cap(Cap::Round), ".###. ##### ##### ##### .###.");
}

#[test]
fn empty_lists_draw_nothing() {
    for &topology in Topology::ALL {
        assert_draws(
            2,
            Shape::list(topology, []).fill(RED).stroke(BLUE).vertex_colors([]),
            ".. ..",
        );
    }
}
