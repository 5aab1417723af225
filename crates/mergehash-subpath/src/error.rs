use mergehash_minhash::MAX_HASHES;

pub(crate) const MAX_LENGTH: usize = 64;

/// Why a hasher could not be made.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The signature's length is out of range.
    #[error("the number of hashes must be from 1 to {MAX_HASHES}, not {0}")]
    HashCount(usize),
    /// The paths' length is out of range.
    #[error("the subpath length must be from 1 to {MAX_LENGTH}, not {0}")]
    Length(usize),
}
