#![doc = include_str!("../README.md")]

mod choice;
mod compare;
mod error;
mod hashing;
mod note;
mod progress;
mod search;
mod seconds;
mod text;
mod trees;

pub use choice::Choice;
pub use compare::{
    CompareOptions, Comparison, MATRIX_LIMIT, Method, OUTPUT_FILES, PAIRS_LIMIT, compare,
};
pub use error::Error;
pub use hashing::{HashOptions, LabeledHasher};
pub use note::Note;
pub use progress::{Progress, Silent, Stage};
pub use search::Neighbor;
pub use seconds::Seconds;
pub use trees::{FieldReader, Inputs, Item, Persistence, Step, TreeOptions, TreeSet};
