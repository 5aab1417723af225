//! NetCDF and HDF5 through the reference libraries. They share one lock, so reads take turns.

mod hdf5;
mod netcdf;

use std::path::Path;

use self::hdf5::SystemHdf5;
use self::netcdf::SystemNetcdf;
use super::classic::Classic;
use super::hdf5::scales::NETCDF_4;
use super::hdf5::{Hdf5, superblock};
use crate::Error;
use crate::array::dataset::Dataset;

pub(super) fn open_classic(path: &Path) -> Result<Box<dyn Dataset>, Error> {
    // libnetcdf would read the lost end of a truncated file as zeros.
    let format = Classic::open(path)?.format;
    Ok(Box::new(SystemNetcdf::open(path, format, None)?))
}

pub(super) fn open_hdf5(path: &Path) -> Result<Box<dyn Dataset>, Error> {
    let size = superblock::checked_size(path)?;
    libhdf5::silence_errors(true);
    // libhdf5 refuses a file that it has open in another locking mode, and libnetcdf always locks.
    // So only the Rust reader may look first. libnetcdf fails on a file that a writer holds.
    if Hdf5::open(path).and_then(|mut file| file.contents()).is_ok_and(|c| c.format == NETCDF_4)
        && let Ok(netcdf) = SystemNetcdf::open(path, NETCDF_4, Some(size))
    {
        return Ok(Box::new(netcdf));
    }
    Ok(Box::new(SystemHdf5::open(path, size)?))
}

fn missing_filter(reason: impl std::fmt::Display) -> Error {
    Error::unsupported(format!(
        "the system libraries lack a filter that it needs ({reason}); install HDF5's filter \
         plugins, or use the rust back end"
    ))
}
