#![doc = include_str!("../README.md")]

mod error;
mod hasher;
mod paths;

pub use error::Error;
pub use hasher::SubpathHasher;
pub use paths::InnerLabels;

// The crates whose types appear in this one's interface, so that it can be used alone.
pub use mergehash_label as label;
pub use mergehash_minhash as minhash;
