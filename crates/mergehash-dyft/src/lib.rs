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
