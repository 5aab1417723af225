//! NumPy's `.npy` files, versions 1 to 3.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use mergehash_field::Values;

use super::flat::{Flat, byte_strides};
use crate::array::dataset::{Array, Contents, Dataset, Dimension, Element, Storage};
use crate::array::region::product;
use crate::number::NumberType;
use crate::{Error, limits};

pub(super) struct Npy {
    file: File,
    flat: Flat,
    array: Array,
}

impl Npy {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let mut file = File::open(path)?;
        let file_size = file.metadata()?.len();
        let (header, offset) = read_header(&mut file, file_size)?;
        let (descr, is_fortran, shape) =
            parse_header(&header).ok_or_else(|| Error::malformed("its header is not NumPy's"))?;
        let (number, order) = NumberType::from_typestr(descr).ok_or_else(|| {
            Error::unsupported(format!(
                "it holds '{descr}', not real numbers; save an array of floats or integers"
            ))
        })?;
        let bytes = product(shape.iter().copied()).saturating_mul(number.size());
        limits::check_holds(offset.saturating_add(bytes as u64), file_size)?;

        let mut strides = byte_strides(&shape, number);
        if is_fortran {
            strides = byte_strides(&shape.iter().rev().copied().collect::<Vec<_>>(), number);
            strides.reverse();
        }
        let array = Array {
            element: Element::Number(number),
            dimensions: shape
                .iter()
                .enumerate()
                .map(|(a, &size)| Dimension::unnamed(a, size))
                .collect(),
            storage: if is_fortran { Storage::ColumnMajor } else { Storage::RowMajor },
            ..Array::default()
        };
        Ok(Self { file, flat: Flat { offset, strides, number, order }, array })
    }
}

/// The header's text, and where the data starts.
fn read_header(file: &mut File, file_size: u64) -> Result<(String, u64), Error> {
    let mut start = [0; 8];
    file.read_exact(&mut start)?;
    let width = match start[6] {
        1 => 2,
        2 | 3 => 4,
        other => return Err(Error::unsupported(format!("version {other} of .npy is not read"))),
    };
    let mut length = [0; 4];
    file.read_exact(&mut length[..width])?;
    let length = u32::from_le_bytes(length);
    let offset = 8 + width as u64 + u64::from(length);
    limits::check_holds(offset, file_size)?;
    // A plain array's header is far shorter than this.
    let mut header = Vec::new();
    file.take(u64::from(length).min(1 << 16)).read_to_end(&mut header)?;
    Ok((String::from_utf8_lossy(&header).replace('"', "'"), offset))
}

/// Reads `{'descr': '<f4', 'fortran_order': False, 'shape': (3, 4), }`.
fn parse_header(header: &str) -> Option<(&str, bool, Vec<usize>)> {
    let value =
        |key: &str| Some(header.split_once(key)?.1.trim_start().strip_prefix(':')?.trim_start());
    let descr = match value("'descr'")?.strip_prefix('\'') {
        Some(rest) => rest.split_once('\'')?.0,
        None => "records",
    };
    let order = value("'fortran_order'")?;
    let is_fortran = order.starts_with("True");
    let sizes = value("'shape'")?.strip_prefix('(')?.split_once(')')?.0.trim();
    // Python 2 wrote long integers as `3L`.
    let shape =
        sizes.split_terminator(',').map(|size| size.trim().trim_end_matches('L').parse().ok());
    let shape: Vec<usize> = shape.collect::<Option<_>>()?;
    let is_valid = (is_fortran || order.starts_with("False")) && shape.len() <= 64;
    is_valid.then_some((descr, is_fortran, shape))
}

impl Dataset for Npy {
    fn contents(&mut self) -> Result<Contents, Error> {
        Ok(Contents { format: "NumPy", arrays: vec![self.array.clone()] })
    }

    fn read(&mut self, _: &Array, region: &[Range<usize>]) -> Result<Values<'static>, Error> {
        self.flat.read(&self.file, region)
    }

    fn texts(&mut self, _: &Array) -> Result<Vec<String>, Error> {
        Ok(Vec::new())
    }
}
