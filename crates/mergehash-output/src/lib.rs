#![doc = include_str!("../README.md")]

mod csv;
mod error;
mod file;
mod folder;
#[cfg(feature = "picture")]
mod picture;

pub use csv::csv_text;
pub use error::Error;
pub use file::write_file;
pub use folder::OutputDir;
#[cfg(feature = "picture")]
pub use picture::{Axis, HeatMap, Palette};
