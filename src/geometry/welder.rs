//! Finding equal positions.
//!
//! A large mesh's table outgrows the cache, and then waiting for memory is nearly all the cost.
//! This table, unlike a general one, can fetch the slots for many positions at once.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use glam::DVec3;

const EMPTY: u32 = u32::MAX;

/// How many slots are fetched ahead.
const BATCH: usize = 128;

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    index: u32,
}

/// Indices of distinct positions, by linear probing. The caller keeps the positions.
pub(super) struct PositionSet {
    slots: Vec<Slot>,
    count: usize,
    /// Random, so that no file can choose its collisions. No result depends on it.
    hasher: RandomState,
}

impl PositionSet {
    pub(super) fn with_capacity(capacity: usize) -> Self {
        Self { slots: empty_slots(capacity), count: 0, hasher: RandomState::default() }
    }

    #[inline]
    fn hash(&self, position: DVec3) -> u32 {
        // Adding zero turns −0 into 0, which it equals.
        let bits = |value: f64| (value + 0.0).to_bits();
        let hash = self.hasher.hash_one((bits(position.x), bits(position.y), bits(position.z)));
        // Round numbers differ in few bits, which must all reach the top.
        ((hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
    }

    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    /// Calls `visit` with each position and its hash, once its slot is in the cache.
    #[inline]
    pub(super) fn for_each_hashed(
        &mut self,
        positions: &[DVec3],
        mut visit: impl FnMut(&mut Self, DVec3, u32),
    ) {
        let mut hashes = [0; BATCH];
        for batch in positions.chunks(BATCH) {
            let hashes = &mut hashes[..batch.len()];
            hashes.iter_mut().zip(batch).for_each(|(hash, &position)| *hash = self.hash(position));
            // These loads do not depend on each other, so the processor overlaps their waits.
            std::hint::black_box(
                hashes.iter().fold(0, |all, &hash| all ^ self.slots[self.home(hash)].index),
            );
            batch.iter().zip(hashes).for_each(|(&position, hash)| visit(self, position, *hash));
        }
    }

    /// The index that `position` has in the set, which is `new` if it had none.
    #[inline]
    pub(super) fn find_or_add(
        &mut self,
        positions: &[DVec3],
        position: DVec3,
        hash: u32,
        new: u32,
    ) -> u32 {
        let place = self
            .probe(hash, |slot| slot.hash == hash && positions[slot.index as usize] == position);
        if self.slots[place].index != EMPTY {
            return self.slots[place].index;
        }
        self.slots[place] = Slot { hash, index: new };
        self.count += 1;
        if self.count > self.slots.len() / 4 * 3 {
            self.grow();
        }
        new
    }

    /// The first slot from a hash's home on that is empty or `matches`.
    #[inline]
    fn probe(&self, hash: u32, matches: impl Fn(Slot) -> bool) -> usize {
        let mut place = self.home(hash);
        while self.slots[place].index != EMPTY && !matches(self.slots[place]) {
            place = if place + 1 == self.slots.len() { 0 } else { place + 1 };
        }
        place
    }

    #[cold]
    fn grow(&mut self) {
        let old = std::mem::replace(&mut self.slots, empty_slots(self.count * 3 / 2));
        for slot in old.into_iter().filter(|slot| slot.index != EMPTY) {
            let place = self.probe(slot.hash, |_| false);
            self.slots[place] = slot;
        }
    }
}

/// Twice `capacity`, but no more than a hash can reach.
fn empty_slots(capacity: usize) -> Vec<Slot> {
    vec![Slot { hash: 0, index: EMPTY }; capacity.clamp(8, u32::MAX as usize / 2) * 2]
}

/// Numbers positions as they come, keeping each distinct one once.
pub(crate) struct Welder {
    positions: Vec<DVec3>,
    set: PositionSet,
}

impl Default for Welder {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl Welder {
    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Self { positions: Vec::with_capacity(capacity), set: PositionSet::with_capacity(capacity) }
    }

    /// Appends the number of each position to `indices`. The more at a time, the faster.
    pub(crate) fn add(&mut self, positions: &[DVec3], indices: &mut Vec<u32>) {
        self.set.for_each_hashed(positions, |set, position, hash| {
            let new = self.positions.len() as u32;
            let index = set.find_or_add(&self.positions, position, hash, new);
            if index == new {
                self.positions.push(position);
            }
            indices.push(index);
        });
    }

    pub(crate) fn into_positions(self) -> Vec<DVec3> {
        self.positions
    }
}
