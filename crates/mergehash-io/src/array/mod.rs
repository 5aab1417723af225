//! Named N-dimensional arrays. The formats only list and read them, through [`dataset::Dataset`];
//! what the arrays mean is decided once, above that.

mod blocks;
mod cf;
mod dataset;
mod formats;
mod geometry;
mod layout;
mod memory;
mod region;
mod source;

use std::path::Path;

pub use memory::MemoryArray;

use crate::format::ArrayFormat;
use crate::source::Listing;
use crate::{Description, Error, ReadOptions};

pub(crate) fn open(
    path: &Path,
    format: ArrayFormat,
    options: &ReadOptions,
) -> Result<Listing, Error> {
    let (path, backend) = (std::path::absolute(path)?, options.backend);
    source::list(Box::new(move || formats::open(&path, format, backend)), options)
}

pub(crate) fn describe(
    path: &Path,
    format: ArrayFormat,
    options: &ReadOptions,
) -> Result<Description, Error> {
    let contents = formats::open(path, format, options.backend)?.contents()?;
    let variables = cf::Catalog::new(contents.arrays).variables();
    Ok(Description { format: contents.format.to_owned(), variables })
}
