use rayon::prelude::*;

use crate::sketch::{Sketch, count_differences};
use crate::store::blocks::Block;

/// Items that share a least count, by which most of them are passed over.
const RUN: usize = 64;
/// Fewer blocks are not worth another thread.
const BLOCKS_PER_TURN: usize = 64;

/// In how many places each item's sketch differs from a query's.
pub(crate) struct Scan<'a>(Vec<Counted<'a>>);

struct Counted<'a> {
    block: &'a Block,
    counts: Vec<u8>,
    /// Of each run of counts.
    least: Vec<u8>,
}

impl<'a> Scan<'a> {
    pub fn new(blocks: &'a [Block], query: &Sketch) -> Self {
        let count = |block: &'a Block| {
            let mut counts = vec![0; block.sketches().len()];
            count_differences(query, block.sketches(), &mut counts);
            let least = counts.chunks(RUN).map(|run| run.iter().copied().fold(u8::MAX, u8::min));
            Counted { block, least: least.collect(), counts }
        };
        Self(blocks.par_iter().with_min_len(BLOCKS_PER_TURN).map(count).collect())
    }

    /// The least count that `items` items do not exceed, or the greatest count there can be.
    pub fn level_of(&self, items: usize) -> u8 {
        let ceiling = nth_least(self.0.iter().flat_map(|counted| &counted.least).copied(), items);
        nth_least(self.up_to(ceiling).map(|(count, ..)| count), items)
    }

    /// The ids of the items with counts from `least` to `most`, in order.
    pub fn ids(&self, least: u8, most: u8) -> Vec<i64> {
        let wanted = self.up_to(most).filter(|&(count, ..)| count >= least);
        wanted.map(|(_, block, place)| block.id(place)).collect()
    }

    /// Each count up to `most`, with its block and its place there.
    fn up_to(&self, most: u8) -> impl Iterator<Item = (u8, &Block, usize)> {
        self.0.iter().flat_map(move |Counted { block, counts, least }| {
            let runs = (0..least.len()).filter(move |&run| least[run] <= most);
            let places = runs.flat_map(|run| run * RUN..counts.len().min((run + 1) * RUN));
            places.filter(move |&at| counts[at] <= most).map(|at| (counts[at], *block, at))
        })
    }
}

/// Counting from 1. Past the last value it is 255.
fn nth_least(values: impl Iterator<Item = u8>, n: usize) -> u8 {
    let (mut tally, mut seen) = ([0; 256], 0);
    values.for_each(|value| tally[usize::from(value)] += 1);
    let reaches = |&level: &u8| {
        seen += tally[usize::from(level)];
        seen >= n
    };
    (0..u8::MAX).find(reaches).unwrap_or(u8::MAX)
}
