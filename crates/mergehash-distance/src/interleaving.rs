use mergehash_label::LabeledTree;
use mergehash_tree::Features;
use multiversion::multiversion;

use crate::Error;
use crate::cost::larger;

/// Fixed, so that sums are the same at every vector width.
const LANES: usize = 16;

/// How the differences between two [`AncestorMatrix`]es add up to a distance.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Norm {
    /// Their sum.
    L1,
    /// The root of the sum of their squares.
    L2,
    /// The largest: the labelled interleaving distance.
    #[default]
    Linf,
}

/// For every two labels i ≤ j of a tree, the value at which their leaves meet.
#[derive(Debug, Clone, PartialEq)]
pub struct AncestorMatrix {
    features: Features,
    labels: Vec<u32>,
    /// Padded with zeros.
    values: Vec<[f64; LANES]>,
}

impl AncestorMatrix {
    /// The matrix of a labelled tree. It takes 4m² bytes for m labels.
    pub fn new(labeled: &LabeledTree) -> Result<Self, Error> {
        let (tree, labels) = (labeled.tree(), labeled.labels());
        let size = tree.leaf_count().max(labels.len());
        if size.saturating_mul(size) > crate::MAX_LEAF_PAIRS {
            return Err(Error::TooLarge(size, size));
        }
        let meetings = tree.meeting_values().map_err(|_| Error::TooLarge(size, size))?;
        let mut values =
            vec![[0.0; LANES]; (labels.len() * (labels.len() + 1) / 2).div_ceil(LANES)];
        let mut cells = values.as_flattened_mut().iter_mut();
        for (i, &(_, leaf)) in labels.iter().enumerate() {
            let row = &meetings[leaf as usize * tree.leaf_count()..];
            labels[i..]
                .iter()
                .zip(&mut cells)
                .for_each(|(other, cell)| *cell = row[other.1 as usize]);
        }
        Ok(Self { features: tree.features(), labels: labels.iter().map(|l| l.0).collect(), values })
    }

    /// The distance to a tree with the same labels.
    pub fn distance(&self, other: &Self, norm: Norm) -> Result<f64, Error> {
        if self.features != other.features {
            return Err(Error::MixedFeatures);
        }
        if self.labels != other.labels {
            return Err(Error::DifferentLabels);
        }
        let distance = difference(&self.values, &other.values, norm);
        if distance.is_finite() { Ok(distance) } else { Err(Error::Overflow) }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn difference(a: &[[f64; LANES]], b: &[[f64; LANES]], norm: Norm) -> f64 {
    match norm {
        Norm::L1 => fold_lanes(a, b, |sum, gap| sum + gap.abs()).iter().sum(),
        Norm::L2 => fold_lanes(a, b, |sum, gap| sum + gap * gap).iter().sum::<f64>().sqrt(),
        Norm::Linf => {
            fold_lanes(a, b, |most, gap| larger(most, gap.abs())).into_iter().fold(0.0, larger)
        }
    }
}

#[inline(always)]
fn fold_lanes(
    a: &[[f64; LANES]],
    b: &[[f64; LANES]],
    add: impl Fn(f64, f64) -> f64,
) -> [f64; LANES] {
    let mut lanes = [0.0; LANES];
    for (x, y) in a.iter().zip(b) {
        for lane in 0..LANES {
            lanes[lane] = add(lanes[lane], x[lane] - y[lane]);
        }
    }
    lanes
}
