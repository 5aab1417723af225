#![doc = include_str!("../README.md")]

mod bounds;
mod cost;
mod edit;
mod edit_tree;
mod error;
mod interleaving;
mod savings;
mod table;

pub use cost::Cost;
pub use edit::{EditDistance, MAX_LEAF_PAIRS, edit_distance};
pub use edit_tree::EditTree;
pub use error::Error;
pub use interleaving::{AncestorMatrix, Norm};
pub use table::Matching;

// The crates whose types appear in this one's interface, so that it can be used alone.
pub use mergehash_label as label;
pub use mergehash_tree as tree;
