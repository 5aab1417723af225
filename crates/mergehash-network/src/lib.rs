#![doc = include_str!("../README.md")]

mod abc;
mod bits;
mod buckets;
mod clipped;
mod clustering;
mod deviations;
mod error;
mod hasher;
mod network;
mod pearson;
mod plan;
mod scan;
mod search;
#[cfg(test)]
mod testing;
mod tuning;
mod watch;

pub use abc::Abc;
pub use bits::Bits;
pub use clustering::Clustering;
pub use deviations::Status;
pub use error::Error;
pub use hasher::WindowHasher;
pub use network::{Edge, Network, Recall};
pub use plan::Plan;
pub use search::{Method, Search};

// The crates whose types appear in this one's interface, so that it can be used alone.
pub use mergehash_minhash as minhash;
pub use ndarray;
