use mergehash_minhash::{MAX_HASHES, MinHasher};

/// Why a hasher could not be made.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The signature's length is out of range.
    #[error("the number of hashes must be from 1 to {MAX_HASHES}, not {0}")]
    Hashes(usize),
}

/// A family of `functions` hash functions, for signatures of the length asked for.
pub(crate) fn family(asked: usize, functions: usize, seed: u64) -> Result<MinHasher, Error> {
    MinHasher::new(functions, seed).ok().filter(|_| asked <= MAX_HASHES).ok_or(Error::Hashes(asked))
}
