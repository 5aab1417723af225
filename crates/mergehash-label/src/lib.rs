#![doc = include_str!("../README.md")]

mod error;
mod labeled_tree;
mod labeler;
mod leaf_distances;

pub use error::Error;
pub use labeled_tree::LabeledTree;
pub use labeler::{Labeler, MAX_LEAVES, Pivot, pivot_index};
pub use leaf_distances::Mapping;

// The crates whose types appear in this one's interface, so that it can be used alone.
pub use mergehash_field as field;
pub use mergehash_tree as tree;
