use bitvec::prelude::*;
use rayon::prelude::*;

use crate::{BandedIndex, Error};

/// The matrix of this many items takes 2 GiB; a 32-bit platform can address fewer bits.
const MAX_SIZE: usize = if usize::BITS >= 64 { 1 << 17 } else { 1 << 14 };

/// The symmetric binary matrix that says which items collide. A stored item collides with itself,
/// and a removed one with nothing.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CollisionMatrix {
    size: usize,
    /// Rows are padded to whole words, so that threads can fill them side by side.
    stride: usize,
    bits: BitVec,
}

impl CollisionMatrix {
    /// The number of rows, and of columns: one for each item number.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Whether two items collide; false for numbers outside the matrix.
    pub fn collides(&self, a: usize, b: usize) -> bool {
        a.max(b) < self.size && self.bits[a * self.stride + b]
    }

    /// The items that collide with one, ascending; none for a number outside the matrix.
    pub fn row(&self, item: usize) -> impl Iterator<Item = usize> {
        let row = (item < self.size).then(|| &self.bits[item * self.stride..][..self.size]);
        row.into_iter().flat_map(BitSlice::iter_ones)
    }
}

impl BandedIndex {
    /// All collisions as a matrix of n² bits, for up to 131,072 items, removed ones included
    /// (16,384 on a 32-bit platform). [`pairs`](Self::pairs) gives the same at any size.
    pub fn collision_matrix(&self) -> Result<CollisionMatrix, Error> {
        let size = self.groups.item_bound();
        if size > MAX_SIZE {
            let what = "a collision matrix";
            return Err(Error::TooManyItems { what, items: size, most: MAX_SIZE });
        }
        let words = size.div_ceil(usize::BITS as usize).max(1);
        let mut storage = vec![0_usize; size * words];
        storage.par_chunks_mut(words).enumerate().for_each(|(item, row)| {
            let Some(group) = self.groups.group_of(item) else { return };
            let row = row.view_bits_mut::<Lsb0>();
            for other in self.colliding_with_group(group) {
                self.groups.items(other, 0).for_each(|column| row.set(column, true));
            }
        });
        let stride = words * usize::BITS as usize;
        Ok(CollisionMatrix { size, stride, bits: BitVec::from_vec(storage) })
    }
}
