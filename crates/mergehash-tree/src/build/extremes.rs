use multiversion::multiversion;

use super::map_slabs;
use crate::order::Scalar;

const BLOCK: usize = 4096;
const LANES: usize = 32;

/// The least and the greatest vertex by (value, vertex id), unless every value is NaN.
pub(super) fn find<T: Scalar>(values: &[T], parallel: bool) -> Option<[usize; 2]> {
    let blocks: Vec<&[T]> = values.chunks(BLOCK).collect();
    let ranges = map_slabs(blocks.clone(), parallel, range);
    let (low, high) = ranges.iter().copied().reduce(widen)?;
    let first = ranges.iter().position(|range| range.0 == low && range.0 <= range.1)?;
    let last = ranges.iter().rposition(|range| range.1 == high && range.0 <= range.1)?;
    Some([
        first * BLOCK + blocks[first].iter().position(|&value| value == low)?,
        last * BLOCK + blocks[last].iter().rposition(|&value| value == high)?,
    ])
}

#[inline(always)]
fn widen<T: Scalar>((low, high): (T, T), (lower, higher): (T, T)) -> (T, T) {
    (if lower < low { lower } else { low }, if higher > high { higher } else { high })
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn range<T: Scalar>(values: &[T]) -> (T, T) {
    let (mut lows, mut highs) = ([T::INFINITY; LANES], [T::NEG_INFINITY; LANES]);
    let (chunks, rest) = values.as_chunks::<LANES>();
    for chunk in chunks {
        for lane in 0..LANES {
            (lows[lane], highs[lane]) =
                widen((lows[lane], highs[lane]), (chunk[lane], chunk[lane]));
        }
    }
    let partial = lows.into_iter().zip(highs).chain(rest.iter().map(|&value| (value, value)));
    partial.fold((T::INFINITY, T::NEG_INFINITY), widen)
}
