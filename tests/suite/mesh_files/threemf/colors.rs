//! Colours, materials and textures.

use rastrum::Color;

use super::{ITEM, clean, file, square, warned};

const RED: Color = Color::rgb(255, 0, 0);
const BLUE: Color = Color::rgb(0, 0, 255);
const NONE: Color = Color::TRANSPARENT;
const GROUPS: &str = "\
    <basematerials id='2'><base displaycolor='#FF0000'/><base displaycolor='#0000FFFF'/></basematerials>\
    <m:colorgroup id='3'><m:color color='#FF000000'/><m:color color='#0000FF80'/></m:colorgroup>\
    <m:compositematerials id='4' matid='2' matindices='0 1'><m:composite values='.1 .4'/></m:compositematerials>\
    <m:multiproperties id='5' pids='2 3'><m:multi pindices='0 1'/><m:multi pindices='1'/></m:multiproperties>\
    <m:multiproperties id='6' pids='4 3' blendmethods='multiply'><m:multi pindices='0 1'/></m:multiproperties>";

fn colored(object: &str, triangles: [&str; 2]) -> Vec<u8> {
    file(&(GROUPS.to_owned() + &square(&format!("id='1' {object}"), triangles)), ITEM)
}

#[test]
fn a_triangle_has_its_own_property_or_its_objects() {
    let cases = [
        ("pid='2' pindex='1'", ["", "p1='0'"], [BLUE, RED]),
        ("", ["pid='3' p1='1' p2='1' p3='1'", ""], [BLUE, NONE]),
        ("pid='4' pindex='0'", ["", "pid='3' p1='0'"], [Color::rgb(51, 0, 204), RED]),
        ("pid='5' pindex='0'", ["", "p1='1'"], [Color::rgb(127, 0, 128), BLUE]),
        ("", ["", "pid='6' p1='0'"], [NONE, Color::rgb(0, 0, 204)]),
    ];
    for (object, triangles, colors) in cases {
        assert_eq!(clean(colored(object, triangles)).triangle_colors(), colors, "{object}");
    }
    assert!(!clean(colored("", ["", ""])).has_colors());
}

#[test]
fn corners_of_different_colours_leave_their_neighbours_alone() {
    let mesh = clean(colored("pid='2' pindex='1'", ["pid='3' p1='0' p2='1' p3='0'", ""]));
    let corners =
        |index: usize| mesh.triangles()[index].map(|it| mesh.vertex_colors()[it as usize]);
    assert_eq!([corners(0), corners(1)], [[RED, BLUE, RED], [NONE; 3]]);
    assert_eq!(mesh.triangle_colors(), [NONE, BLUE]);
}

#[test]
fn a_property_that_is_not_there_is_warned_of() {
    for triangle in ["pid='9' p1='0'", "pid='2' p1='2'", "pid='5' p1='2'"] {
        assert!(!warned(colored("", [triangle, ""]), "lacks is left out").has_colors());
    }
}
