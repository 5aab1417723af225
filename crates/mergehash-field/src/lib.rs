#![doc = include_str!("../README.md")]

mod domain;
mod error;
mod field;
mod grid;
mod lattice;
mod mesh;
mod space;
mod values;

pub use domain::{Domain, MAX_VERTICES};
pub use error::Error;
pub use field::Field;
pub use grid::Grid;
pub use lattice::Lattice;
pub use mesh::Mesh;
pub use space::Space;
pub use values::Values;

// The crates whose types appear in this one's interface, so that it can be used alone.
pub use ndarray;
