//! Growing each pixel into a dot.

/// Shows each row in turn, once every pixel has grown into a square of side `dot`. Where squares
/// overlap, the greater count shows. `counts` is used up as scratch space. The time hardly depends on `dot`.
pub(super) fn spread(counts: &mut [u32], width: usize, dot: usize, mut show: impl FnMut(&[u32])) {
    if dot <= 1 {
        return counts.chunks(width).for_each(show);
    }
    // An even square has its extra pixel to the right and below.
    let (forward, backward) = (dot / 2, (dot - 1) / 2);
    let mut rows: Vec<_> = counts.chunks_mut(width).collect();
    let mut scratch = vec![0; width];
    for row in rows.iter_mut().filter(|row| row.iter().fold(0, |any, count| any | count) > 0) {
        for shift in doublings(forward.min(width - 1)) {
            scratch.copy_from_slice(row);
            raise(&mut row[shift..], &scratch);
        }
        for shift in doublings(backward.min(width - 1)) {
            scratch.copy_from_slice(row);
            raise(row, &scratch[shift..]);
        }
    }

    // A sliding maximum down the rows, after van Herk. Each row of the window above `split` holds
    // the maximum from itself down to there, and `newer` that of the rows from there to `end`.
    let (mut split, mut end, mut newer) = (0, 0, vec![0; width]);
    for y in 0..rows.len() {
        let start = y.saturating_sub(forward);
        while end < rows.len() && end <= y + backward {
            raise(&mut newer, rows[end]);
            end += 1;
        }
        if start >= split {
            for below in (start + 1..end).rev() {
                let (upper, lower) = rows.split_at_mut(below);
                raise(upper[below - 1], lower[0]);
            }
            split = end;
            newer.fill(0);
        }
        scratch.copy_from_slice(rows[start]);
        raise(&mut scratch, &newer);
        show(&scratch);
    }
}

/// The same for discs of that diameter, in a time that grows with their area.
pub(super) fn discs(counts: &[u32], width: usize, dot: usize) -> Vec<u32> {
    let (mut grown, backward) = (vec![0; counts.len()], (dot - 1) / 2);
    // How many pixels each row of a disc leaves out at either end. Lengths are in half pixels.
    let is_outside = |x: usize, y: usize| {
        [x, y].map(|it| (2 * it + 1).abs_diff(dot).pow(2)).iter().sum::<usize>()
            > dot * dot - dot / 2
    };
    let insets =
        Vec::from_iter((0..dot).map(|y| (0..dot).take_while(|&x| is_outside(x, y)).count()));
    for (pixel, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
        let (x, y) = (pixel % width, pixel / width);
        let rows = grown.chunks_mut(width).skip(y.saturating_sub(backward));
        for (row, inset) in rows.zip(&insets[backward.saturating_sub(y)..]) {
            let [start, end] =
                [x + inset, x + dot - inset].map(|it| it.saturating_sub(backward).min(width));
            row[start..end].iter_mut().for_each(|own| *own = count.max(*own));
        }
    }
    grown
}

/// Shifts that add up to `reach`, each at most one more than the sum of those before it.
fn doublings(reach: usize) -> impl Iterator<Item = usize> {
    let reached = (0..).map(|power| (1 << power) - 1).take_while(move |&reached| reached < reach);
    reached.map(move |reached: usize| (reached + 1).min(reach - reached))
}

fn raise(counts: &mut [u32], others: &[u32]) {
    counts.iter_mut().zip(others).for_each(|(count, &other)| *count = other.max(*count));
}
