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
