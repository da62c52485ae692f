//! Plots, from the library, scene files and the command line.

use rastrum::{Color, Coordinates, Image, Plot, Scene, Shape, Ticks};

use crate::damage::mutations;
use crate::support::{draw, rastrum};

const RED: Color = Color::rgb(255, 0, 0);

fn red_plot(formula: &str) -> Plot {
    let mut plot = Plot::new([formula]);
    plot.colors = vec![RED];
    plot
}

fn picture(plot: &Plot, coordinates: Coordinates) -> Image {
    let mut scene = Scene::new(300, 200);
    scene.coordinates = coordinates;
    draw(scene.add(Shape::plot(plot.clone()).unwrap()))
}

/// The red pixels below the legend, and the corners of the box round them.
fn curve(image: &Image) -> (Vec<[f64; 2]>, [[f64; 2]; 2]) {
    let pixels = (24..image.height()).flat_map(|y| (0..image.width()).map(move |x| [x, y]));
    let red = pixels.filter(|&[x, y]| image.get_pixel(x, y) == Some(RED));
    let red: Vec<_> = red.map(|pixel| pixel.map(f64::from)).collect();
    let corners = [f64::min, f64::max]
        .map(|pick| [0, 1].map(|axis| red.iter().map(|pixel| pixel[axis]).reduce(pick).unwrap()));
    (red, corners)
}

#[test]
fn a_curve_is_upright_and_true_in_any_coordinates() {
    let mut plot = red_plot("-x^2");
    (plot.x_range, plot.y_range) = (Some([0.0, 1.0]), Some([-1.0, 0.0]));
    let window = Coordinates::Window { x: [5.0, 6.0], y: [-100.0, 300.0] };
    for coordinates in [Coordinates::TopLeft, Coordinates::BottomLeft, window] {
        let (pixels, [low, high]) = curve(&picture(&plot, coordinates));
        assert!(high[0] - low[0] > 200.0 && high[1] - low[1] > 120.0);
        for [x, y] in pixels {
            let (across, down) =
                ((x - low[0]) / (high[0] - low[0]), (y - low[1]) / (high[1] - low[1]));
            assert!((down - across * across).abs() < 0.025, "{coordinates:?}: {x}, {y}");
        }
    }
}

#[test]
fn a_parametric_circle_is_round() {
    let (_, [low, high]) = curve(&picture(&red_plot("3 + cos(t), sin(t)"), Coordinates::TopLeft));
    assert!(high[0] - low[0] > 100.0 && ((high[0] - low[0]) - (high[1] - low[1])).abs() <= 1.0);
}

#[test]
fn a_polar_curve_is_its_parametric_twin() {
    let traced = |formula| curve(&picture(&red_plot(formula), Coordinates::TopLeft)).0;
    assert_eq!(traced("r = 1 + cos(theta)"), traced("(1+cos(t))*cos(t), (1+cos(t))*sin(t)"));
}

#[test]
fn an_upright_line_stands_at_its_x_and_spans_the_frame() {
    let corners = |plot: &Plot| curve(&picture(plot, Coordinates::TopLeft)).1;
    let framed = |formula| {
        let mut plot = red_plot(formula);
        (plot.x_range, plot.y_range) = (Some([0.0, 4.0]), Some([100.0, 104.0]));
        corners(&plot)
    };
    let ([low, high], [left, right]) = (framed("x = 3"), framed("x + 100"));
    let share = (low[0].midpoint(high[0]) - left[0]) / (right[0] - left[0]);
    assert!(high[0] - low[0] <= 2.0 && (share - 0.75).abs() < 0.01, "{low:?} {high:?}");
    assert!((low[1] - left[1]).abs() <= 1.0 && (high[1] - right[1]).abs() <= 1.0);
    // The usual range grows to hold a line beyond it.
    let [low, high] = corners(&red_plot("x = 50"));
    assert!(low[0] > 240.0 && high[1] - low[1] > 120.0);
}

#[test]
fn labels_lie_along_their_axes_in_any_coordinates() {
    let window = Coordinates::Window { x: [5.0, 6.0], y: [-100.0, 300.0] };
    for coordinates in [Coordinates::TopLeft, Coordinates::BottomLeft, window] {
        for axis in 0..2 {
            let [blank, labelled] = [" ", "HHHH_____"].map(|label| {
                let mut plot = red_plot("x");
                *[&mut plot.x_label, &mut plot.y_label][axis] = Some(label.into());
                picture(&plot, coordinates)
            });
            let pixels = (0..200).flat_map(|y| (0..300).map(move |x| [x, y]));
            let ink = pixels.filter(|&[x, y]| blank.get_pixel(x, y) != labelled.get_pixel(x, y));
            // As the reader sees them: along the text, and in from the picture's edge.
            let ink: Vec<_> = ink.map(|[x, y]| [[x, 200 - y], [200 - y, x]][axis]).collect();
            let [first, last] =
                [u32::min, u32::max].map(|end| ink.iter().map(|at| at[0]).reduce(end).unwrap());
            assert!(last - first > 30 && ink.iter().all(|at| at[1] < 26), "{coordinates:?} {axis}");
            let in_first_half = ink.iter().filter(|at| at[0] < first.midpoint(last)).count();
            assert!(2 * in_first_half > ink.len(), "the letters come first");
        }
    }
}

#[test]
fn ticks_in_pi_fall_on_the_zeros_of_the_sine() {
    let mut plot = red_plot("sin x");
    (plot.x_range, plot.y_range, plot.ticks) = (Some([0.5, 13.0]), Some([0.0, 3.0]), Ticks::Pi);
    let image = picture(&plot, Coordinates::TopLeft);
    let (pixels, [_, high]) = curve(&image);
    let is_ruled = |x: f64| image.get_pixel(x as u32, 45) != Some(Color::WHITE);
    let zeros: Vec<_> = pixels.iter().filter(|pixel| pixel[1] == high[1]).collect();
    assert!(zeros.len() >= 4);
    assert!(zeros.iter().all(|pixel| (-2..=2).any(|step| is_ruled(pixel[0] + f64::from(step)))));
}

#[test]
fn the_scene_file_and_the_command_line_draw_the_librarys_plot() {
    let mut plot = Plot::new(["-x^2", "-cos(t), sin(t)"]);
    (plot.x_range, plot.y_range, plot.t_range) =
        (Some([-2.0, 2.0]), Some([-3.0, 1.0]), [0.0, std::f64::consts::PI]);
    (plot.title, plot.colors, plot.width) = (Some("Two".into()), vec![RED, Color::BLACK], 3.0);
    (plot.x_label, plot.y_label, plot.ticks) = (Some("in".into()), Some("out".into()), Ticks::Pi);
    let expected = picture(&plot, Coordinates::TopLeft);

    let text = "size = [300, 200]\n[[shapes]]\ntype = 'plot'\nformulas = ['-x^2', '-cos(t), sin(t)']\n\
        x_range = [-2, 2]\ny_range = [-3, 1]\nt_range = [0, 3.141592653589793]\ntitle = 'Two'\n\
        colors = ['red', 'black']\nwidth = 3\nx_label = 'in'\ny_label = 'out'\nticks = 'pi'\n\
        viewport = [[300, 0], [0, 200]]";
    assert_eq!(draw(&Scene::read(text.as_bytes(), "scene").unwrap().value), expected);

    let folder = tempfile::tempdir().unwrap();
    let command = "plot -x^2 -cos(t),\tsin(t) --x-range -2,2 --y-range -3,1 --t-range 0,pi --title Two \
        --color red --color black --width 3 --x-label in --y-label out --ticks pi \
        --size 300x200 --aa 1 -o plot.png";
    assert!(rastrum(folder.path(), &command.split(' ').collect::<Vec<_>>()).status.success());
    assert_eq!(Image::open(folder.path().join("plot.png")).unwrap(), expected);
}

#[test]
fn what_cannot_be_plotted_is_refused() {
    let refusal = |keys: &str| {
        let text = format!("[[shapes]]\ntype = 'plot'\n{keys}");
        let scene = Scene::read(text.as_bytes(), "scene");
        scene.and_then(|scene| rastrum::render(&scene.value)).unwrap_err().to_string()
    };
    assert!(refusal("formulas = []").contains("needs a formula"));
    assert!(refusal("formulas = ['x +']").contains("`x +` at column 4"));
    assert!(refusal("formulas = ['sqrt(-1 - x^2)']").contains("has no value"));
    assert!(refusal("formulas = ['x']\ny_range = [2, 2]").contains("y range"));
    assert!(refusal("formulas = ['x']\nviewport = [[0, 0], [9, 900]]").contains("not 9x900"));
}

#[test]
fn no_damage_to_a_formula_panics_or_makes_a_plot_that_cannot_be_drawn() {
    let words = [
        "(", ")", "-", "^", ",", "/0", "e", "1e140", "1e-300", "t", "²", "é", "tan(x)", "|",
        "sin ", "=", "⁻", "log_",
    ];
    let (mut drawn, mut refused) = (0, 0);
    for formula in ["y = exp(-abs(x)) * 20 / (x - 1.5)^2", "(10 / t, max(t, 2e1) + 3)"] {
        for damaged in mutations(formula, &words).take(200) {
            let mut scene = Scene::new(64, 48);
            match Shape::plot(Plot::new([damaged])) {
                Ok(shape) => {
                    drawn += usize::from(
                        draw(scene.add(shape)).pixels().iter().any(|&pixel| pixel != Color::WHITE),
                    )
                }
                Err(_) => refused += 1,
            }
        }
    }
    assert!(drawn > 20 && refused > 20 && drawn + refused == 400, "{drawn} and {refused}");
}
