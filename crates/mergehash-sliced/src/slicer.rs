use mergehash_tree::MergeTree;

use crate::profile::{CELLS, LINES};
use crate::{Error, Profile};

// Written out, because stored signatures must not depend on a platform's `cos`.
/// cos(kπ/16) for k from 1 to 7.
const COS: [f64; 7] = [
    0.980_785_280_403_230_4,
    0.923_879_532_511_286_7,
    0.831_469_612_302_545_2,
    std::f64::consts::FRAC_1_SQRT_2,
    0.555_570_233_019_602_2,
    0.382_683_432_365_089_8,
    0.195_090_322_016_128_3,
];
/// (cos θ, sin θ) for θ = (j + ½)π/8.
const EIGHT_DIRECTIONS: [(f64, f64); 8] = [
    (COS[0], COS[6]),
    (COS[2], COS[4]),
    (COS[4], COS[2]),
    (COS[6], COS[0]),
    (-COS[6], COS[0]),
    (-COS[4], COS[2]),
    (-COS[2], COS[4]),
    (-COS[0], COS[6]),
];
/// The same for θ = (j + ½)π/4.
const FOUR_DIRECTIONS: [(f64, f64); 4] =
    [(COS[1], COS[5]), (COS[5], COS[1]), (-COS[5], COS[1]), (-COS[1], COS[5])];

/// Values further from zero than this many cells are clamped, which keeps every weight finite.
const FARTHEST: f64 = 1e15;

/// The edit distance pays for a branch that moves to another parent, which the diagram does not
/// show. So two more diagrams count, with these weights: that of the branches that do not join the
/// main one, and that of the branches stretched to the total length of their subtrees.
const NESTED_WEIGHT: f64 = 0.4;
const SUBTREE_WEIGHT: f64 = 0.1;

/// Turns trees into [`Profile`]s.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Slicer {
    cell_width: f64,
}

impl Slicer {
    /// A slicer with cells this wide, in the field's units.
    pub fn new(cell_width: f64) -> Result<Self, Error> {
        if cell_width > 0.0 && cell_width.is_finite() {
            Ok(Self { cell_width })
        } else {
            Err(Error::CellWidth(cell_width))
        }
    }

    /// A slicer for trees like these: a cell is 1/64 of the median field's range, which one wild
    /// field cannot move.
    pub fn fit<'t>(trees: impl IntoIterator<Item = &'t MergeTree>) -> Self {
        let ranges = trees.into_iter().map(|tree| tree.branches()[0].persistence());
        let mut ranges: Vec<f64> = ranges.filter(|&range| range > 0.0).collect();
        ranges.sort_unstable_by(f64::total_cmp);
        let fitted =
            ranges.get(ranges.len() / 2).and_then(|range| Self::new(range / CELLS as f64).ok());
        // Constant fields have empty profiles at any width.
        fitted.unwrap_or(Self { cell_width: 1.0 })
    }

    /// The width of a cell, in the field's units.
    pub fn cell_width(&self) -> f64 {
        self.cell_width
    }

    /// A tree's profile.
    pub fn profile(&self, tree: &MergeTree) -> Profile {
        let in_cells =
            |value| (tree.features().height(value) / self.cell_width).clamp(-FARTHEST, FARTHEST);
        let branches = tree.branches();
        let mut lines = [Line::EMPTY; LINES];
        let (all, rest) = lines.split_at_mut(EIGHT_DIRECTIONS.len());
        let (nested, subtrees) = rest.split_at_mut(FOUR_DIRECTIONS.len());

        // Children come after their parents, so going backward completes each subtree in time.
        let mut subtree_lengths = vec![0.0; branches.len()];
        for (index, branch) in branches.iter().enumerate().rev() {
            let (birth, death) = (in_cells(branch.birth), in_cells(branch.death));
            project(all, &EIGHT_DIRECTIONS, birth, death, 1.0);
            let Some(parent) = branch.parent else { continue };
            if parent != 0 {
                project(nested, &FOUR_DIRECTIONS, birth, death, NESTED_WEIGHT);
            }
            let length = subtree_lengths[index] + (death - birth);
            subtree_lengths[parent as usize] += length;
            project(subtrees, &FOUR_DIRECTIONS, death - length, death, SUBTREE_WEIGHT);
        }
        Profile { slicer: *self, lines: Box::new(lines.each_ref().map(Line::weights)) }
    }
}

/// Covers, on each line, the stretch between the projections of (birth, death) and of the nearest
/// point on the diagonal.
#[inline]
fn project(lines: &mut [Line], directions: &[(f64, f64)], birth: f64, death: f64, weight: f64) {
    for (line, (cos, sin)) in lines.iter_mut().zip(directions) {
        let (point, diagonal) = (birth * cos + death * sin, (birth + death) / 2.0 * (cos + sin));
        line.cover(point.min(diagonal), point.max(diagonal), weight / directions.len() as f64);
    }
}

/// How much of each cell of a circular line is covered. Covering takes constant time.
struct Line {
    /// The covered part of the cells in which stretches end.
    ends: [f64; CELLS],
    /// From each cell on, this much more is covered.
    rises: [f64; CELLS],
}

impl Line {
    const EMPTY: Self = Self { ends: [0.0; CELLS], rises: [0.0; CELLS] };

    #[inline]
    fn cover(&mut self, from: f64, to: f64, weight: f64) {
        let (first, last) = (floor(from), floor(to));
        let cell = |index: i64| index.rem_euclid(CELLS as i64) as usize;
        let turn = |index: i64| index.div_euclid(CELLS as i64) as f64;
        self.rises[0] += weight * (turn(last) - turn(first));
        self.rises[cell(first)] += weight;
        self.rises[cell(last)] -= weight;
        self.ends[cell(first)] -= weight * (from - first as f64);
        self.ends[cell(last)] += weight * (to - last as f64);
    }

    fn weights(&self) -> [f32; CELLS] {
        // Rises that cancel leave rounding errors, which would count as features.
        const DUST: f64 = 1e-9;
        let mut level = 0.0;
        std::array::from_fn(|cell| {
            level += self.rises[cell];
            let weight = level + self.ends[cell];
            if weight > DUST { weight as f32 } else { 0.0 }
        })
    }
}

/// Several times faster than `f64::floor` in a build for any x86-64 processor.
#[inline]
fn floor(value: f64) -> i64 {
    let toward_zero = value as i64;
    toward_zero.saturating_sub(i64::from(toward_zero as f64 > value))
}

#[cfg(test)]
mod tests {
    use mergehash_field::{Field, Grid};
    use mergehash_tree::Features;
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn tree_of(values: Vec<f64>, features: Features) -> MergeTree {
        MergeTree::new(
            &Field::new(Grid::new(&[values.len()]).unwrap(), values).unwrap(),
            features,
            0.0,
        )
        .unwrap()
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_line_equals_covering_cell_by_cell(stretches in vec((-200.0..200.0, 0.0..150.0), 0..20)) {
            let (mut line, mut plain) = (Line::EMPTY, [0.0_f64; CELLS]);
            for (from, length) in stretches {
                line.cover(from, from + length, 0.3);
                for cell in -200..350_i32 {
                    let overlap = f64::from(cell + 1).min(from + length) - f64::from(cell).max(from);
                    plain[cell.rem_euclid(CELLS as i32) as usize] += 0.3 * overlap.max(0.0);
                }
            }
            for (fast, plain) in line.weights().into_iter().zip(plain) {
                prop_assert!((f64::from(fast) - plain).abs() < 1e-5);
            }
        }

        #[test]
        fn units_and_sign_do_not_matter(values in vec(-5.0..5.0_f64, 1..40)) {
            let profile = |tree: MergeTree| Slicer::fit([&tree]).profile(&tree).lines;
            let turned = profile(tree_of(values.iter().map(|v| v * -1024.0).collect(), Features::Maxima));
            prop_assert_eq!(profile(tree_of(values, Features::Minima)), turned);
        }
    }

    #[test]
    fn nesting_alone_changes_the_profile() {
        let [flat, nested] = [[2.0, 5.0, 0.0, 8.0, 1.0], [0.0, 8.0, 1.0, 5.0, 2.0]]
            .map(|v| tree_of(v.to_vec(), Features::Minima));
        let slicer = Slicer::fit([&flat, &nested]);
        let (flat, nested) = (slicer.profile(&flat), slicer.profile(&nested));
        assert_eq!(flat.lines[..8], nested.lines[..8]);
        assert!(flat.distance(&nested).unwrap() > 1.0);
        let other = Slicer::new(7.0).unwrap();
        let foreign = other.profile(&tree_of(vec![0.0, 1.0], Features::Minima));
        assert_eq!(flat.distance(&foreign), Err(Error::Incomparable));
        let hasher = crate::SlicedHasher::new(other, 4, 0).unwrap();
        assert_eq!(hasher.sign_profile(&flat), Err(Error::Incomparable));
    }

    #[test]
    fn extreme_values_give_finite_weights() {
        let tree = tree_of(vec![-1e308, 1e308, 0.0, 1e-300, 0.0], Features::Minima);
        for slicer in [Slicer::fit([&tree]), Slicer::fit([]), Slicer::new(1e-300).unwrap()] {
            assert!(slicer.profile(&tree).weights().iter().all(|weight| weight.is_finite()));
        }
    }
}
