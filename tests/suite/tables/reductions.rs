//! Grids against plain loops in f64.

use rastrum::{Backend, Color, Columns, Grid, OpenOptions, Reduce, Renderer, line_pixels};

use super::{bits, cpu, open};
use crate::random::Random;
use crate::sandbox::{Sandbox, assert_holds};

const SIDE: usize = 16;

/// Pixel (x, y) from the bottom left holds the numbers from x and y up to the next whole ones.
fn whole(columns: Columns<'_>, renderer: &Renderer) -> Grid {
    let range = [0.0, SIDE as f64];
    renderer.aggregate(&columns.x_range(range).y_range(range), [SIDE as u32; 2]).unwrap()
}

fn place([x, y]: [i32; 2]) -> usize {
    (SIDE - 1 - y as usize) * SIDE + x as usize
}

fn column(random: &mut Random, rows: usize, [low, high]: [f64; 2]) -> Vec<f64> {
    (0..rows).map(|_| random.between(low, high)).collect()
}

#[test]
fn each_reduction_is_that_of_a_plain_loop() {
    for (seed, range) in
        (0..).zip([[-1.0, 1.0], [1e9, 1e9 + 1e-3], [-1e-300, 0.0], [0.0, 1e305], [7.0; 2]])
    {
        let mut random = Random(seed);
        let ends = [(); 4].map(|()| column(&mut random, 700, [0.0, 15.99]));
        let mut values = column(&mut random, 700, range);
        (values[3], values[40]) = (f64::NAN, f64::INFINITY);
        for (marks, last) in
            [(Columns::points(&ends[0], &ends[1]), 0), (Columns::segments(ends.each_ref()), 2)]
        {
            let mut hits = vec![Vec::new(); SIDE * SIDE];
            for row in (0..700).filter(|&row| values[row].is_finite()) {
                let [from, to] =
                    [0, last].map(|end| [ends[end][row] as i32, 15 - ends[end + 1][row] as i32]);
                line_pixels(from, to).for_each(|[x, y]| hits[place([x, 15 - y])].push(values[row]));
            }
            let cases =
                Reduce::ALL.iter().flat_map(|&it| [(it, Backend::Cpu), (it, Backend::Reference)]);
            for (reduce, backend) in cases {
                let grid =
                    whole(marks.clone().value(&values, reduce), &Renderer::new(backend).unwrap());
                assert_eq!(grid.warnings(), ["skipped 2 rows with a missing value"]);
                for (found, own) in grid.values().values.into_iter().zip(&hits) {
                    // Taking the low end off keeps the loop's own rounding small.
                    let (count, above) =
                        (own.len() as f64, own.iter().map(|it| it - range[0]).sum::<f64>());
                    let bound = 1e-12 * (range[1] - range[0]) + f64::EPSILON * range[0].abs();
                    let (expected, bound) = match reduce {
                        Reduce::Count => (count, 0.0),
                        Reduce::Sum => (above + count * range[0], count * bound),
                        Reduce::Mean => (above / count + range[0], bound),
                        Reduce::Min => (own.iter().copied().fold(f64::NAN, f64::min), 0.0),
                        _ => (own.iter().copied().fold(f64::NAN, f64::max), 0.0),
                    };
                    let is_right = if own.is_empty() {
                        found.is_nan()
                    } else {
                        (found - expected).abs() <= bound
                    };
                    assert!(is_right, "{reduce} in {range:?}: {found} for {expected}");
                }
            }
        }
    }
}

#[test]
fn a_pixel_counts_any_number_of_points() {
    let (zeros, codes) =
        (vec![0u8; 700_001], Vec::from_iter((0..700_001).map(|row| u8::from(row % 7 == 0))));
    let counts = whole(Columns::points(&zeros, &zeros).by(&codes, ["a", "b"]), &cpu()).counts();
    assert_eq!(counts.values[2 * place([0, 0])..][..3], [600_000, 100_001, 0]);
}

#[test]
fn sums_of_whole_numbers_are_exact() {
    let (zeros, values) = (vec![0u8; 4], vec![-3i64, 1 << 40, 0, 5]);
    let grid = whole(Columns::points(&zeros, &zeros).value(&values, Reduce::Sum), &cpu());
    assert_eq!(grid.values().values[place([0, 0])], ((1i64 << 40) + 2) as f64);
}

#[test]
fn neither_the_order_of_rows_nor_the_threads_change_a_bit() {
    let mut random = Random(5);
    let mut rows =
        Vec::from_iter((0..20_000).map(|_| [(); 4].map(|()| random.between(0.0, 5.5).powi(2))));
    let mut outcomes = [1, 2, 7].into_iter().map(|threads| {
        (1..rows.len()).for_each(|last| rows.swap(last, random.between(0.0, last as f64) as usize));
        let [x, y, values, codes] =
            [0, 1, 2, 3].map(|at| Vec::from_iter(rows.iter().map(|row| row[at])));
        let (codes, points) =
            (Vec::from_iter(codes.iter().map(|&it| it as u8)), Columns::points(&x, &y));
        let all = [
            points.clone().value(&values, Reduce::Sum),
            points.by(&codes, (0..31).map(|it| it.to_string())),
        ];
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let grids =
            all.map(|columns| pool.install(|| cpu().aggregate(&columns, [20, 20]).unwrap()));
        grids.map(|grid| (bits(&grid), grid.shade(&OpenOptions::default()).unwrap()))
    });
    let first = outcomes.next().unwrap();
    assert!(outcomes.all(|other| other == first));
}

#[test]
fn columns_of_any_type_give_one_grid() {
    let (x, y) = (vec![1u8, 5, 9, 9], vec![2i16, 2, 14, 14]);
    let floats = |all: &[i16]| Vec::from_iter(all.iter().map(|&it| f64::from(it)));
    let expected = bits(&whole(Columns::points(&floats(&[1, 5, 9, 9]), &floats(&y)), &cpu()));
    assert!(
        bits(&whole(Columns::points(&x, &y), &cpu())) == expected
            && expected.0[place([9, 14])] == 2
    );
    assert!(
        bits(&whole(Columns::points(&[1f32, 5., 9., 9.][..], &[2u64, 2, 14, 14][..]), &cpu()))
            == expected
    );
    let error = cpu().aggregate(&Columns::points(&x, &y[1..]), [4, 4]).unwrap_err();
    assert_eq!(error.to_string(), "one column has 4 rows, and another 3");
}

#[test]
fn categories_are_in_the_order_of_their_names_and_mix_by_their_counts() {
    let text = b"x,y,k\n0,0,pear\n0,0,NA\n0,0,pear\n0,0,\"pear\"\n1,0, fig \n1,0,\n";
    let loaded = open(text, [2, 1], |it| {
        (it.table.by, it.palette) = (Some("K".into()), "#c80000,lime,#0000c8".parse().ok());
    })
    .unwrap();
    assert_eq!(loaded.warnings, ["table: skipped 1 row with a missing value, at line 7"]);
    let grid = cpu().grid(&loaded.value).unwrap();
    assert_eq!(grid.categories(), ["NA", "fig", "pear"]);
    assert_eq!((grid.counts().channels, grid.counts().values), (Some(3), vec![1, 0, 3, 0, 1, 0]));
    assert_eq!(rastrum::render(&loaded.value).unwrap().pixels()[0], Color::rgb(50, 0, 150));

    let numbered =
        open(b"x,y,k\n0,0,10\n0,0,9\n0,0,-1\n", [2, 1], |it| it.table.by = Some("k".into()));
    assert_eq!(cpu().grid(&numbered.unwrap().value).unwrap().categories(), ["-1", "9", "10"]);
}

#[test]
fn the_rarest_categories_share_a_colour() {
    // Category n is alone in column n, and the even ones are twice as common.
    let rows = (0..30).flat_map(|n| (0..2 - n % 2).map(move |_| format!("{n},0,c{n:02}\n")));
    let text = String::from_iter(["x,y,k\n".into()].into_iter().chain(rows));
    let scene = open(text.as_bytes(), [30, 1], |it| {
        (it.table.by, it.background) = (Some("k".into()), Some(Color::TRANSPARENT))
    });
    let (scene, mut options) = (scene.unwrap().value, OpenOptions::default());
    let (image, grid) = (rastrum::render(&scene).unwrap(), cpu().grid(&scene).unwrap());
    let colors = Vec::from_iter(image.pixels().iter().map(|it| [it.r, it.g, it.b]));
    assert_eq!(std::collections::BTreeSet::from_iter(&colors).len(), 20);
    assert_eq!(
        Vec::from_iter((0..30).filter(|&n| colors[n] == colors[29])),
        Vec::from_iter((9..30).step_by(2))
    );
    options.background = Some(Color::TRANSPARENT);
    assert!(grid.categories().len() == 30 && grid.shade(&options).unwrap() == image);
}

#[test]
fn each_series_and_each_y_is_a_polyline_of_its_own() {
    let sandbox = Sandbox::with(&[
        ("mixed.csv", b"t,v,id\n0,0,a\n0,4,b\n4,0,a\n4,4,b\n"),
        ("first.csv", b"t,v,id\n0,4,b\n0,0,a\n"),
        ("second.csv", b"id,t,v\na,4,0\nb,4,4\n"),
        ("wide.csv", b"a,b,t\n0,4,0\n0,4,4\n"),
    ]);
    let counts = |line: &str| {
        sandbox.run(&format!("render {line} --size 5 --counts c.npy -o a.png"), 0);
        let bytes = sandbox.read("c.npy");
        assert_holds(&String::from_utf8_lossy(&bytes[..128]), &["(5, 5)"]);
        Vec::from_iter(bytes[128..].chunks(4).map(|count| count[0]))
    };
    let expected = [[1; 5], [0; 5], [0; 5], [0; 5], [1; 5]].concat();
    for line in
        ["mixed.csv --series id", "first.csv second.csv --series id", "wide.csv --y a --y b"]
    {
        assert_eq!(counts(line), expected, "{line}");
    }
    assert_ne!(sandbox.image("a.png").get_pixel(2, 0), sandbox.image("a.png").get_pixel(2, 4));
}

#[test]
fn a_polylines_pixels_take_the_value_of_the_row_that_they_lead_from() {
    let (x, y, values) = (vec![0, 3, 5, 9], vec![0; 4], vec![1.0, 2.0, 3.0, f64::NAN]);
    let grid = whole(Columns::polyline(&x, &y).value(&values, Reduce::Sum), &cpu());
    let row = &grid.values().values[place([0, 0])..];
    assert!(row[..6] == [1.0, 1.0, 1.0, 2.0, 2.0, 3.0] && row[6].is_nan());
}

#[test]
fn arrays_have_their_shapes_and_mistakes_their_causes() {
    let sandbox = Sandbox::with(&[("a.csv", b"x,y,v,k\n0,0,1.5,a\n0,0,2,b\n1,1,NA,a\n1,0,4,a\n")]);
    let said = sandbox.run("render a.csv --value v --size 3x1 --save-values v.npy -o a.png", 0);
    assert_holds(&said, &["skipped 1 row with a missing value, at line 4"]);
    let bytes = sandbox.read("v.npy");
    assert_holds(&String::from_utf8_lossy(&bytes[..128]), &["<f8", "(1, 3)"]);
    let values =
        Vec::from_iter(bytes[128..].as_chunks().0.iter().map(|&it| f64::from_le_bytes(it)));
    assert!(values[0] == 1.75 && values[1].is_nan() && values[2] == 4.0);
    sandbox.run("render a.csv --by k --size 3x4 --region 1,1,2,3 --counts c.npy -o a.png", 0);
    assert_holds(&String::from_utf8_lossy(&sandbox.read("c.npy")[..128]), &["(3, 2, 2)"]);
    for (flags, cause) in [
        ("--value k", "line 2: `a` in column `k` is not a number"),
        ("--value w", "unknown column `w`"),
        ("--reduce sum", "the sum needs a column"),
        ("--value v --by k", "either a `value` or counts `by` category"),
        ("--series k --as points", "`series` parts a polyline"),
    ] {
        assert_holds(&sandbox.run(&format!("render a.csv {flags} -o a.png"), 2), &["a.csv", cause]);
    }
}
