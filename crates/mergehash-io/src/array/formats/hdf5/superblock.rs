//! The length that an HDF5 file says it has.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use crate::format::hdf5_start;
use crate::{Error, limits};

/// The file's size, unless it was cut short: readers take a lost chunk for one never written.
pub(in crate::array::formats) fn checked_size(path: &Path) -> Result<u64, Error> {
    let mut file = File::open(path)?;
    let size = file.metadata()?.len();
    let start = hdf5_start(&mut file)?.ok_or_else(|| Error::malformed("it has no superblock"))?;
    let mut block = Vec::new();
    file.seek(SeekFrom::Start(start))?;
    file.take(64).read_to_end(&mut block)?;

    let cut = || Error::truncated("it ends inside its superblock");
    // Where the width of an address is, and the first of three: base, another, end of file.
    let (width_at, addresses_at) = match *block.get(8).ok_or_else(cut)? {
        0 => (13, 24),
        1 => (13, 28),
        2 | 3 => (9, 12),
        version => return Err(Error::malformed(format!("superblock version {version}"))),
    };
    let width = usize::from(*block.get(width_at).ok_or_else(cut)?);
    if !matches!(width, 2 | 4 | 8) {
        return Err(Error::malformed(format!("addresses of {width} bytes")));
    }
    let address = |nth: usize| {
        let bytes = block.get(addresses_at + nth * width..)?.get(..width)?;
        Some(bytes.iter().rfold(0, |address, &byte| address << 8 | u64::from(byte)))
    };
    let (base, end) = address(0).zip(address(2)).ok_or_else(cut)?;
    limits::check_holds(end.saturating_sub(base).saturating_add(start), size)?;
    Ok(size)
}
