//! Shapes that cannot be drawn.

use rastrum::{Path, Topology, Transform};

use super::*;

#[test]
fn a_bad_number_is_named() {
    let (good, bad) = ([0.0, 1.0], [f64::NAN, 1.0]);
    let line = || Shape::line(good, good);
    let cases = [
        (Shape::points([good, bad]), "`points[1]` must be finite, not [NaN, 1.0]"),
        (Shape::lines(&[[0.0; 4], [0.0, 0.0, 0.0, f64::INFINITY]]), "`segments[1]` must be finite"),
        (Shape::polygon_with_holes([good], [vec![good, bad]]), "`holes[0][1]` must be finite"),
        (Shape::rect(good, bad), "`to` must be finite"),
        (Shape::circle(good, -1.0), "`radius` must be at least 0, not -1.0"),
        (Shape::ellipse(bad, good), "`center` must be finite"),
        (
            Shape::circles(&[[0.0; 3], [0.0, 0.0, -2.0]]),
            "`circles[1]`: `radius` must be at least 0",
        ),
        (Shape::arc(good, good, bad), "`angles` must be finite"),
        (Shape::superellipse(good, good, 0.0), "`exponent` must be at least 0.001"),
        (Shape::bezier([good]), "a Bézier curve needs 2 to 1001 points, not 1"),
        (Shape::b_spline([good; 3], 3), "a B-spline of degree 3 needs 4 points or more, not 3"),
        (Shape::b_spline([good; 3], 0), "`degree` must be 1 to 32, not 0"),
        (Shape::path(Path::new().move_to(good).quad_to(bad, good)), "`path[1]` must be finite"),
        (Shape::text(bad, "a"), "`position` must be finite"),
        (Shape::text(good, "a").font_size(-1.0), "`font_size` must be at least 0"),
        (Shape::list(Topology::Quads, [good; 5]), "5 points leave a primitive of a `quads` list"),
        (Shape::list(Topology::TriangleFan, [good; 2]), "2 points leave a primitive"),
        (line().colors([RED; 2]), "`colors` needs one colour for each primitive: 1, not 2"),
        (line().vertex_colors([RED]), "`vertex_colors` needs one colour for each vertex: 2, not 1"),
        (line().width(-1.0), "`width` must be at least 0"),
        (line().width(1e9), "`width` must be at most 1048576"),
        (line().point_size(f64::NAN), "`point_size` must be finite"),
        (line().miter_limit(0.5), "`miter_limit` must be at least 1"),
        (line().dash(&[1.0, -1.0]), "`dash[1]` must be at least 0"),
        (line().dash(&[1e-9]), "`dash` must add up to at least 0.1 pixels"),
        (line().dash_offset(f64::INFINITY), "`dash_offset` must be finite"),
        (
            Shape::points([[1e300; 2]]).transform(Transform::scale([1e9; 2])),
            "`points[0]` is too large",
        ),
    ];
    for (shape, cause) in cases {
        let error = try_render(&scene([4, 4], 1, [line(), shape])).unwrap_err().to_string();
        assert!(error.starts_with(&format!("shapes[1]: {cause}")), "{error}");
    }
}

#[test]
fn bad_path_text_says_what_is_wrong() {
    let cause = |text: &str| text.parse::<Path>().unwrap_err().to_string();
    assert_eq!(cause("L 1 1"), "a path must start with `M` or `m`");
    assert_eq!(cause("M 1 1 L 2"), "the path ends in the middle of a command");
    assert_eq!(cause("M 1 1 L 2 x"), "the path needs a number at character 11");
    assert_eq!(cause("M 1 1 z é"), "the path has unexpected data at position 9");
}
