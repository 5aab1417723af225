use mergehash_field::Space;
use mergehash_tree::MergeTree;

/// How far apart two leaves of one tree are, when left-over labels are placed.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Mapping {
    /// The length of the path between them, in the field's values.
    Tree,
    /// The distance between their extrema.
    Euclidean,
    /// (1 − λ) times the first plus λ times the second, for this λ.
    Hybrid(f64),
}

impl Default for Mapping {
    fn default() -> Self {
        Self::Hybrid(0.5)
    }
}

impl Mapping {
    /// The weight of the distance in space.
    pub fn lambda(self) -> f64 {
        match self {
            Self::Tree => 0.0,
            Self::Euclidean => 1.0,
            Self::Hybrid(lambda) => lambda,
        }
    }
}

/// The distance between every two leaves, row by row.
pub(crate) fn leaf_distances(
    tree: &MergeTree,
    space: Space,
    lambda: f64,
    scaled: bool,
) -> Vec<f64> {
    let (branches, count) = (tree.branches(), tree.leaf_count());
    let mut along_tree = tree.meeting_values().expect("the labeler has bounded the leaves");
    let mut in_space = vec![0.0; count * count];
    for (i, a) in branches.iter().enumerate() {
        for (j, b) in branches[..=i].iter().enumerate() {
            let meeting = along_tree[i * count + j];
            let path = (meeting - a.birth).abs() + (meeting - b.birth).abs();
            let gap = space.distance(a.position, b.position);
            for cell in [i * count + j, j * count + i] {
                (along_tree[cell], in_space[cell]) = (path, gap);
            }
        }
    }
    let unit = |all: &[f64]| match scaled {
        true => all.iter().copied().fold(f64::MIN_POSITIVE, f64::max),
        false => 1.0,
    };
    let (path_unit, gap_unit) = (unit(&along_tree), unit(&in_space));
    let blend =
        |(path, gap): (&f64, &f64)| (1.0 - lambda) * (path / path_unit) + lambda * (gap / gap_unit);
    along_tree.iter().zip(&in_space).map(blend).collect()
}
