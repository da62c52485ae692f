//! Welding separate triangles while they are read.
//!
//! Most corners repeat one that came shortly before. The reading thread finds those in a small table,
//! and another thread looks up the rest in the large one, a block behind.

use glam::DVec3;

use super::welder::Welder;

const RECENT_BITS: u32 = 13;
/// Enough that handing a block over costs little, and few enough that it stays in the cache.
const BLOCK_CORNERS: usize = 3 << 13;

/// Takes triangles whose coordinates are finite. Every corner must have a 32-bit number.
pub(crate) struct Soup {
    /// A position's bits, and the number of a corner that has it.
    recent: Vec<([u32; 3], u32)>,
    corners: u32,
    block: Block,
}

#[derive(Default)]
struct Block {
    /// For each corner, the earliest one like it that the small table knows.
    likes: Vec<u32>,
    /// The positions of the corners that are like no other.
    unseen: Vec<DVec3>,
}

impl Soup {
    /// Calls `read` until it says that there is no more, and gives the distinct positions in the
    /// order that they came, and the triangles. There is room for `capacity` of those from the start.
    pub(crate) fn weld<Fault>(
        capacity: usize,
        mut read: impl FnMut(&mut Self) -> Result<bool, Fault>,
    ) -> Result<(Vec<DVec3>, Vec<[u32; 3]>), Fault> {
        let recent = vec![([f32::NAN.to_bits(); 3], 0); 1 << RECENT_BITS];
        let mut soup = Self { recent, corners: 0, block: Block::default() };
        // A closed surface has half as many vertices as triangles.
        let mut welder = Welder::with_capacity(capacity / 2 + capacity / 64);
        let (mut triangles, mut ready, mut has_more) =
            (Vec::with_capacity(capacity), Block::default(), true);
        while has_more {
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| ready.drain_into(&mut welder, &mut triangles));
                while has_more && soup.block.likes.len() < BLOCK_CORNERS {
                    has_more = read(&mut soup)?;
                }
                Ok(())
            })?;
            std::mem::swap(&mut ready, &mut soup.block);
        }
        ready.drain_into(&mut welder, &mut triangles);
        Ok((welder.into_positions(), triangles))
    }

    pub(crate) fn add(&mut self, triangles: &[[[f32; 3]; 3]]) {
        let (Block { likes, unseen }, corners) = (&mut self.block, triangles.as_flattened());
        let like = |(corner, &[x, y, z]): (usize, &[f32; 3])| {
            let bits = [x.to_bits(), y.to_bits(), z.to_bits()];
            let mixed = (u64::from(bits[0]) << 32 | u64::from(bits[1])) ^ u64::from(bits[2]) << 13;
            let hash = mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - RECENT_BITS);
            let known = &mut self.recent[hash as usize];
            if (known.0[0] ^ bits[0]) | (known.0[1] ^ bits[1]) | (known.0[2] ^ bits[2]) != 0 {
                *known = (bits, self.corners + corner as u32);
                unseen.push(DVec3::new(x.into(), y.into(), z.into()));
            }
            known.1
        };
        likes.extend(corners.iter().enumerate().map(like));
        self.corners += corners.len() as u32;
    }
}

impl Block {
    fn drain_into(&mut self, welder: &mut Welder, triangles: &mut Vec<[u32; 3]>) {
        let (first, mut found) = (3 * triangles.len(), Vec::with_capacity(self.unseen.len()));
        welder.add(&self.unseen, &mut found);
        triangles.resize(triangles.len() + self.likes.len() / 3, [0; 3]);
        let (indices, mut found) = (triangles.as_flattened_mut(), found.into_iter());
        for (corner, like) in (first..).zip(self.likes.drain(..).map(|like| like as usize)) {
            indices[corner] =
                if like == corner { found.next().unwrap_or(0) } else { indices[like] };
        }
        self.unseen.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vertices_are_numbered_as_they_first_come_over_many_blocks() {
        // Some come again soon, and some only when the small table has lost them.
        let vertex = |corner: u32| if corner % 3 == 2 { corner / 3 } else { corner / 5 } % 30_000;
        let position = |vertex: u32| [vertex as f32, -0.0, 0.5 * vertex as f32];
        let all = Vec::from_iter((0..180_000).map(|corner| position(vertex(corner))));
        let mut parts = all.as_chunks().0.chunks(700);
        let read = |soup: &mut Soup| Ok::<_, ()>(parts.next().map(|part| soup.add(part)).is_some());
        let (positions, triangles) = Soup::weld(10, read).unwrap();
        assert!((0..30_000).map(|it| glam::Vec3::from(position(it)).as_dvec3()).eq(positions));
        assert!((0..180_000).map(vertex).eq(triangles.into_flattened()));
    }
}
