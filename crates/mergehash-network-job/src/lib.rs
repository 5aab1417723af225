#![doc = include_str!("../README.md")]

mod dataset;
mod error;
mod export;
mod gridded;
mod job;
mod map;
mod nodes;
mod note;
mod outcome;
mod summary;
mod table;

pub use dataset::Dataset;
pub use error::Error;
pub use job::Job;
pub use nodes::Nodes;
pub use note::Note;
pub use outcome::Outcome;
pub use summary::{Hub, RecallSample, Seconds, SeriesCounts, Settings, Summary};

// The crates whose types appear in this one's interface, so that it can be used alone.
pub use mergehash_io as io;
pub use mergehash_network as network;
pub use mergehash_output as output;
