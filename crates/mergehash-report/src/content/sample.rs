//! Which items are on the page.

use std::collections::HashMap;

/// The most rows of the heat map.
const CELLS: usize = 512;

/// The heat map's items, in order, and then the others that the page points to.
#[derive(Debug)]
pub(super) struct Sample {
    pub items: Vec<usize>,
    pub cells: usize,
    indices: HashMap<usize, usize>,
}

impl Sample {
    pub fn new(order: &[usize], wanted: &[usize]) -> Self {
        let cells: Vec<usize> = spread(order.len(), CELLS).map(|place| order[place]).collect();
        let mut sample = Self { items: Vec::new(), cells: cells.len(), indices: HashMap::new() };
        for &item in cells.iter().chain(wanted) {
            sample.indices.entry(item).or_insert_with(|| {
                sample.items.push(item);
                sample.items.len() - 1
            });
        }
        sample
    }

    /// An item's index on the page, if it is there.
    pub fn find(&self, item: usize) -> Option<usize> {
        self.indices.get(&item).copied()
    }

    /// The index of an item that was asked for.
    pub fn index(&self, wanted: usize) -> usize {
        self.indices[&wanted]
    }
}

/// All of `0..count`, or the middles of `most` equal parts of it.
pub(super) fn spread(count: usize, most: usize) -> impl Iterator<Item = usize> {
    let parts = count.min(most) as u64;
    (0..parts).map(move |part| ((2 * part + 1) * count as u64 / (2 * parts)) as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_items_are_all_taken_and_many_evenly() {
        assert!(spread(7, 9).eq(0..7));
        assert!(spread(30, 3).eq([5, 15, 25]));
    }

    #[test]
    fn wanted_items_follow_the_cells_once_each() {
        let sample = Sample::new(&Vec::from_iter(0..2 * CELLS), &[1, 4, 4]);
        assert_eq!((sample.cells, sample.items.len()), (CELLS, CELLS + 1));
        assert_eq!([1, 4, 6].map(|item| sample.find(item)), [Some(0), Some(CELLS), None]);
    }
}
