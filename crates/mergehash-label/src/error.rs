use crate::MAX_LEAVES;

/// Why trees could not be labelled.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The hybrid mapping's weight is not a share.
    #[error("lambda must be between 0 and 1, not {0}")]
    Lambda(f64),
    /// A label is put on a leaf that the tree lacks.
    #[error("label {label} is on leaf {leaf}, which the tree does not have")]
    #[non_exhaustive]
    NoSuchLeaf {
        /// The label.
        label: u32,
        /// The leaf that it was given to.
        leaf: u32,
    },
    /// One label is given twice.
    #[error("label {0} is given twice")]
    RepeatedLabel(u32),
    /// A tree has more than [`MAX_LEAVES`] leaves or labels.
    #[error("a tree of {0} leaves is too large to label (the limit is {MAX_LEAVES})")]
    TooManyLeaves(usize),
    /// Positions are so far apart that their distances overflow.
    #[error("the distances between extrema are too large to represent")]
    Overflow,
}
