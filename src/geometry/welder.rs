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

/// Welds separate triangles. Most corners repeat one that came shortly before, and a small table
/// finds those without troubling the large one.
pub(crate) struct TriangleWelder {
    welder: Welder,
    triangles: Vec<[u32; 3]>,
    /// A position's bits, and the number of a corner that has it.
    recent: Vec<([u32; 3], u32)>,
}

impl TriangleWelder {
    const RECENT_BITS: u32 = 13;

    pub(crate) fn with_capacity(triangles: usize) -> Self {
        Self {
            // A closed surface has half as many vertices as triangles.
            welder: Welder::with_capacity(triangles / 2 + triangles / 64),
            triangles: Vec::with_capacity(triangles),
            recent: vec![([f32::NAN.to_bits(); 3], 0); 1 << Self::RECENT_BITS],
        }
    }

    /// The coordinates must be finite, and every corner must have a 32-bit number.
    pub(crate) fn add(&mut self, triangles: &[[[f32; 3]; 3]]) {
        let first = 3 * self.triangles.len();
        self.triangles.resize(self.triangles.len() + triangles.len(), [0; 3]);
        let (indices, mut unseen) = (self.triangles.as_flattened_mut(), Vec::new());
        // Each corner first gets the number of the earliest one like it that the table knows.
        for (corner, &[x, y, z]) in (first..).zip(triangles.as_flattened()) {
            let bits = [x.to_bits(), y.to_bits(), z.to_bits()];
            let mixed = (u64::from(bits[0]) << 32 | u64::from(bits[1])) ^ u64::from(bits[2]) << 13;
            let hash = mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - Self::RECENT_BITS);
            let known = &mut self.recent[hash as usize];
            if (known.0[0] ^ bits[0]) | (known.0[1] ^ bits[1]) | (known.0[2] ^ bits[2]) != 0 {
                *known = (bits, corner as u32);
                unseen.push(DVec3::new(x.into(), y.into(), z.into()));
            }
            indices[corner] = known.1;
        }
        let mut found = Vec::with_capacity(unseen.len());
        self.welder.add(&unseen, &mut found);
        let mut found = found.into_iter();
        for corner in first..indices.len() {
            let like = indices[corner] as usize;
            indices[corner] =
                if like == corner { found.next().unwrap_or(0) } else { indices[like] };
        }
    }

    pub(crate) fn finish(self) -> (Vec<DVec3>, Vec<[u32; 3]>) {
        (self.welder.into_positions(), self.triangles)
    }
}
