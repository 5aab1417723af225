//! The SQLite file, as `docs/formats.md` describes it.

pub(crate) mod blocks;
mod file;
pub(crate) mod record;
pub(crate) mod settings;

pub use self::file::FORMAT_VERSION;
pub(crate) use self::file::{Shared, Store, is_archive};

/// Covers parts and where each ends.
fn checksum(parts: &[&[u8]]) -> i64 {
    parts.iter().fold(0, |seed, part| xxhash_rust::xxh3::xxh3_64_with_seed(part, seed)) as i64
}
