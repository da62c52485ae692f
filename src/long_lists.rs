//! Filling and searching lists of millions, on every thread.

use rayon::prelude::*;

use crate::zeroed::HUGE_PAGE;

/// Fewer values than this are not worth another thread.
const SHARE: usize = 1 << 15;

/// Makes room for `count` more values, in huge pages if they are many.
pub(crate) fn reserve<T>(list: &mut Vec<T>, count: usize) {
    let before = list.capacity();
    list.reserve(count);
    if list.capacity() > before && count * size_of::<T>() >= HUGE_PAGE {
        #[cfg(target_os = "linux")]
        advise_huge_pages(list);
    }
}

/// Adds `count` values, from their numbers.
#[expect(
    unsafe_code,
    reason = "rayon's `par_extend` is not run in vectors, and takes twice as long"
)]
pub(crate) fn extend<T: Send>(list: &mut Vec<T>, count: usize, value: impl Fn(usize) -> T + Sync) {
    if count < 2 * SHARE {
        return list.extend((0..count).map(value));
    }
    reserve(list, count);
    list.spare_capacity_mut()[..count].par_chunks_mut(SHARE).enumerate().for_each(
        |(number, share)| {
            for (at, slot) in share.iter_mut().enumerate() {
                slot.write(value(number * SHARE + at));
            }
        },
    );
    // SAFETY: each of the `count` slots past the end has just been written.
    unsafe { list.set_len(list.len() + count) };
}

/// The index of the first value that fails `test`. That is expected to be rare.
pub(crate) fn first_failure<T: Sync>(
    list: &[T],
    test: impl Fn(&T) -> bool + Sync,
) -> Option<usize> {
    // With no early exit, the loop runs in vectors.
    let fails = |share: &[T]| !share.iter().fold(true, |all, value| all & test(value));
    let start = match list.len() < 2 * SHARE {
        true => 0,
        false => SHARE * list.par_chunks(SHARE).position_first(fails)?,
    };
    Some(start + list[start..].iter().position(|value| !test(value))?)
}

#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "faults on small pages are half of the time to prepare points")]
fn advise_huge_pages<T>(list: &mut Vec<T>) {
    // SAFETY: `sysconf` has no conditions.
    let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
    let before = list.as_ptr().addr() % page;
    let start = list.as_mut_ptr().wrapping_byte_sub(before).cast();
    // SAFETY: these are the pages that the list lies in, and the advice changes no byte of them.
    // It is only a hint, which some kernels refuse.
    unsafe { libc::madvise(start, before + list.capacity() * size_of::<T>(), libc::MADV_HUGEPAGE) };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_and_long_lists_are_filled_and_searched_in_order() {
        for count in [9, 5 * SHARE + 9] {
            let mut list = vec![0];
            extend(&mut list, count, |at| at + 1);
            assert!(list.iter().copied().eq(0..=count));
            for first in [0, count / 2, count, count + 1] {
                let found = first_failure(&list, |&value| value < first);
                assert_eq!(found, (first <= count).then_some(first));
            }
        }
    }
}
