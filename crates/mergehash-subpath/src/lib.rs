#![doc = include_str!("../README.md")]

mod error;
mod hasher;
mod paths;

pub use error::Error;
pub use hasher::SubpathHasher;
pub use paths::InnerLabels;
