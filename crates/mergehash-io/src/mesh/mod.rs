//! OBJ, OFF, PLY and STL meshes.

use std::path::Path;

use crate::format::{Format, MeshFormat};
use crate::source::Listing;
use crate::{Description, Error, ReadOptions};

pub(crate) fn open(
    _path: &Path,
    format: MeshFormat,
    _options: &ReadOptions,
) -> Result<Listing, Error> {
    Err(Format::Mesh(format).refusal())
}

pub(crate) fn describe(_path: &Path, format: MeshFormat) -> Result<Description, Error> {
    Err(Format::Mesh(format).refusal())
}
