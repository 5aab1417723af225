#![doc = include_str!("../README.md")]

mod branch;
mod build;
mod error;
mod flatten;
mod nodes;
mod order;
mod pairing;
mod sorting;
mod sweep;
mod tree;

pub use branch::Branch;
pub use build::TreeBuilder;
pub use error::Error;
pub use nodes::Node;
pub use order::Features;
pub use tree::MergeTree;

// The crates whose types appear in this one's interface, so that it can be used alone.
pub use mergehash_field as field;
