//! Uncompressed arrays at a known place in a file.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::ops::Range;

use mergehash_field::Values;

use crate::array::region::{for_each_index, strides, volume};
use crate::number::{ByteOrder, Float, NumberType};
use crate::{Error, limits};

/// Numbers are converted this many at a time, so that the bytes stay in the processor's cache.
const PIECE: usize = 1 << 14;

/// Where an array lies. The caller has checked that all of it is in the file.
pub(super) struct Flat {
    pub offset: u64,
    /// Bytes from one index to the next, along each axis.
    pub strides: Vec<u64>,
    pub number: NumberType,
    pub order: ByteOrder,
}

impl Flat {
    pub fn read(&self, file: &File, region: &[Range<usize>]) -> Result<Values<'static>, Error> {
        Ok(match self.number.fits_f32() {
            true => self.read_as::<f32>(file, region)?.into(),
            false => self.read_as::<f64>(file, region)?.into(),
        })
    }

    fn read_as<F: Float>(&self, file: &File, region: &[Range<usize>]) -> Result<Vec<F>, Error> {
        let counts: Vec<usize> = region.iter().map(Range::len).collect();
        let (out_strides, size) = (strides(&counts), self.number.size());
        let mut axes: Vec<usize> = (0..counts.len()).filter(|&axis| counts[axis] > 1).collect();
        axes.sort_by_key(|&axis| std::cmp::Reverse(self.strides[axis]));

        // The longest run that is unbroken in the file and evenly spaced in the result.
        let (mut run, out_step) = (1, axes.last().map_or(1, |&axis| out_strides[axis]));
        while let Some(axis) = axes.pop_if(|&mut axis| {
            self.strides[axis] == (run * size) as u64 && out_strides[axis] == run * out_step
        }) {
            run *= counts[axis];
        }

        let mut values = limits::filled(F::from(0.0), volume(region))?;
        let mut bytes = vec![0; run.min(PIECE) * size];
        let mut scattered = vec![F::from(0.0); if out_step > 1 { run.min(PIECE) } else { 0 }];
        let corner = region.iter().zip(&self.strides).map(|(range, by)| range.start as u64 * by);
        let corner = self.offset + corner.sum::<u64>();
        let mut reader = BufReader::new(file);
        let mut position = reader.seek(SeekFrom::Start(corner))?;
        for_each_index(&axes.iter().map(|&axis| counts[axis]).collect::<Vec<_>>(), |index| {
            let along = || axes.iter().zip(index);
            let from = corner + along().map(|(&a, &at)| at as u64 * self.strides[a]).sum::<u64>();
            let to: usize = along().map(|(&axis, &at)| at * out_strides[axis]).sum();
            reader.seek_relative(from as i64 - position as i64)?;
            position = from + (run * size) as u64;
            for done in (0..run).step_by(PIECE) {
                let count = PIECE.min(run - done);
                let (bytes, out) =
                    (&mut bytes[..count * size], &mut values[to + done * out_step..]);
                reader.read_exact(bytes)?;
                if out_step == 1 {
                    self.number.convert(bytes, self.order, out);
                } else {
                    self.number.convert(bytes, self.order, &mut scattered);
                    out.iter_mut()
                        .step_by(out_step)
                        .zip(&scattered[..count])
                        .for_each(|(o, v)| *o = *v);
                }
            }
            Ok::<_, Error>(())
        })?;
        Ok(values)
    }
}

/// The strides of a packed array in C order.
pub(super) fn byte_strides(shape: &[usize], number: NumberType) -> Vec<u64> {
    strides(shape).into_iter().map(|stride| stride.saturating_mul(number.size()) as u64).collect()
}
