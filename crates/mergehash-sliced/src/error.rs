use mergehash_minhash::MAX_HASHES;

/// Why a slicer or a hasher could not be made, or a profile not be used.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The signature's length is out of range.
    #[error("the number of hashes must be from 1 to {MAX_HASHES}, not {0}")]
    HashCount(usize),
    /// The cell width is not a positive, finite number.
    #[error("the cell width must be a positive, finite number, not {0}")]
    CellWidth(f64),
    /// A profile comes from another slicer.
    #[error("profiles made with different cell widths cannot be compared")]
    Incomparable,
}
