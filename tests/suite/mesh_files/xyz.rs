//! XYZ, and what all clouds share.

use rastrum::{Color, Input, Loaded, Look, Mesh, OpenOptions, Result};

use crate::sandbox::{Sandbox, assert_holds};

fn read(text: &str) -> Result<Loaded<Mesh>> {
    Mesh::read(text.as_bytes(), "in.xyz")
}

#[track_caller]
fn clean(text: &str) -> Mesh {
    let loaded = read(text).unwrap();
    assert_eq!(loaded.warnings, [""; 0], "{text}");
    loaded.value
}

#[test]
fn it_reads_the_same_however_it_is_written() {
    let plain = clean("1.5 2 3\n4 5 -6\n");
    assert_eq!(Vec::from_iter(plain.positions()), [[1.5, 2.0, 3.0], [4.0, 5.0, -6.0]]);
    for text in [
        "1.5,2,3\r\n4,5,-6",
        "1.5, 2, 3,\n,,\n4 ,5 ,-6\n",
        "X;Y;Z\n1,5;2;3\n4;5;-6\n",
        "1,5\t2\t3\n4\t5\t-6\n",
        "# A scan\n\n  1.5  2  3 # first\n// more\n4 5 -6\n",
        "2\n1.5 2 3 0.25\n4 5 -6 0.75\n",
        "\"id\",\"z [m]\",\"x [m]\",\"y [m]\"\n\"a\",\"3\",\"1.5\",\"2\"\nb,-6,4,5\n",
        "Point,Easting,Northing,Elevation\n7,1.5,2,3\n8,4,5,-6\n",
        "x,y,z\n\"1,5\",2,3\n4,5,-6\n",
        "1.5 2 3 1 2 6\n4 5 -6 2 2 2\n",
        "x y z\n1.5 2 3\nx y z\n4 5 -6\n",
        "1.5 2 3 0 0 0\n4 5 -6 0 0 0\n",
    ] {
        assert_eq!(clean(text), plain, "{text}");
    }
}

#[test]
fn colours_and_normals_are_known_by_name_or_by_value() {
    let plain = clean("1 2 3\n4 5 6");
    let colors = [Color::rgb(255, 51, 0), Color::rgb(51, 51, 102)];
    let colored = plain.clone().with_vertex_colors(colors).unwrap();
    let oriented =
        |mesh: &Mesh| mesh.clone().with_normals([[0.0, 0.6, -0.8], [1.0, 0.0, 0.0]]).unwrap();
    let cases = [
        ("1 2 3 255 51 0\n4 5 6 51 51 102", colored.clone()),
        ("1 2 3 1 .2 0\n4 5 6 .2 .2 .4", colored.clone()),
        ("1 2 3 -900 255 51 0\n4 5 6 40 51 51 102", colored.clone()),
        ("1 2 3 0 .6 -.8\n4 5 6 1 0 0", oriented(&plain)),
        ("1 2 3 0 .6 -.8 255 51 0\n4 5 6 1 0 0 51 51 102", oriented(&colored)),
        ("1 2 3 255 51 0 0 .6 -.8\n4 5 6 51 51 102 1 0 0", oriented(&colored)),
        ("//X Y Z B G R\n1 2 3 0 51 255\n4 5 6 102 51 51", colored.clone()),
        ("x y z class return count\n1 2 3 2 1 3\n4 5 6 2 1 1", plain),
    ];
    for (text, mesh) in cases {
        assert_eq!(clean(text), mesh, "{text}");
    }
    let doubtful = read("1 2 3 900 255 51 0\n4 5 6 800 51 51 102").unwrap();
    assert_eq!(doubtful.value, colored);
    assert_holds(&doubtful.warnings[0], &["columns 5 to 7 are taken for the colour"]);
}

#[test]
fn what_is_passed_over_is_warned_of() {
    for (text, warning) in [
        ("1 2 3x\n4 5 6", "line 1: this is no point"),
        ("1 2 nan\n4 5 6", "not finite are left out: 1"),
        ("3\n4 5 6", "counts 3 points, but there are 1"),
    ] {
        let loaded = read(text).unwrap();
        assert_eq!(loaded.value.points().len(), 1);
        assert_holds(&loaded.warnings[0], &[warning]);
    }
}

#[test]
fn a_fault_is_named_with_its_line() {
    for (text, cause) in [
        ("1 2 3\n4 5 x", "line 2: `x` is not a number"),
        ("1;2;3\n;5;6", "line 2: column 1 is empty"),
        ("1 2 3 9 9 9\n4 5 6 9", "line 2: the first point has 6 values, but this one has 4"),
        ("1 2\n3 4", "to draw two columns as a table"),
        ("2\nsalt\nNa 0 0 0\nCl 2.4 0 0", "line 3: this is a molecule's XYZ file"),
        ("x y z", "the file has no points"),
    ] {
        assert_holds(&read(text).unwrap_err().to_string(), &["in.xyz: ", cause]);
    }
}

#[test]
fn only_its_name_makes_a_cloud_of_a_table() {
    let rows = b"1 2 3\n4 5 6\n";
    let obj = b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    let sandbox = Sandbox::with(&[("a.XYZ", rows), ("a.txt", rows), ("obj.xyz", obj)]);
    for (words, what) in [
        ("a.XYZ", "2 points"),
        ("a.XYZ --x 1 --y 2", "2 rows"),
        ("a.txt", "2 rows"),
        ("obj.xyz", "1 triangle"),
    ] {
        assert_holds(&sandbox.run(&format!("render {words} --size 8 -o a.png"), 0), &[what]);
    }
}

#[test]
fn a_large_cloud_with_no_colours_takes_the_studio_look_in_any_format() {
    let look = |text: String, name| {
        rastrum::open(Input::bytes(text.as_bytes(), name), &OpenOptions::default())
            .unwrap()
            .value
            .look
    };
    assert_eq!(look("1 2 3".into(), "a.xyz"), Look::Studio);
    assert_eq!(look("v 1 2 3\n".repeat(1001), "a.obj"), Look::Studio);
    assert_eq!(look("v 1 2 3\n".repeat(1000), "a.obj"), Look::Classic);
    assert_eq!(look("v 1 2 3 1 0 0\n".repeat(1001), "a.obj"), Look::Classic);
    assert_eq!(look("v 1 2 3\n".repeat(1001) + "f 1 2 3", "a.obj"), Look::Classic);
}

#[test]
fn a_name_of_two_words_shifts_no_column() {
    let loaded =
        read("//X Y Z Return Number R G B\n1 2 3 -1 255 51 0\n4 5 6 -2 51 51 102").unwrap();
    assert_eq!(loaded.value.vertex_colors(), [Color::rgb(255, 51, 0), Color::rgb(51, 51, 102)]);
    assert_holds(&loaded.warnings[0], &["the header has more words"]);
    let refusal = |text| read(text).unwrap_err().to_string();
    assert_holds(&refusal("Point ID X Y Z I\n0 1 2 3 9"), &["line 2", "6 words", "5 values"]);
    assert_holds(&refusal("x,y,z\n1,2,3\n\"1,004.5\",5,6"), &["line 3", "1,004.5"]);
}
