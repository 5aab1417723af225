#![doc = include_str!("../README.md")]

mod cost;
mod dyft;
mod error;
mod nodes;
mod packing;
mod store;
#[cfg(test)]
mod testing;
mod trie;
mod tuning;

pub use dyft::{Dyft, Match};
pub use error::Error;
pub use tuning::Tuning;

// The crates whose types appear in this one's interface, so that it can be used alone.
pub use mergehash_minhash as minhash;
