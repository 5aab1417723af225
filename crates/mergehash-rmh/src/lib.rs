#![doc = include_str!("../README.md")]

mod error;
mod flat;
mod nested;
mod recursive;
mod two_min;

pub use error::Error;
pub use flat::FlatHasher;
pub use nested::Nested;
pub use recursive::{RecursiveHasher, recursive_minhash};
pub use two_min::TwoMinHasher;

// The crates whose types appear in this one's interface, so that it can be used alone.
pub use mergehash_label as label;
pub use mergehash_minhash as minhash;
