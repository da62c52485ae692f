//! The turtle, and Logo programs.

use std::path::Path;

use rastrum::{Color, Image, Limit, Loaded, LogoOptions, Place, Result, Scene, Turtle};

use crate::damage::mutations;
use crate::support::{draw, lit, rastrum};

fn options() -> LogoOptions {
    let mut options = LogoOptions::default();
    options.size = [100, 80];
    options.limits =
        options.limits.with(Limit::LogoSteps, 2_000_000).with(Limit::LogoSegments, 20_000);
    options
}

fn try_run(program: &str) -> Result<Loaded<Scene>> {
    Scene::read_logo(program.as_bytes(), "program", &options())
}

fn run(program: &str) -> Loaded<Scene> {
    try_run(program).unwrap_or_else(|error| panic!("{program}: {error}"))
}

fn printed(program: &str) -> String {
    let warnings = run(program).warnings;
    let lines = warnings.iter().filter_map(|warning| Some(warning.split_once("printed: ")?.1));
    lines.collect::<Vec<_>>().join(", ")
}

/// The first and last lit columns, and rows.
fn extent(scene: &Scene) -> [[i32; 2]; 2] {
    let pixels = lit(scene);
    [0, 1].map(|axis| {
        let values = || pixels.iter().map(|pixel| pixel[axis]);
        [values().min().unwrap(), values().max().unwrap()]
    })
}

#[test]
fn the_turtle_goes_where_it_is_told() {
    let mut turtle = Turtle::new();
    turtle.pen_up().move_to([1.0, 1.0]).pen_down().forward(2.0).turn(90.0).forward(1.0);
    turtle
        .pen_up()
        .turn_to(180.0)
        .back(2.0)
        .pen_down()
        .color(Color::rgb(255, 0, 0))
        .turn(-90.0)
        .forward(1.0);
    assert_eq!((turtle.position(), turtle.heading()), ([5.0, 3.0], 90.0));
    let mut scene = Scene::new(8, 8);
    scene.add(turtle.to_shape());
    assert_eq!(lit(&scene), [[1, 1], [2, 1], [3, 1], [3, 2], [5, 2], [5, 3]]);
    let colors = [[3, 2], [5, 2]].map(|[x, y]| draw(&scene).get_pixel(x, y).unwrap());
    assert_eq!(colors, [Color::BLACK, Color::rgb(255, 0, 0)]);
}

#[test]
fn programs_compute_what_berkeley_logo_does() {
    for (program, expected) in [
        ("fd 10 rt 90 fd 5 print pos print heading", "5 10, 90"),
        (
            "SETXY 3 -4 Seth 270 BK 2 turn 90 print pos print heading home print pos",
            "5 -4, 180, 0 0",
        ),
        ("print 1 + 2 * 3 - 8 / 4 print (1 + 2) * -3 print -2^2 print 1e-2*100", "5, -9, -4, 1"),
        ("make \"a 5 print :a-1 print :A - 1 (print :a -1) print 7-:a", "4, 4, 5 -1, 2"),
        ("print sqrt 9 + 16 print (sqrt 9) + 16 print (sum 1 2 3) print cos 60", "5, 19, 6, 0.5"),
        ("repeat 2 [repeat 2 [print repcount-1] print repcount]", "0, 1, 1, 0, 1, 2"),
        ("for [i 1 3] [print :i] for [i 2 1] [print :i]", "1, 2, 3, 2, 1"),
        ("for [i 0 0.3 0.1] [print :i] for [i 1 0 1] [print :i]", "0, 0.1, 0.2, 0.3"),
        ("make \"i 9 for [i 1 1] [] while [:i < 11] [make \"i :i + 1] print :i", "11"),
        ("if 1 < 2 [print 1] ifelse and 1 = 1 2 <= 1 [print 2] [print 3]", "1, 3"),
        ("to fact :n\nif :n = 0 [output 1]\nop :n * fact :n-1\nend\nprint fact 10", "3628800"),
        ("to f :n output ifelse :n < 2 [:n] [(f :n-1) + f :n-2] end print f 10", "55"),
        ("to a-b :x c end to c print :x end make \"x 1 a-b 2 c", "2, 1"),
        ("to add a b\nop :a + :b\nend\nprint add 1 2", "3"),
        ("to f localmake \"x 2 end make \"x 1 f print :x", "1"),
        (
            "to f forever [print repcount if repcount = 2 [stop]] end repeat 1 [f print repcount]",
            "1, 2, 1",
        ),
        ("first-one\nto first-one\nprint 1 second\nto second\nprint 2", "1, 2"),
        ("to f print 1 end to g f end g to f print 2 end g", "1, 2"),
        ("#!/usr/bin/logo\nprint ~\n 1 ; print 2 [\nprint “a", "1, a"),
        (
            "print [a [b -1] c+d] print item 2 bf [x y z] print word \"|a b| 1",
            "a [b -1] c+d, z, a b1",
        ),
        ("to down :n if :n = 0 [op 0] op 1 + down :n-1 end print down 50000", "50000"),
        (
            "print arctan 1 print (arctan -1 1) print (arctan 0 -2) print (arctan -1 0)",
            "45, 135, -90, 180",
        ),
        ("to f print 1 bye end repeat 2 [f] print 2", "1"),
        ("run [print 1] print run [2 * 3] run (list \"print 1/3 \"* 3e12)", "1, 6, 1000000000000"),
        ("make \"a [make \"new (sum 1 2 -4)] run :a run [print :new] run \"home", "-1"),
        ("to f :a run :a print 1 end f [stop] f [print [a |b c|]]", "a b c, 1"),
        ("to f :a run :a end print 1 + f [repeat 2 [run se \"op 5]]", "6"),
        ("make \"a [print repcount make \"a []] repeat 2 :a if 1 = 1 [print :a]", "1, 2, "),
        ("make \"a [print :i] for [i 1 5 3] :a ifelse 1 = 2 :a (list \"print 7)", "1, 4, 7"),
        (
            "foreach [5 6] [print ?*#] foreach \"ab [(print ? ?rest)] foreach [] [print 1]",
            "5, 12, a b, b ",
        ),
        ("(foreach [1 2] [30 40] [print ?1 + (? 2)])", "31, 42"),
        ("make \"x 9 foreach [1 2] [[x] foreach [5] [print :x + ?]] print :x", "6, 7, 9"),
        ("to f :a :b print :a - :b end foreach [1] \"print (foreach [5] [2] \"f)", "1, 3"),
        (
            "make \"t [[x] repeat 1 [print :x * ?]] repeat 1 [foreach [2 3] :t print repcount]",
            "4, 9, 1",
        ),
        ("to f foreach [1 2 3] [if ? = 2 [op ?]] end foreach [7] [print f + ?]", "9"),
        ("to fill print 1 end to run :a print :a end fill run 2", "1, 2"),
    ] {
        assert_eq!(printed(program), expected, "{program}");
    }
}

#[test]
fn random_follows_its_seed() {
    let program = "repeat 60 [print random 3]";
    let numbers = printed(program);
    assert_eq!(
        numbers.split(", ").collect::<std::collections::BTreeSet<_>>(),
        ["0", "1", "2"].into()
    );
    assert_eq!(printed(&format!("make \"a random 5 rerandom {program}")), numbers);
    assert_ne!(printed(&format!("(rerandom 7) {program}")), numbers);
}

#[test]
fn the_picture_fits_the_drawing() {
    for side in ["1e-6", "100", "1e9"] {
        let square = run(&format!("pu setxy 3*{side} 0 pd repeat 4 [fd {side} rt 90]")).value;
        assert_eq!(extent(&square), [[14, 85], [4, 75]], "{side}");
    }
    // North is up, and an arc runs clockwise from the heading.
    let quarter = lit(&run("arc 90 50").value);
    assert!(
        quarter.contains(&[14, 4]) && quarter.contains(&[85, 75]) && !quarter.contains(&[14, 75])
    );
    for program in ["rt 90 fd 100 label \"label", "setpensize 30 fd 1 rt 90 fd 1", "fd 0"] {
        let [[left, right], [top, bottom]] = extent(&run(program).value);
        assert!(left >= 3 && right <= 96 && top >= 3 && bottom <= 76, "{program}");
    }
    assert_eq!(draw(&run("rt 30 fd 900 cs fd 5").value), draw(&run("fd 5").value));
    assert!(run("to box fd 1").warnings[0].contains("draws nothing; to run `box`"));
}

#[test]
fn colours_have_numbers_names_and_parts() {
    for color in ["4", "\"RED", "[100 0 0]", "[255 0 0]", "\"#f00", "(list 50 * 2 0 0)"] {
        let image = draw(&run(&format!("setpc {color} fd 1")).value);
        assert!(image.pixels().contains(&Color::rgb(255, 0, 0)), "{color}");
    }
    let night = draw(&run("setbg 0 fd 1").value);
    assert!(night.pixels()[0] == Color::BLACK && night.pixels().contains(&Color::WHITE));
}

#[test]
fn filled_paints_inside_the_path_and_outlines_it() {
    const RED: Color = Color::rgb(255, 0, 0);
    let at = |program: &str, [x, y]: [u32; 2]| draw(&run(program).value).get_pixel(x, y).unwrap();
    // The path closes itself, with the pen up too, and also where its procedure stops.
    for program in [
        "filled \"red [fd 9 rt 90 fd 9]",
        "pu filled 4 [fd 9 rt 90 fd 9]",
        "to f filled 4 [fd 9 rt 90 fd 9 stop] end f filled 1 []",
        "filled 4 [fd 9 rt 90 fd 9 bye]",
    ] {
        let colors = [[30, 20], [70, 60], [14, 40], [49, 40]].map(|pixel| at(program, pixel));
        assert_eq!(colors, [RED, Color::WHITE, Color::BLACK, Color::BLACK], "{program}");
    }
    assert_eq!(at("filled 4 [repeat 5 [fd 9 rt 144]]", [48, 40]), Color::WHITE);
    assert_eq!(at("filled 4 [arc 360 9]", [50, 40]), RED);
}

#[test]
fn erasing_draws_in_the_colour_that_the_background_ends_up_with() {
    let program = "setpc 4 fd 9 pu pe bk 3 ppt pu bk 3 pd bk 3 setbg 6";
    let rows: Vec<i32> = lit(&run(program).value).iter().map(|pixel| pixel[1]).collect();
    assert_eq!(rows, Vec::from_iter(29..=75));
    let mut clear = options();
    clear.background = Some(Color::TRANSPARENT);
    let warnings = Scene::read_logo(program.as_bytes(), "program", &clear).unwrap().warnings;
    assert!(warnings[0].contains("cannot erase"));
}

#[test]
fn a_label_runs_along_the_heading_and_fits_the_picture() {
    for (heading, axis, forward) in [(0, 1, -1), (90, 0, 1), (180, 1, 1), (270, 0, -1)] {
        let scene = run(&format!("seth {heading} label \"HH...")).value;
        let (pixels, extent) = (lit(&scene), extent(&scene));
        let ([first, last], [low, high]) = (extent[axis], extent[1 - axis]);
        assert!(last - first > 2 * (high - low), "{heading}: {extent:?}");
        assert!((first + last - [100, 80][axis]).abs() < 4, "{heading}: {extent:?}");
        // The letters have more ink than the dots that follow them.
        let lean: i32 = pixels.iter().map(|pixel| 2 * pixel[axis] - first - last).sum();
        assert_eq!(lean.signum(), -forward, "{heading}");
    }
}

#[test]
fn errors_name_their_line_column_and_cause() {
    for (marked, cause) in [
        ("▶", "empty"),
        ("fd 1\n  ▶forwad 10", "did you mean `forward`?"),
        ("▶fd\nrt 90", "`fd` needs an input before `rt`"),
        ("repeat 4 ▶[fd 10", "never closed"),
        ("fd 10 ▶]", "closes nothing"),
        ("fd 10 ▶20", "no command takes it"),
        ("fd (10 ▶-1)", "to subtract, put a space"),
        ("▶arc 90 1e308", "a radius"),
        ("fd ▶:size", "`:size` has no value"),
        ("to f :size fd ▶size end", "its value is `:size`"),
        ("to f ▶:side-length end", "hyphen"),
        ("▶fd \"far", "expected a number, found `far`"),
        ("fd 1 ▶/ 0", "the quotient of 1 and 0 is undefined"),
        ("▶if 1 [fd 1]", "true or false"),
        ("▶setpc \"reed", "a colour"),
        ("to f\n▶end\nfd f", "without the `output` that line 3 needs"),
        ("▶for [i 1 2 0] []", "never ends"),
        ("to f\nfd 0 + ▶f\nend\nf", "`logo-calls` of 100000"),
        ("forever [rt 1 ▶fd 1]", "`logo-segments` of 20000"),
        ("fd 1 ▶fill", "use `filled"),
        ("▶px", "`px` reads the canvas"),
        ("filled 1 [▶filled 2 []]", "inside another"),
        ("make \"a [forwad 1] ▶run :a", "did you mean `forward`?"),
        ("make \"a [fd ▶(1] run :a", "never closed"),
        ("make \"a \"|fd (1| ▶run :a", "never closed"),
        ("▶repeat 4 fd 1", "square brackets"),
        ("fd ▶?", "only while `foreach` runs"),
        ("foreach [1] [fd ▶?2]", "no list 2"),
        ("(▶foreach [1] [1 2] [])", "1 members"),
        ("make \"a [run :a] ▶run :a", "`logo-steps`"),
        ("pu filled 1 [forever [▶fd 1]]", "`logo-segments`"),
        ("▶forever []", "`logo-steps` of 2000000"),
        ("make \"a [] forever [make \"a (▶list :a)]", "`nesting` of 200"),
    ] {
        let (before, after) = marked.split_once('▶').unwrap();
        let error = try_run(&[before, after].concat()).unwrap_err();
        let (line, column) =
            (before.split('\n').count(), before.rsplit('\n').next().unwrap().len() + 1);
        assert_eq!(error.place(), Some(&Place::LineColumn(line as u64, column as u64)), "{error}");
        assert!(error.cause().contains(cause), "{error}");
    }
    let error = try_run("make \"a \"x forever [make \"a word :a :a]").unwrap_err();
    assert!(error.cause().contains("steps"), "{error}");
    for (open, close) in [("(", ")"), ("[", "]"), ("- ", ""), ("sum 1 ", ""), ("2^", "")] {
        let error =
            try_run(&format!("fd {}1{}", open.repeat(9_999), close.repeat(9_999))).unwrap_err();
        assert!(error.cause().contains("nested too deeply"), "{error}");
    }
}

#[test]
fn every_example_draws_and_no_damage_to_one_panics() {
    let mut quick = options();
    quick.limits = quick.limits.with(Limit::LogoSteps, 5_000);
    let words = [
        "[",
        "]",
        "(",
        ")",
        "-",
        " :x ",
        "\"",
        "|",
        " to ",
        " end ",
        " op ",
        " 1e300 ",
        " [] ",
        "é",
        " run ",
        " foreach ",
        " ? ",
        " filled ",
    ];
    let (mut ran, mut refused) = (0, 0);
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/logo").read_dir().unwrap() {
        let program = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        let loaded = run(&program);
        assert!(loaded.warnings.is_empty() && lit(&loaded.value).len() > 200, "{program}");
        for damaged in mutations(&program, &words).take(300) {
            match Scene::read_logo(damaged.as_bytes(), "damaged", &quick) {
                Ok(_) => ran += 1,
                Err(error) => refused += usize::from(error.place().is_some()),
            }
        }
    }
    assert!(ran > 100 && refused > 100 && ran + refused == 8 * 300, "{ran} and {refused}");
}

#[test]
fn the_command_line_knows_a_program_by_its_first_word_and_fits_it() {
    let folder = tempfile::tempdir().unwrap();
    let program = "\u{feff}; A square\r\nREPEAT 4 [FD 500 RT 90]\r\n";
    let utf16: Vec<u8> = program.encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(folder.path().join("square.txt"), utf16).unwrap();
    let arguments = ["render", "square.txt", "--size", "100x80", "-o", "square.png"];
    assert!(rastrum(folder.path(), &arguments).status.success());
    assert_eq!(Image::open(folder.path().join("square.png")).unwrap(), draw(&run(program).value));
    for program in ["filled 4 [arc 90 9]", "foreach [1] [fd ?]", "run [fd 1]"] {
        std::fs::write(folder.path().join("square.txt"), program).unwrap();
        assert!(rastrum(folder.path(), &arguments).status.success(), "{program}");
    }
    std::fs::write(folder.path().join("square.txt"), "run time\n1 2.5\n2 3.5\n").unwrap();
    assert!(rastrum(folder.path(), &arguments).status.success());
}
