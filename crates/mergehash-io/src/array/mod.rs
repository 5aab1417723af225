//! Formats that hold named N-dimensional arrays.

use std::path::Path;

use crate::format::{ArrayFormat, Format};
use crate::source::Listing;
use crate::{Description, Error, ReadOptions};

pub(crate) fn open(_: &Path, format: ArrayFormat, _: &ReadOptions) -> Result<Listing, Error> {
    Err(Format::Array(format).refusal())
}

pub(crate) fn describe(
    _: &Path,
    format: ArrayFormat,
    _: &ReadOptions,
) -> Result<Description, Error> {
    Err(Format::Array(format).refusal())
}
