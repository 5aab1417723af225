#![doc = include_str!("../README.md")]

mod error;
mod hasher;
mod profile;
mod slicer;

pub use error::Error;
pub use hasher::SlicedHasher;
pub use profile::Profile;
pub use slicer::Slicer;
