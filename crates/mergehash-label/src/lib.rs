#![doc = include_str!("../README.md")]

mod error;
mod labeled_tree;
mod labeler;
mod leaf_distances;

pub use error::Error;
pub use labeled_tree::LabeledTree;
pub use labeler::{Labeler, MAX_LEAVES, Pivot, pivot_index};
pub use leaf_distances::Mapping;
