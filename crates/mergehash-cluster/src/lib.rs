#![doc = include_str!("../README.md")]

mod dendrogram;
mod distance;
mod error;
mod kmedoids;
mod linkage;
mod measures;
mod medoid;
mod random;
#[cfg(test)]
mod testing;
mod twister;

pub use dendrogram::{Dendrogram, Merge};
pub use distance::condensed_distances;
pub use error::Error;
pub use kmedoids::{KMedoids, Partition};
pub use linkage::average_linkage;
pub use measures::{fowlkes_mallows, joining_distance_ratio, silhouette};
pub use medoid::{medoid, sampled_medoid};
pub use twister::TwisterTries;

// The crates whose types appear in this one's interface, so that it can be used alone.
pub use mergehash_minhash as minhash;
