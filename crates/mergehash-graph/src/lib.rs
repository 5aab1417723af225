#![doc = include_str!("../README.md")]

mod counts;
mod error;
#[cfg(feature = "petgraph")]
mod from_petgraph;
mod graph;
mod hash_gnn;
mod k_ary_tree;
mod nested_subtree;
mod net_hash;
mod node_sketch;
mod passing;
mod weisfeiler_lehman;

pub use counts::SubtreeCounts;
pub use error::Error;
pub use graph::Graph;
pub use hash_gnn::GnnHasher;
pub use k_ary_tree::{KAryTreeHasher, Selection};
pub use nested_subtree::NestedSubtreeHasher;
pub use net_hash::NetHasher;
pub use node_sketch::NodeSketchHasher;
pub use weisfeiler_lehman::WeisfeilerLehman;

// The crates whose types appear in this one's interface, so that it can be used alone.
pub use mergehash_minhash as minhash;
