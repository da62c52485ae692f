//! Colouring a grid, and the key to its colours.

use rayon::prelude::*;

use super::grid::sum;
use super::palette::{self, SHADES};
use super::scaling::{MOST_TABLED, Scaling};
use super::spread::{discs, spread};
use super::{Grid, MOST_COLORED, Meaning};
use crate::color::Color;
use crate::error::Result;
use crate::plan::ImagePass;
use crate::plot::figure::{ColorBar, Figure, Frame, Key};
use crate::scene::data::rows::Mark;
use crate::scene::data::{Colormap, Palette, Reduce, Scale, Shading, Unit};

/// The opacity of the sparsest pixel of categories: of single pixels, and of larger dots.
const FAINTEST: [f64; 2] = [0.4, 0.85];
/// A figure with no more hits on any pixel is sparse.
const FEW_HITS: f64 = 8.0;
/// A figure's dots are round up to this width.
const WIDEST_DISC: usize = 24;

/// How one grid is to look.
pub(crate) struct Appearance {
    pub shading: Shading,
    /// The colour of every hit, if it is not shaded by a scale.
    pub color: Option<Color>,
    /// The width in pixels that each lit pixel grows to.
    pub dot: Option<f64>,
    /// The index of the top-level shape that holds it.
    pub owner: usize,
}

/// For each pixel a number, which is 0 for none. Where dots overlap, the greater shows.
struct Ranks {
    ranks: Vec<u32>,
    /// The colour of each rank from 1. Without it, a rank is a colour's bytes with alpha highest.
    palette: Vec<Color>,
    key: Key,
}

impl Meaning {
    /// That of the grid's values. A sum of dates is no date.
    fn unit(&self) -> Unit {
        match self.words.reduce {
            Reduce::Count | Reduce::Sum => Unit::Number,
            _ => self.headings.value_unit,
        }
    }

    /// For a picture of this `size`. Its letters are those for a picture of the size `like`, if that is given.
    pub(super) fn figure(
        &self,
        appearance: &Appearance,
        size: [u32; 2],
        like: Option<[u32; 2]>,
        background: Color,
    ) -> Result<Figure> {
        let names = self.categories.fewer(MOST_COLORED).0.names;
        let legend = appearance.color.is_none().then_some(&names[..]);
        Figure::new(
            [size, like.unwrap_or(size)],
            background,
            &appearance.shading,
            &self.headings,
            legend,
        )
    }
}

impl Grid {
    /// A figure whose frame is just as large as the grid, and the size of its picture.
    pub(crate) fn framed(
        &self,
        appearance: &Appearance,
        background: Color,
    ) -> Result<(Figure, Frame, [u32; 2])> {
        let like = self.size().map(|side| (side + side / 4).max(240));
        let Frame { corner, size } =
            self.meaning.figure(appearance, like, None, background)?.frame(self.ranges());
        let whole = [0, 1].map(|axis| self.size()[axis] + like[axis] - size[axis]);
        let figure = self.meaning.figure(appearance, whole, Some(like), background)?;
        Ok((figure, Frame { corner, size: self.size() }, whole))
    }

    /// Its picture in a `frame`, in colours that stand out from `background`.
    pub(crate) fn color(
        &self,
        appearance: &Appearance,
        background: Color,
        frame: Frame,
        figure: Option<Figure>,
    ) -> ImagePass {
        let is_figure = appearance.shading.is_figure();
        let usual = figure.as_ref().map_or(1.0, |figure| self.usual_dot(figure.em()));
        let dot = appearance.dot.unwrap_or(usual).round() as usize;
        let Ranks { mut ranks, palette, key } = self.ranks(appearance, background, dot);
        let (mut image, [left, mut y], width) =
            (ImagePass::new(appearance.owner), frame.corner, frame.size[0] as usize);
        let paint = |row: &[u32]| {
            let mut x = left;
            for span in row.chunk_by(|left, right| left == right) {
                let (end, rank) = (x + span.len() as u32, span[0]);
                if rank > 0 {
                    image.paint(
                        x..end,
                        y,
                        palette.get(rank as usize - 1).copied().unwrap_or(Color::unpacked(rank)),
                    );
                }
                x = end;
            }
            y += 1;
        };
        match is_figure && (3..=WIDEST_DISC).contains(&dot) {
            true => discs(&ranks, width, dot).chunks(width).for_each(paint),
            false => spread(&mut ranks, width, dot, paint),
        }
        let plane = &self.meaning.plane;
        image.figure = figure.map(|figure| {
            figure.finish(frame, plane.ranges(), &|axis, value| plane.bin(axis, value), key).into()
        });
        image
    }

    /// Few points need large dots to be seen, and few lines need some width.
    fn usual_dot(&self, em: f64) -> f64 {
        let hits: u64 = self.tally.counts.iter().map(|&count| u64::from(count)).sum();
        let crowding =
            hits as f64 * em * em / (f64::from(self.size()[0]) * f64::from(self.size()[1]));
        match self.meaning.mark {
            Some(Mark::Point) => (em * 0.45 / crowding.max(1.0).sqrt()).max(1.0),
            Some(Mark::Segment | Mark::Joint) | None if crowding < em => (em / 9.0).max(1.0),
            _ => 1.0,
        }
    }

    fn ranks(
        &self,
        Appearance { shading, color, .. }: &Appearance,
        background: Color,
        dot: usize,
    ) -> Ranks {
        let (is_count, quantity) =
            (self.meaning.words.reduce == Reduce::Count, self.meaning.quantity());
        let rank = |share: f64| 1 + (share * (SHADES - 1) as f64).round() as u32;
        if let &Some(color) = color {
            // Each hit of a translucent colour blends on its own.
            let ranks = looked_up(self.hits(), |hits| {
                rank(1.0 - libm::pow(1.0 - f64::from(color.a) / 255.0, hits))
            });
            return Ranks {
                ranks,
                palette: (0..=u8::MAX).map(|a| Color { a, ..color }).collect(),
                key: Key::None,
            };
        }
        let scale =
            shading.scale.unwrap_or(if is_count { Scale::Equalized } else { Scale::Linear });
        if !self.meaning.categories.names.is_empty() {
            return self.mixed(shading, scale, background, dot);
        }
        let (scaling, ranks) = if is_count {
            let hits = self.hits();
            let scaling = Scaling::of_counts(scale, &hits);
            let ranks = looked_up(hits, |hits| rank(scaling.share(hits)));
            (scaling, ranks)
        } else {
            let values = self.values().values;
            let scaling = Scaling::of_values(scale, &values);
            let ranks = values
                .par_iter()
                .map(|&it| if it.is_nan() { 0 } else { rank(scaling.share(it)) })
                .collect();
            (scaling, ranks)
        };
        // On paper, what is dense should be dark.
        let is_reversed =
            shading.is_figure() && is_count && background.contrasting() == Color::BLACK;
        let usual = Palette { is_reversed, ..Colormap::Viridis.into() };
        let mut palette = shading.palette.as_ref().unwrap_or(&usual).shades(background);
        if shading.palette.is_none()
            && shading.is_figure()
            && is_count
            && scaling.range[1] <= FEW_HITS
        {
            // Nearly all is then one hit, which must not be faint.
            let first = if is_reversed { SHADES / 2 } else { SHADES / 4 };
            palette = (0..SHADES)
                .map(|shade| palette[first + shade * (SHADES - first) / SHADES])
                .collect();
        }
        let key = Key::Bar(ColorBar {
            colors: palette.clone(),
            range: scaling.range,
            is_whole: is_count,
            unit: self.meaning.unit(),
            // Round numbers near these are spread along the bar, whatever the scale.
            samples: match scaling.scale {
                Scale::Linear => Vec::new(),
                _ => (0..=32).map(|step| scaling.value_at(f64::from(step) / 32.0)).collect(),
            },
            share: Box::new(move |value| scaling.share(value)),
            label: quantity,
        });
        let key = if ranks.iter().any(|&rank| rank > 0) { key } else { Key::None };
        Ranks { ranks, palette, key }
    }

    /// Each pixel has the mean of its categories' colours, and is more opaque the more hits it has.
    fn mixed(&self, shading: &Shading, scale: Scale, background: Color, dot: usize) -> Ranks {
        let (categories, channels) = self.meaning.categories.fewer(MOST_COLORED);
        let colors = palette::of_categories(&categories, shading.palette.as_ref(), background);
        let own = Vec::from_iter(
            channels.iter().map(|&channel| <[u8; 4]>::from(colors[channel as usize])),
        );
        let hits = self.hits();
        let scaling = Scaling::of_counts(scale, &hits);
        let is_opaque = categories.are_columns || scaling.range[1] == 1.0;
        let faintest = if is_opaque { 1.0 } else { FAINTEST[usize::from(dot > 1)] };
        let mut ranks = looked_up(hits, |hits| {
            (255.0 * (faintest + (1.0 - faintest) * scaling.share(hits))).round() as u32
        });
        ranks.par_iter_mut().enumerate().filter(|(_, rank)| **rank > 0).for_each(
            |(pixel, rank)| {
                let (counts, mut sums) = (self.counts_at(pixel), [0; 4]);
                for (&count, color) in counts.iter().zip(&own) {
                    sums = std::array::from_fn(|at| {
                        sums[at] + u64::from(count) * u64::from(color[at])
                    });
                }
                let all = u64::from(sum(counts));
                let [r, g, b, a] = sums.map(|sum| ((sum + all / 2) / all).min(255) as u8);
                *rank = Color::rgba(r, g, b, ((u32::from(a) * *rank + 127) / 255) as u8).packed();
            },
        );
        let key = Key::Legend(categories.names.into_iter().zip(colors).collect());
        Ranks { ranks, palette: Vec::new(), key }
    }
}

/// Replaces each count but 0 with its `rank`.
fn looked_up(mut counts: Vec<u32>, rank: impl Fn(f64) -> u32 + Sync) -> Vec<u32> {
    let most = counts
        .iter()
        .fold(0, |most, &count| count.max(most))
        .min(MOST_TABLED)
        .min(counts.len() as u32);
    let table = Vec::from_iter([0].into_iter().chain((1..=most).map(|count| rank(count.into()))));
    counts.par_iter_mut().with_min_len(1 << 14).filter(|count| **count > 0).for_each(|count| {
        *count = table.get(*count as usize).copied().unwrap_or_else(|| rank((*count).into()));
    });
    counts
}
