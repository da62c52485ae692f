//! The line algorithms themselves. They do their arithmetic through a [`Tally`], so that one
//! text is traced, counted and timed.

use std::ops::{Add, Div, Mul, Sub};

use rastrum::glam::{DVec2, IVec2};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Algorithm {
    /// Whole numbers, from the difference of two distances
    Bresenham,
    /// Whole numbers, from the line's equation at a midpoint
    Midpoint,
    /// Adds a fixed step in f32, and rounds
    Dda,
    /// y = mx + c for each x
    Slope,
    /// A + u(B − A) for even steps of u
    Parametric,
}

/// A pixel, and how it was found.
#[derive(Clone, Copy)]
pub struct Plotted {
    pub pixel: IVec2,
    /// The decision that chose it, or the parameter u.
    pub value: f64,
    /// The point that was rounded, or the midpoint that was tested.
    pub point: DVec2,
}

/// Counts of operations. With `COUNTS` false it compiles to nothing.
#[derive(Default)]
pub struct Tally<const COUNTS: bool> {
    /// Subtractions too.
    pub additions: usize,
    /// Divisions too.
    pub multiplications: usize,
    pub roundings: usize,
    pub comparisons: usize,
}

/// A line as Bresenham's algorithm sees it.
pub struct Octant {
    pub start: IVec2,
    pub major: usize,
    /// The extents along the major and minor axes.
    pub n: i32,
    pub m: i32,
    /// The minor axis's direction: 1 or −1.
    pub sign: i32,
}

impl Octant {
    pub fn of(a: IVec2, b: IVec2) -> Self {
        let extent = (b - a).abs();
        let major = usize::from(extent.x < extent.y);
        let (start, end) = if b[major] < a[major] { (b, a) } else { (a, b) };
        let sign = if end[1 - major] < start[1 - major] { -1 } else { 1 };
        Self { start, major, n: extent[major], m: extent[1 - major], sign }
    }

    /// The point whose coordinates are these on the major and the minor axis.
    fn point<T>(&self, along: T, across: T) -> [T; 2] {
        if self.major == 0 { [along, across] } else { [across, along] }
    }
}

impl<const COUNTS: bool> Tally<COUNTS> {
    fn add<T: Add>(&mut self, left: T, right: T) -> T::Output {
        self.additions += usize::from(COUNTS);
        left + right
    }

    fn subtract<T: Sub>(&mut self, left: T, right: T) -> T::Output {
        self.additions += usize::from(COUNTS);
        left - right
    }

    fn multiply<T: Mul>(&mut self, left: T, right: T) -> T::Output {
        self.multiplications += usize::from(COUNTS);
        left * right
    }

    fn divide<T: Div>(&mut self, left: T, right: T) -> T::Output {
        self.multiplications += usize::from(COUNTS);
        left / right
    }

    fn round(&mut self, value: impl Into<f64>) -> i32 {
        self.roundings += usize::from(COUNTS);
        (value.into() + 0.5).floor() as i32
    }

    fn test(&mut self, outcome: bool) -> bool {
        self.comparisons += usize::from(COUNTS);
        outcome
    }

    /// Plots the line. `steps` is for the parametric form, and the slope form needs a slope.
    #[inline]
    pub fn run(
        &mut self,
        algorithm: Algorithm,
        [a, b]: [IVec2; 2],
        steps: u32,
        plot: impl FnMut(Plotted),
    ) {
        match algorithm {
            Algorithm::Bresenham => self.bresenham(&Octant::of(a, b), plot),
            Algorithm::Midpoint => self.midpoint(&Octant::of(a, b), plot),
            Algorithm::Dda => self.dda(a, b - a, plot),
            Algorithm::Slope => self.slope(a, b - a, plot),
            Algorithm::Parametric => self.parametric(a.as_dvec2(), (b - a).as_dvec2(), steps, plot),
        }
    }

    fn bresenham(&mut self, line: &Octant, mut plot: impl FnMut(Plotted)) {
        let straight = self.add(line.m, line.m);
        let mut p = self.subtract(straight, line.n);
        let diagonal = self.subtract(p, line.n);
        let (mut along, mut across) = (line.start[line.major], line.start[1 - line.major]);
        plot(Plotted { pixel: line.start, value: 0.0, point: DVec2::ZERO });
        for _ in 0..line.n {
            let value = p.into();
            along = self.add(along, 1);
            if self.test(p >= 0) {
                across = self.add(across, line.sign);
                p = self.add(p, diagonal);
            } else {
                p = self.add(p, straight);
            }
            plot(Plotted { pixel: line.point(along, across).into(), value, point: DVec2::ZERO });
        }
    }

    /// With (i, j) measured from the start, the line is F(i, j) = m·i − n·j = 0, and d = 2F.
    fn midpoint(&mut self, line: &Octant, mut plot: impl FnMut(Plotted)) {
        let (per_i, per_j) = (self.add(line.m, line.m), self.add(line.n, line.n));
        let per_both = self.subtract(per_i, per_j);
        // At the first midpoint, (1, ½).
        let mut d = self.subtract(per_i, line.n);
        let (mut along, mut across) = (line.start[line.major], line.start[1 - line.major]);
        plot(Plotted { pixel: line.start, value: 0.0, point: DVec2::ZERO });
        for _ in 0..line.n {
            along = self.add(along, 1);
            let point = line.point(along.into(), f64::from(across) + f64::from(line.sign) / 2.0);
            let (value, is_short_of_midpoint) = (d.into(), self.test(d < 0));
            d = self.add(d, if is_short_of_midpoint { per_i } else { per_both });
            if !is_short_of_midpoint {
                across = self.add(across, line.sign);
            }
            plot(Plotted { pixel: line.point(along, across).into(), value, point: point.into() });
        }
    }

    fn dda(&mut self, start: IVec2, extent: IVec2, mut plot: impl FnMut(Plotted)) {
        let steps = extent.abs().max_element();
        let [dx, dy] = extent.to_array().map(|part| self.divide(part as f32, steps.max(1) as f32));
        let [mut x, mut y] = start.as_vec2().to_array();
        plot(Plotted { pixel: start, value: 0.0, point: start.as_dvec2() });
        for _ in 0..steps {
            (x, y) = (self.add(x, dx), self.add(y, dy));
            let pixel = IVec2::new(self.round(x), self.round(y));
            plot(Plotted { pixel, value: 0.0, point: DVec2::new(x.into(), y.into()) });
        }
    }

    fn slope(&mut self, start: IVec2, extent: IVec2, mut plot: impl FnMut(Plotted)) {
        let m = self.divide(f64::from(extent.y), extent.x.into());
        let rise = self.multiply(m, start.x.into());
        let (c, mut x) = (self.subtract(f64::from(start.y), rise), start.x);
        plot(Plotted { pixel: start, value: 0.0, point: start.as_dvec2() });
        for _ in 0..extent.x.abs() {
            x = self.add(x, extent.x.signum());
            let rise = self.multiply(m, x.into());
            let y = self.add(rise, c);
            plot(Plotted {
                pixel: IVec2::new(x, self.round(y)),
                value: 0.0,
                point: DVec2::new(x.into(), y),
            });
        }
    }

    fn parametric(
        &mut self,
        start: DVec2,
        extent: DVec2,
        steps: u32,
        mut plot: impl FnMut(Plotted),
    ) {
        plot(Plotted { pixel: start.as_ivec2(), value: 0.0, point: start });
        for step in 1..=steps {
            let u = self.divide(f64::from(step), steps.into());
            let point = [0, 1].map(|axis| {
                let part = self.multiply(u, extent[axis]);
                self.add(start[axis], part)
            });
            plot(Plotted {
                pixel: point.map(|value| self.round(value)).into(),
                value: u,
                point: point.into(),
            });
        }
    }
}
