#![doc = include_str!("../README.md")]

mod activity;
mod disks;
mod error;
mod gallager;
mod multi_resolution;
mod ordered;
mod quadtree;
mod region;
mod stratified;
mod trajectory_index;

pub use activity::ActivityHasher;
pub use error::Error;
pub use gallager::GallagerHasher;
pub use multi_resolution::MultiResolutionHasher;
pub use ordered::OrderedSketch;
pub use quadtree::Quadtree;
pub use region::{Point, Region};
pub use stratified::{Neighbor, StratifiedIndex, Tables};
pub use trajectory_index::TrajectoryIndex;

// The crates whose types appear in this one's interface, so that it can be used alone.
pub use mergehash_minhash as minhash;
