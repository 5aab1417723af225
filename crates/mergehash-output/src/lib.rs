#![doc = include_str!("../README.md")]

mod csv;
mod error;
mod file;
mod folder;
mod number;
#[cfg(feature = "picture")]
mod picture;

pub use csv::csv_text;
pub use error::Error;
pub use file::write_file;
pub use folder::OutputDir;
pub use number::significant;
#[cfg(feature = "picture")]
pub use picture::{Axis, HeatMap, Palette};
