/// Why an index could not be made, filled or asked.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The number of hashes is zero, or more than a signature can have.
    #[error("the number of hashes must be from 1 to {most}, not {0}", most = mergehash_minhash::MAX_HASHES)]
    HashCount(usize),
    /// The hashes do not fill a whole number of bands.
    #[error("{hashes} hashes cannot be cut into bands of {rows} rows: rows must divide hashes")]
    #[non_exhaustive]
    Indivisible {
        /// The length of a signature.
        hashes: usize,
        /// The rows per band asked for.
        rows: usize,
    },
    /// A threshold is not a similarity.
    #[error("the threshold must be above 0 and at most 1, not {0}")]
    Threshold(f64),
    /// A signature's length is not the banding's.
    #[error("the index holds signatures of {expected} hashes, not {found}")]
    #[non_exhaustive]
    Length {
        /// The banding's number of hashes.
        expected: usize,
        /// The signature's.
        found: usize,
    },
    /// A signature's scheme is not that of the first one stored.
    #[error("the signature was made with another method, settings or seed than those in the index")]
    Incomparable,
    /// There are more items than the index, or its matrix, can hold.
    #[error("{items} items are too many for {what}, which holds at most {most}")]
    #[non_exhaustive]
    TooManyItems {
        /// What overflowed.
        what: &'static str,
        /// How many items it would need to hold.
        items: usize,
        /// How many it can.
        most: usize,
    },
}
