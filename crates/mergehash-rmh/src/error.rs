use mergehash_minhash::{MAX_HASHES, MinHasher};

/// Why a hasher could not be made.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A count is outside its range.
    #[error("{name} must be from {least} to {most}, not {value}")]
    #[non_exhaustive]
    Setting {
        /// What was counted.
        name: &'static str,
        /// The value given.
        value: usize,
        /// The least allowed.
        least: usize,
        /// The most allowed.
        most: usize,
    },
    /// The signature's length is out of range.
    #[error("the number of hashes must be from 1 to {MAX_HASHES}, not {0}")]
    HashCount(usize),
}

pub(crate) fn check_count(name: &'static str, value: usize, most: usize) -> Result<(), Error> {
    if (1..=most).contains(&value) {
        Ok(())
    } else {
        Err(Error::Setting { name, value, least: 1, most })
    }
}

/// A family of `functions` hash functions, for signatures of the length asked for.
pub(crate) fn family(asked: usize, functions: usize, seed: u64) -> Result<MinHasher, Error> {
    MinHasher::new(functions, seed)
        .ok()
        .filter(|_| asked <= MAX_HASHES)
        .ok_or(Error::HashCount(asked))
}
