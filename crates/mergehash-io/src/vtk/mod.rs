//! VTK XML files and `.pvd` collections.

use std::path::Path;

use crate::format::Format;
use crate::source::Listing;
use crate::{Description, Error, ReadOptions};

pub(crate) fn open(_path: &Path, _options: &ReadOptions) -> Result<Listing, Error> {
    Err(Format::Vtk.refusal())
}

pub(crate) fn describe(_path: &Path) -> Result<Description, Error> {
    Err(Format::Vtk.refusal())
}
