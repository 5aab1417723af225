use mergehash_field::Space;
use mergehash_tree::MergeTree;
use rayon::prelude::*;

use crate::labeled_tree::leaves_by_death;
use crate::leaf_distances::leaf_distances;
use crate::{Error, LabeledTree, Mapping};

/// The most leaves that a tree may have to be labelled: matching takes cubic time.
pub const MAX_LEAVES: usize = 4096;

/// What each tree of a series is labelled from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pivot {
    /// Its neighbour in the series, outward from the pivot. Labels follow moving features, and drift.
    #[default]
    Chain,
    /// The pivot itself, in parallel. A later tree can be labelled the same way.
    Fixed,
}

/// Which tree lends its leaves as the labels: the first with the most.
pub fn pivot_index(trees: &[MergeTree]) -> Option<usize> {
    (0..trees.len()).rev().max_by_key(|&index| trees[index].leaf_count())
}

/// Carries labels from one tree to another.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Labeler {
    mapping: Mapping,
    space: Space,
    scaled: bool,
}

impl Labeler {
    /// A labeler in flat space that mixes values and positions in their raw units.
    pub fn new(mapping: Mapping) -> Result<Self, Error> {
        if !(0.0..=1.0).contains(&mapping.lambda()) {
            return Err(Error::Lambda(mapping.lambda()));
        }
        Ok(Self { mapping, ..Self::default() })
    }

    /// Sets how distances between extrema are measured.
    #[must_use]
    pub fn with_space(self, space: Space) -> Self {
        Self { space, ..self }
    }

    /// Whether both terms of the mapping are scaled to [0, 1] first, which frees λ from the data's units.
    #[must_use]
    pub fn with_scaling(self, scaled: bool) -> Self {
        Self { scaled, ..self }
    }

    /// Labels every tree with the leaves of the [pivot](pivot_index).
    pub fn label_series(
        &self,
        trees: &[MergeTree],
        pivot: Pivot,
    ) -> Result<Vec<LabeledTree>, Error> {
        Ok(self.label_series_while(trees, pivot, || true)?.unwrap_or_default())
    }

    /// Like [`label_series`](Self::label_series), but asks `go_on` before each tree, and returns
    /// `None` once it says no.
    pub fn label_series_while(
        &self,
        trees: &[MergeTree],
        pivot: Pivot,
        go_on: impl Fn() -> bool + Sync,
    ) -> Result<Option<Vec<LabeledTree>>, Error> {
        let Some(start) = pivot_index(trees) else { return Ok(Some(Vec::new())) };
        check_size(trees[start].leaf_count())?;
        let first = LabeledTree::pivot(trees[start].clone());
        let label = |tree, reference: &LabeledTree| {
            go_on().then(|| self.label(tree, reference)).transpose()
        };
        if pivot == Pivot::Fixed {
            return trees.par_iter().map(|tree| label(tree, &first)).collect();
        }
        let chain = |outward: &mut dyn Iterator<Item = usize>| {
            let mut labeled = Vec::new();
            for index in outward {
                let Some(next) = label(&trees[index], labeled.last().unwrap_or(&first))? else {
                    return Ok(None);
                };
                labeled.push(next);
            }
            Ok(Some(labeled))
        };
        let (before, after) =
            rayon::join(|| chain(&mut (0..start).rev()), || chain(&mut (start + 1..trees.len())));
        let join = |(before, after): (Vec<_>, _)| {
            before.into_iter().rev().chain([first]).chain(after).collect()
        };
        Ok(before?.zip(after?).map(join))
    }

    /// Gives `tree` all of the reference's labels. If it has more leaves, some get none.
    pub fn label(&self, tree: &MergeTree, reference: &LabeledTree) -> Result<LabeledTree, Error> {
        let labels = reference.labels();
        check_size(tree.leaf_count().max(labels.len()).max(reference.tree().leaf_count()))?;
        let mut leaves = self.match_by_position(tree, reference)?;
        if leaves.contains(&None) {
            self.place_left_over(tree, reference, &mut leaves);
        }
        let placed = labels.iter().zip(leaves).filter_map(|(l, leaf)| Some((l.0, leaf? as u32)));
        LabeledTree::new(tree.clone(), placed)
    }

    /// By label: its leaf in the assignment of least total distance.
    fn match_by_position(
        &self,
        tree: &MergeTree,
        reference: &LabeledTree,
    ) -> Result<Vec<Option<usize>>, Error> {
        let theirs = reference.tree().branches();
        let targets = || reference.labels().iter().map(|label| theirs[label.1 as usize].position);
        let row = |position| targets().map(move |target| self.space.distance(position, target));
        let order = leaves_by_death(tree);
        let positions = order.iter().map(|&leaf| tree.branches()[leaf as usize].position);
        let costs: Vec<f64> = positions.flat_map(row).collect();
        let mut leaves = vec![None; reference.labels().len()];
        if !leaves.is_empty() {
            let solved = lsap::solve(tree.leaf_count(), leaves.len(), &costs, false);
            let (rows, columns) = solved.map_err(|_| Error::Overflow)?;
            rows.into_iter()
                .zip(columns)
                .for_each(|(row, label)| leaves[label] = Some(order[row] as usize));
        }
        Ok(leaves)
    }

    fn place_left_over(
        &self,
        tree: &MergeTree,
        reference: &LabeledTree,
        leaves: &mut [Option<usize>],
    ) {
        let distances = |tree| leaf_distances(tree, self.space, self.mapping.lambda(), self.scaled);
        let (ours, theirs) = (distances(tree), distances(reference.tree()));
        let their_leaf = |label: usize| reference.labels()[label].1 as usize;
        let (count, their_count) = (tree.leaf_count(), reference.tree().leaf_count());

        // Labels are left over only when every leaf has one: here is that label's leaf in the reference.
        let mut partners = vec![0; count];
        for (label, leaf) in leaves.iter().enumerate() {
            leaf.inspect(|&leaf| partners[leaf] = their_leaf(label));
        }
        for (label, leaf) in leaves.iter_mut().enumerate().filter(|(_, leaf)| leaf.is_none()) {
            let their_row = &theirs[their_leaf(label) * their_count..];
            let wanted: Vec<f64> = partners.iter().map(|&partner| their_row[partner]).collect();
            let misfit =
                |row: &[f64]| row.iter().zip(&wanted).map(|(a, b)| (a - b) * (a - b)).sum::<f64>();
            let misfits = ours.chunks_exact(count).map(misfit).enumerate();
            *leaf = misfits.min_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0);
        }
    }
}

fn check_size(leaves: usize) -> Result<(), Error> {
    if leaves > MAX_LEAVES { Err(Error::TooManyLeaves(leaves)) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use mergehash_tree::{Branch, Features};

    use super::*;

    /// Minima given as (birth, death, parent, x).
    fn tree(leaves: &[(f64, f64, u32, f64)]) -> MergeTree {
        let branch = |(index, &(birth, death, parent, x))| {
            Branch::new(birth, death, (index > 0).then_some(parent)).with_position([x, 0.0, 0.0])
        };
        MergeTree::from_branches(Features::Minima, leaves.iter().enumerate().map(branch).collect())
            .unwrap()
    }

    fn leaves(labeled: &LabeledTree) -> Vec<u32> {
        labeled.labels().iter().map(|label| label.1).collect()
    }

    #[test]
    fn the_mapping_decides_where_a_lost_feature_goes() {
        // Leaf 2 lies beside leaf 0 but merges with leaf 1.
        let pivot = LabeledTree::pivot(tree(&[
            (0.0, 9.0, 0, 0.0),
            (1.0, 8.0, 0, 100.0),
            (2.0, 3.0, 1, 10.0),
        ]));
        let later = tree(&[(0.0, 9.0, 0, 0.0), (1.0, 8.0, 0, 100.0)]);
        let place = |labeler: Labeler| leaves(&labeler.label(&later, &pivot).unwrap());
        assert_eq!(place(Labeler::new(Mapping::Tree).unwrap()), [1, 1, 0]);
        assert_eq!(place(Labeler::new(Mapping::Euclidean).unwrap()), [0, 1, 0]);
        let hybrid = Labeler::new(Mapping::Hybrid(0.3)).unwrap();
        assert_eq!(place(hybrid), [0, 1, 0]);
        assert_eq!(place(hybrid.with_scaling(true)), [1, 1, 0]);
    }

    #[test]
    fn chained_labels_follow_features_round_a_seam() {
        let at = |step: u8| {
            let x = f64::from(step) * 10.0;
            tree(&[(0.0, 9.0, 0, x % 100.0), (1.0, 8.0, 0, (x + 50.0) % 100.0)])
        };
        let trees: Vec<_> = (0..6).map(at).collect();
        let labeler =
            Labeler::default().with_space(Space::Flat { periods: [Some(100.0), None, None] });
        assert_eq!(leaves(&labeler.label_series(&trees, Pivot::Chain).unwrap()[5]), [1, 0]);
        assert_eq!(leaves(&labeler.label_series(&trees, Pivot::Fixed).unwrap()[5]), [0, 1]);
    }

    #[test]
    fn a_leaf_beyond_the_labels_gets_none() {
        let pivot = LabeledTree::pivot(tree(&[(0.0, 9.0, 0, 5.0)]));
        let query = tree(&[(0.0, 9.0, 0, 0.0), (1.0, 8.0, 0, 6.0)]);
        assert_eq!(Labeler::default().label(&query, &pivot).unwrap().labels(), [(0, 1)]);
    }

    #[test]
    fn the_pivot_is_the_first_of_the_largest() {
        let (one, two) =
            (tree(&[(0.0, 9.0, 0, 0.0)]), tree(&[(0.0, 9.0, 0, 0.0), (1.0, 2.0, 0, 1.0)]));
        assert_eq!(pivot_index(&[one, two.clone(), two]), Some(1));
        assert_eq!(Labeler::new(Mapping::Hybrid(1.5)), Err(Error::Lambda(1.5)));
    }
}
