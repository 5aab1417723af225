//! Real data in the forms that the benchmarks need.

mod data;
mod neighbors;

pub use data::{Windows, fields, shared, trees, white_noise};
pub use neighbors::{SearchFigures, all_pairs_seconds, search};
