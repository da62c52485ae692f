//! Zeros in huge pages, where there are any. Scattered writes would each look up a small page.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use memmap2::MmapMut;

pub(crate) const HUGE_PAGE: usize = 1 << 21;

pub(crate) struct Zeroed<T> {
    pages: MmapMut,
    length: usize,
    numbers: PhantomData<T>,
}

impl<T: Pod> Zeroed<T> {
    /// Unless there is no room. Its memory is not touched until it is used.
    pub fn new(length: usize) -> Option<Self> {
        let bytes = length.checked_mul(size_of::<T>())?;
        let is_large = bytes >= HUGE_PAGE / 4;
        let pages = MmapMut::map_anon(bytes.checked_next_multiple_of(if is_large {
            HUGE_PAGE
        } else {
            1
        })?)
        .ok()?;
        // It is only a hint, which some kernels refuse.
        #[cfg(target_os = "linux")]
        let _ = pages.advise(memmap2::Advice::HugePage);
        Some(Self { pages, length, numbers: PhantomData })
    }
}

impl<T: Pod> Deref for Zeroed<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        if self.length == 0 {
            &[]
        } else {
            bytemuck::cast_slice(&self.pages[..self.length * size_of::<T>()])
        }
    }
}

impl<T: Pod> DerefMut for Zeroed<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        if self.length == 0 {
            &mut []
        } else {
            bytemuck::cast_slice_mut(&mut self.pages[..self.length * size_of::<T>()])
        }
    }
}
