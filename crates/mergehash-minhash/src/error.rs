/// The most positions that a signature can have.
pub const MAX_HASHES: usize = 1 << 20;

/// The most entries (dimension times hashes) in a hasher's table of random numbers.
const MAX_TABLE: usize = 1 << 28;

/// Why a signature could not be made or compared.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The two signatures come from different methods, settings or seeds.
    #[error("signatures made with different methods, settings or seeds cannot be compared")]
    Incomparable,
    /// The number of hashes is zero or above [`MAX_HASHES`].
    #[error("the number of hashes must be from 1 to {MAX_HASHES}, not {0}")]
    HashCount(usize),
    /// A weight is negative, infinite or NaN.
    #[error("feature {id} has the weight {weight}, but weights must be finite and not negative")]
    #[non_exhaustive]
    Weight {
        /// The feature.
        id: u64,
        /// Its weight.
        weight: f64,
    },
    /// The number of bits to keep is not from 1 to 8.
    #[error("a b-bit signature keeps 1 to 8 bits of each hash, not {0}")]
    Bits(u32),
    /// Stored bytes are not those of a b-bit signature of this size.
    #[error("the bytes are not {hashes} packed symbols of {bits} bits")]
    #[non_exhaustive]
    Packing {
        /// The number of positions.
        hashes: usize,
        /// The bits of each.
        bits: u32,
    },
    /// The dimension is zero, or would need too large a table.
    #[error("the dimension must be from 1 to {most}, not {dimension}")]
    #[non_exhaustive]
    Dimension {
        /// The dimension given.
        dimension: usize,
        /// The largest that the other settings allow.
        most: usize,
    },
    /// A vector does not have the hasher's dimension.
    #[error("expected {expected} coordinates, found {found}")]
    #[non_exhaustive]
    Length {
        /// The hasher's dimension.
        expected: usize,
        /// The length given.
        found: usize,
    },
    /// A coordinate is NaN, infinite, or so large that a sum overflows.
    #[error("a coordinate is not a finite number, or is too large to hash")]
    NonFinite,
    /// A bucket width is not a positive, finite number.
    #[error("the bucket width must be positive and finite, not {0}")]
    Width(f64),
    /// A coordinate's range is reversed or not finite.
    #[error("{0} to {1} is not a finite range from low to high")]
    Range(f64, f64),
}

pub(crate) fn check_hashes(hashes: usize) -> Result<(), Error> {
    if (1..=MAX_HASHES).contains(&hashes) { Ok(()) } else { Err(Error::HashCount(hashes)) }
}

/// Checks the size of a table with `hashes` entries for each of `dimension` coordinates.
pub(crate) fn check_table(dimension: usize, hashes: usize) -> Result<(), Error> {
    check_hashes(hashes)?;
    let most = MAX_TABLE / hashes;
    if (1..=most).contains(&dimension) { Ok(()) } else { Err(Error::Dimension { dimension, most }) }
}

pub(crate) fn check_vector(vector: &[f64], dimension: usize) -> Result<(), Error> {
    if vector.len() != dimension {
        return Err(Error::Length { expected: dimension, found: vector.len() });
    }
    check_finite(vector)
}

pub(crate) fn check_finite(values: &[f64]) -> Result<(), Error> {
    if values.iter().all(|value| value.is_finite()) { Ok(()) } else { Err(Error::NonFinite) }
}
