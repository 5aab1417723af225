//! Edges from the pairs that share a bucket.

use rayon::prelude::*;

use crate::clipped::Clipped;
use crate::hasher::Mask;
use crate::scan::scan;
use crate::watch::Watch;
use crate::{Edge, Error, WindowHasher};

/// Tasks are ranges of rows, not buckets, so that one huge bucket still occupies every thread.
const TASK_ROWS: usize = 256;

/// Every edge whose two series collide in some table.
///
/// A pair is scored only in the first table in which it collides. That is read from its bits, so no
/// set of seen pairs is kept, and tables are independent of each other.
pub(crate) fn hashed_edges(
    clipped: &Clipped,
    hasher: &WindowHasher,
    watch: &Watch,
) -> Result<Vec<Edge>, Error> {
    let search_table = |number: usize| {
        watch.check()?;
        let table = Table::new(clipped, &hasher.masks[number]);
        watch.gather(clipped.len().div_ceil(TASK_ROWS), |task, edges| {
            for place in task * TASK_ROWS..((task + 1) * TASK_ROWS).min(clipped.len()) {
                table.link(place, &hasher.masks[..=number], edges);
            }
        })
    };
    let edges: Result<Vec<_>, _> = (0..hasher.tables()).into_par_iter().map(search_table).collect();
    Ok(edges?.concat())
}

/// The rows in order of their bucket, so that a bucket is one stretch of memory.
struct Table<'a> {
    clipped: &'a Clipped,
    words: Vec<u64>,
    /// By place: the row, and the place at which its bucket ends.
    entries: Vec<(u32, u32)>,
}

impl<'a> Table<'a> {
    fn new(clipped: &'a Clipped, mask: &Mask) -> Self {
        let (rows, width) = (clipped.len(), clipped.width);
        let bucket = |row| ((u64::from(mask.key(row, clipped.inverse)) * rows as u64) >> 32) as u32;
        let buckets: Vec<u32> = clipped.words.chunks_exact(width).map(bucket).collect();
        let mut ends = vec![0_u32; rows];
        for &bucket in &buckets {
            ends[bucket as usize] += 1;
        }
        for bucket in 1..rows {
            ends[bucket] += ends[bucket - 1];
        }
        let mut free = ends.clone();
        let mut entries = vec![(0, 0); rows];
        for (row, &bucket) in buckets.iter().enumerate().rev() {
            free[bucket as usize] -= 1;
            entries[free[bucket as usize] as usize] = (row as u32, ends[bucket as usize]);
        }
        let mut words = Vec::with_capacity(clipped.words.len());
        for &(row, _) in &entries {
            words.extend_from_slice(clipped.row(row as usize).words);
        }
        Self { clipped, words, entries }
    }

    /// Adds the edges from the row at `place` to the later rows of its bucket. The last of `masks`
    /// is this table's own.
    fn link(&self, place: usize, masks: &[Mask], edges: &mut Vec<Edge>) {
        let Clipped { width, radius, inverse, .. } = *self.clipped;
        let (a, end) = self.entries[place];
        let (query, others) = self.words[place * width..end as usize * width].split_at(width);
        if others.is_empty() {
            return;
        }
        scan(query, others, radius, |offset| {
            let other = &others[offset * width..][..width];
            let collides = |mask: &Mask| mask.collides(|word| query[word] ^ other[word], inverse);
            if masks.iter().position(collides) == Some(masks.len() - 1) {
                let b = self.entries[place + 1 + offset].0;
                edges.extend(self.clipped.edge(a as usize, b as usize));
            }
        });
    }
}
