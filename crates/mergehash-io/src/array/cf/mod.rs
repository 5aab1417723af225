//! The Climate and Forecast (CF) conventions, and the habits of files that do not follow them.

mod axis;
mod calendar;
mod catalog;
mod decode;
mod steps;

pub(super) use axis::Axis;
pub(super) use catalog::Catalog;
pub(super) use decode::{Decoder, read_coordinate};
pub(super) use steps::{scalar_steps, steps_along};
