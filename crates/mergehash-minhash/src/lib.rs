#![doc = include_str!("../README.md")]

mod error;
mod signature;

pub use error::Error;
pub use signature::{Scheme, Signature};
