//! `rastrum plot`.

use std::f64::consts::PI;
use std::path::PathBuf;

use rastrum::{Color, Plot, Result, Scene, Shape, Ticks};

use crate::flags::backend::BackendOptions;
use crate::flags::limits::LimitOptions;
use crate::flags::values;
use crate::{Status, outputs};

/// Plot functions and parametric curves
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rastrum plot \"exp(-abs(x)) * cos(2*pi*x)\" --x-range 0,4 -o plot.png
  rastrum plot \"sin x\" \"tan x\" --x-range -pi,pi --ticks pi -o plot.png
  rastrum plot \"cos(3t), sin(2t)\" -o lissajous.png")]
pub struct Arguments {
    /// A function of x, such as "sin(x)/x", a pair in t, such as "cos(t), sin(t)", "x = 3" or "r = cos(3theta)"
    #[arg(value_name = "FORMULA", required = true)]
    formulas: Vec<String>,
    /// A .png, .jpg, .webp, .bmp, .ppm or .gif, or `-`
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    format: outputs::FormatOption,
    /// The values at the left and right [default: -10,10, or fitted to parametric curves]
    #[arg(long, value_name = "A,B", value_parser = range)]
    x_range: Option<[f64; 2]>,
    /// The values at the bottom and top [default: fitted]
    #[arg(long, value_name = "A,B", value_parser = range)]
    y_range: Option<[f64; 2]>,
    /// Where parametric and polar curves start and end [default: 0,2pi]
    #[arg(long, value_name = "A,B", value_parser = range)]
    t_range: Option<[f64; 2]>,
    /// Text over the plot
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Text under the x axis
    #[arg(long, value_name = "TEXT")]
    x_label: Option<String>,
    /// Text along the y axis
    #[arg(long, value_name = "TEXT")]
    y_label: Option<String>,
    /// What the x axis is numbered in
    #[arg(long, value_name = "KIND", default_value = "decimal", value_parser = values::one_of(Ticks::ALL, Ticks::name))]
    ticks: Ticks,
    /// A curve's CSS colour. Give it again for the next curve
    #[arg(long = "color", value_name = "COLOR")]
    colors: Vec<Color>,
    /// The width of the curves [default: 2]
    #[arg(long, value_name = "PIXELS", value_parser = values::positive)]
    width: Option<f64>,
    /// The picture's size, or one number for a square
    #[arg(long, value_name = "WxH", default_value = "1024x768", value_parser = values::size)]
    size: [u32; 2],
    /// A CSS colour, or `transparent`
    #[arg(long, value_name = "COLOR", default_value = "white")]
    background: Color,
    /// N×N samples a pixel: 1, 2, 4 or 8; or `exact` coverage
    #[arg(long, value_name = "N", default_value = "4", value_parser = values::aa)]
    aa: values::Aa,
    #[command(flatten)]
    backend: BackendOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

/// Two ends, each a number or a multiple of π such as `-pi`, `2*pi` or `3pi/2`.
fn range(text: &str) -> Result<[f64; 2], String> {
    let end = |text: &str| {
        let text = text.to_lowercase().replace('π', "pi").replace(' ', "");
        let Some((factor, divisor)) = text.split_once("pi") else { return values::number(&text) };
        let factor = match factor {
            "" | "-" => values::number(&format!("{factor}1"))?,
            _ => values::number(factor.trim_end_matches('*'))?,
        };
        match divisor.strip_prefix('/') {
            Some(divisor) => Ok(factor * PI / values::positive(divisor)?),
            None if divisor.is_empty() => Ok(factor * PI),
            None => Err(format!("`{text}` is not a multiple of pi, such as 3pi/2")),
        }
    };
    let (from, to) = text.split_once(',').ok_or("expected two ends, such as 0,4 or -pi,pi")?;
    Ok([end(from)?, end(to)?])
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let mut plot = Plot::new(arguments.formulas.iter().map(|formula| formula.trim()));
    (plot.x_range, plot.y_range) = (arguments.x_range, arguments.y_range);
    plot.t_range = arguments.t_range.unwrap_or(plot.t_range);
    [plot.title, plot.x_label, plot.y_label] =
        [&arguments.title, &arguments.x_label, &arguments.y_label]
            .map(|text| text.as_deref().map(|text| text.trim().into()));
    plot.ticks = arguments.ticks;
    plot.colors.clone_from(&arguments.colors);
    plot.width = arguments.width.unwrap_or(plot.width);
    let mut scene = Scene::new(arguments.size[0], arguments.size[1]);
    scene.background = arguments.background;
    arguments.aa.apply(&mut scene);
    (scene.limits, plot.limits) = (arguments.limits.get(), arguments.limits.get());
    scene.add(Shape::plot(plot)?);
    outputs::draw(&scene, &arguments.backend, &arguments.output, arguments.format)?;
    Ok(Status::Done)
}
