//! Circles, ellipses, arcs and superellipses.

use rastrum::{Cap, Transform};

use super::*;

#[test]
fn a_ring_has_no_holes() {
    let by_arcs = Shape::path("M50 100a50 50 0 0 0 100 0a50 50 0 0 0 -100 0z".parse().unwrap());
    for ring in [Shape::circle([100.0, 100.0], 50.0), by_arcs] {
        let distance = |point: DVec2| ((point - 100.5).length() - 50.0).abs() - 12.5;
        draw([200, 200], 1, ring.clone().width(25.0)).assert_follows(0.125, distance);
        let smooth = draw([200, 200], 4, ring.width(25.0));
        assert!(
            smooth.pixels().all(|(pixel, color)| color == BLACK || distance(center(pixel)) > -1.0)
        );
    }
}

#[test]
fn quarter_turns_and_whole_scales_keep_the_midpoint_rule() {
    let place = |shape: Shape, transform: Transform| {
        draw([64, 64], 1, shape.transform(transform.then(Transform::translate([30.0, 31.0]))))
    };
    let ellipse = |radii| Shape::ellipse([0.0, 0.0], radii);
    let turned = Transform::scale([3.0, 2.0]).then(Transform::rotate(90.0));
    assert_eq!(
        place(ellipse([9.0, 4.0]), turned),
        place(ellipse([8.0, 27.0]), Transform::IDENTITY)
    );
    assert_eq!(
        place(ellipse([20.0; 2]), Transform::rotate(31.0)),
        place(ellipse([20.0; 2]), Transform::IDENTITY)
    );
    let disc = Shape::circle([60.0, 60.0], 50.0).fill(BLACK);
    assert_eq!(draw([120, 120], 1, disc).lit().len(), 8005);
}

#[test]
fn a_sheared_circle_is_the_right_ellipse() {
    let transform = Transform::shear([0.8, 0.1]).then(Transform::rotate(20.0)).about([32.0; 2]);
    let turn =
        (0..=400).map(|step| DVec2::from_angle(f64::from(step) * std::f64::consts::TAU / 400.0));
    let curve: Vec<DVec2> =
        turn.map(|unit| DVec2::from(transform.apply((unit * 18.0 + 32.0).into())) + 0.5).collect();
    let circle = Shape::circle([32.0; 2], 18.0).transform(transform);
    let wide = draw([64, 64], 1, circle.clone().width(4.0));
    wide.assert_follows(0.125, |point| distance_to_chain(point, &curve) - 2.0);

    let thin = draw([64, 64], 1, circle.clone()).lit();
    assert!(thin.iter().all(|&pixel| distance_to_chain(center(pixel), &curve) < 0.75));
    assert!(
        curve.iter().all(|point| thin.iter().any(|&pixel| center(pixel).distance(*point) < 1.0))
    );
    let filled = draw([64, 64], 1, circle.fill(BLACK)).lit();
    assert!(filled.is_superset(&thin) && filled.contains(&[32, 32]));
}

#[test]
fn a_circle_too_large_for_the_midpoint_rule_still_lands_in_place() {
    for aa in [1, 2] {
        let circle = Shape::circle([4.0, 1e9 + 1.0], 1e9);
        assert_draws(aa, circle, "........ ######## ........");
    }
}

#[test]
fn an_arc_turns_from_x_toward_y_and_is_open() {
    let arc = Shape::arc([0.0, 0.0], [4.0, 4.0], [0.0, 90.0]);
    assert_draws(1, arc, "....#. ....#. ...#.. ..##.. ##.... ......");
    let half = Shape::arc([32.0, 32.0], [20.0; 2], [180.0, 0.0]).width(12.0).cap(Cap::Butt);
    let distance =
        |point: DVec2| (((point - 32.5).length() - 20.0).abs() - 6.0).max(32.5 - point.y);
    draw([64, 64], 1, half).assert_follows(0.125, distance);
}

#[test]
fn the_sectors_of_a_pie_tile_it() {
    let angles = [-30.0, 45.0, 100.0, 270.0, 330.0];
    let sector =
        |pair: &[f64]| Shape::arc([20.0; 2], [17.0; 2], [pair[0], pair[1]]).fill(HALF_BLACK);
    let pie = Picture::of(&scene([40, 40], 1, angles.windows(2).map(sector)));
    pie.assert_follows(0.125, |point| (point - 20.5).length() - 17.0);
    assert!(pie.colors.iter().all(|color| color.r >= 127));
}

#[test]
fn a_superellipse_follows_its_equation() {
    for exponent in [0.5, 1.0, 2.0, 4.0, 50.0] {
        let shape = Shape::superellipse([32.0, 24.0], [30.0, 20.0], exponent).fill(BLACK);
        // A width other than 1 asks for the true geometry.
        let picture = draw([64, 48], 1, shape.width(2.0));
        let inside =
            |offset: DVec2| (offset / DVec2::new(30.0, 20.0)).powf(exponent).element_sum() < 1.0;
        for (pixel, color) in picture.pixels() {
            let offset = (center(pixel) - DVec2::new(32.5, 24.5)).abs();
            let sure = [inside(offset + 0.125), !inside((offset - 0.125).max(DVec2::ZERO))];
            assert!(!sure[usize::from(color == BLACK)], "{pixel:?} with exponent {exponent}");
        }
    }
}

#[test]
fn bulk_circles_draw_what_single_ones_do() {
    let (circles, colors) =
        ([[9.0, 9.0, 7.0], [14.0, 11.5, 6.2], [3.0, 16.0, 0.0]], [RED, HALF_BLACK, BLUE]);
    for aa in [1, 4] {
        let singles =
            || circles.iter().map(|&[x, y, radius]| Shape::circle([x, y], radius)).zip(colors);
        let bulk = Shape::circles(&circles).colors(colors);
        let stroked = Shape::group(singles().map(|(circle, color)| circle.stroke(color)));
        assert_eq!(draw([24, 20], aa, bulk.clone()), draw([24, 20], aa, stroked));
        let filled = Shape::group(singles().map(|(circle, color)| circle.fill(color)));
        assert_eq!(
            draw([24, 20], aa, bulk.fill(BLACK).stroke(GREEN)),
            draw([24, 20], aa, filled.stroke(GREEN))
        );
    }
}
