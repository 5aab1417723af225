/// Why two trees could not be compared.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// One tree is of minima and the other of maxima.
    #[error("a tree of minima cannot be compared with a tree of maxima")]
    MixedFeatures,
    /// The trees' leaf counts multiply to more than [`MAX_LEAF_PAIRS`](crate::MAX_LEAF_PAIRS).
    #[error("trees of {0} and {1} leaves are too large to compare in memory")]
    TooLarge(usize, usize),
    /// The two trees do not have the same set of labels.
    #[error("the two trees have different labels")]
    DifferentLabels,
    /// The trees' values are so large that costs overflow.
    #[error("the trees' values are too large to compare")]
    Overflow,
}
