#![doc = include_str!("../README.md")]
// The shared helpers serve all formats together; a build with fewer leaves some unused.
#![cfg_attr(
    not(all(feature = "netcdf", feature = "npy", feature = "vtk", feature = "zarr")),
    allow(dead_code)
)]

mod array;
mod choice;
mod description;
mod error;
mod format;
mod guard;
mod inputs;
mod item;
mod limits;
mod magnitude;
#[cfg(feature = "mesh")]
mod mesh;
mod names;
mod note;
mod number;
mod options;
mod order;
mod series;
mod source;
mod span;
mod text;
#[cfg(feature = "vtk")]
mod vtk;

pub use array::MemoryArray;
pub use description::{Description, Variable, inspect};
pub use error::{Error, ErrorKind};
pub use inputs::expand_inputs;
pub use item::{Item, Role, Step};
pub use note::Note;
pub use options::{Backend, Periodic, ReadOptions, Selection};
pub use order::sort_naturally;
pub use series::{Reader, Series};
pub use text::decode_text;

// The crates whose types appear in this one's interface, so that it can be used alone.
pub use mergehash_field as field;
