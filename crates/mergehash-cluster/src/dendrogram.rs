use std::collections::HashMap;

/// One step of a [`Dendrogram`]: a row of SciPy's linkage matrix.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Merge {
    clusters: [usize; 2],
    height: f64,
    size: usize,
}

impl Merge {
    /// The two clusters that are joined, the lesser id first.
    pub fn clusters(&self) -> [usize; 2] {
        self.clusters
    }

    /// The distance at which they are joined.
    pub fn height(&self) -> f64 {
        self.height
    }

    /// The number of items in the new cluster.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The row as SciPy holds it: both ids, the height and the size.
    pub fn to_row(&self) -> [f64; 4] {
        [self.clusters[0] as f64, self.clusters[1] as f64, self.height, self.size as f64]
    }
}

/// A hierarchy of clusters, in SciPy's layout.
///
/// Of `n` items, item `i` is cluster `i` and merge `j` makes cluster `n + j`. Heights never fall.
#[derive(Debug, Clone, PartialEq)]
pub struct Dendrogram {
    items: usize,
    merges: Vec<Merge>,
}

impl Dendrogram {
    /// Orders by height the `joins` of two cluster ids at a height, which number their clusters as
    /// merges do. A join that lies below one of its parts is raised to it.
    pub(crate) fn from_joins(items: usize, joins: &[([usize; 2], f64)]) -> Self {
        let mut merges: Vec<Merge> = Vec::with_capacity(joins.len());
        for &(clusters, height) in joins {
            let parts = clusters.map(|id| id.checked_sub(items).map(|step| merges[step]));
            merges.push(Merge {
                clusters,
                height: parts.iter().flatten().map(Merge::height).fold(height.abs(), f64::max),
                size: parts.iter().map(|part| part.map_or(1, |merge| merge.size)).sum(),
            });
        }
        // The sort is stable, so parts stay ahead of the whole at equal heights.
        let mut order: Vec<usize> = (0..merges.len()).collect();
        order.sort_by(|&a, &b| merges[a].height.total_cmp(&merges[b].height));
        let mut new_ids: Vec<usize> = (0..items + merges.len()).collect();
        for (rank, &step) in order.iter().enumerate() {
            new_ids[items + step] = items + rank;
        }
        let renumbered = |&step: &usize| {
            let [a, b] = merges[step].clusters.map(|id| new_ids[id]);
            Merge { clusters: [a.min(b), a.max(b)], ..merges[step] }
        };
        Self { items, merges: order.iter().map(renumbered).collect() }
    }

    /// The number of items.
    pub fn items(&self) -> usize {
        self.items
    }

    /// The merges, lowest first: one fewer than there are items, or none.
    pub fn merges(&self) -> &[Merge] {
        &self.merges
    }

    /// A label per item for exactly `clusters` clusters, numbered from 0 by first appearance.
    ///
    /// There is never less than one cluster, nor more than one per item. Merges of equal height
    /// are undone last first, so asking for more clusters than there are distinct items parts
    /// identical ones; [`cut_at_height`](Self::cut_at_height) does not.
    pub fn cut(&self, clusters: usize) -> Vec<usize> {
        let kept = &self.merges[..self.items.saturating_sub(clusters.max(1))];
        let mut tops: Vec<usize> = (0..self.items + kept.len()).collect();
        for (step, merge) in kept.iter().enumerate().rev() {
            for part in merge.clusters {
                tops[part] = tops[self.items + step];
            }
        }
        number_by_first_appearance(&tops[..self.items]).0
    }

    /// The labels after all merges no higher than `height`.
    pub fn cut_at_height(&self, height: f64) -> Vec<usize> {
        self.cut(self.items - self.merges.partition_point(|merge| merge.height <= height))
    }

    /// The items from left to right, so that every cluster is a run.
    pub fn leaf_order(&self) -> Vec<usize> {
        let mut order = vec![0; self.items];
        for (item, &start) in self.starts()[..self.items].iter().enumerate() {
            order[start] = item;
        }
        order
    }

    /// Where the run of each cluster starts in the leaf order.
    pub(crate) fn starts(&self) -> Vec<usize> {
        let mut starts = vec![0; self.items + self.merges.len()];
        for (step, merge) in self.merges.iter().enumerate().rev() {
            let [left, right] = merge.clusters;
            starts[left] = starts[self.items + step];
            starts[right] = starts[left] + self.size_of(left);
        }
        starts
    }

    fn size_of(&self, cluster: usize) -> usize {
        cluster.checked_sub(self.items).map_or(1, |step| self.merges[step].size)
    }
}

/// The new labels, and the old label of each new one.
pub(crate) fn number_by_first_appearance(labels: &[usize]) -> (Vec<usize>, Vec<usize>) {
    let (mut numbers, mut originals) = (HashMap::new(), Vec::new());
    let number = |&label: &usize| {
        *numbers.entry(label).or_insert_with(|| {
            originals.push(label);
            originals.len() - 1
        })
    };
    (labels.iter().map(number).collect(), originals)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{assert_valid, config, exact, members, point_distance, points};

    #[test]
    fn joins_are_raised_sorted_and_renumbered() {
        let joins = [([3, 0], 0.5), ([5, 4], 0.25), ([1, 2], 0.125), ([6, 7], 1.0)];
        let dendrogram = Dendrogram::from_joins(5, &joins);
        let rows: Vec<_> = dendrogram.merges().iter().map(Merge::to_row).collect();
        let expected =
            [[1., 2., 0.125, 2.], [0., 3., 0.5, 2.], [4., 6., 0.5, 3.], [5., 7., 1., 5.]];
        assert_eq!(rows, expected);
        assert_eq!(dendrogram.leaf_order(), [1, 2, 4, 0, 3]);
        assert_eq!(dendrogram.cut_at_height(0.0), [0, 1, 2, 3, 4]);
        assert_eq!(dendrogram.cut_at_height(0.5), [0, 1, 1, 0, 0]);
    }

    #[test]
    fn a_long_chain_needs_no_stack() {
        let items = 200_000;
        let join = |item| ([if item == 1 { 0 } else { items + item - 2 }, item], 0.0);
        let chain = Dendrogram::from_joins(items, &(1..items).map(join).collect::<Vec<_>>());
        assert_valid(&chain);
        assert_eq!(chain.cut(2).iter().position(|&label| label == 1), Some(items - 1));
        assert_eq!(chain.leaf_order()[0], items - 1);
    }

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn a_cut_replays_the_lowest_merges(points in points(0..20), clusters in 0..22_usize) {
            let items = points.len();
            let dendrogram = exact(items, point_distance(&points));
            let members = members(&dendrogram);
            let mut expected: Vec<usize> = (0..items).collect();
            for cluster in &members[items..2 * items - clusters.max(1).min(items)] {
                cluster.iter().for_each(|&item| expected[item] = *cluster.iter().min().unwrap());
            }
            let firsts: Vec<usize> = (0..items).filter(|&item| expected[item] == item).collect();
            let found: Vec<usize> = dendrogram.cut(clusters).iter().map(|&l| firsts[l]).collect();
            prop_assert_eq!(found, expected);
            prop_assert_eq!(dendrogram.leaf_order(), members.last().cloned().unwrap_or_default());
        }
    }
}
