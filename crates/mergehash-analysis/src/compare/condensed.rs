//! The distances of the pairs (0, 1), (0, 2) … in one list.

use rayon::prelude::*;

use crate::{Error, Progress};

/// Rows of a matrix that are filled together, so that a column's signature is fetched once for all.
pub(crate) const TILE: usize = 16;

/// Where two different items come among the pairs (0, 1), (0, 2) … of `count` items.
pub(crate) fn pair_number(count: usize, a: usize, b: usize) -> usize {
    let (low, high) = (a.min(b), a.max(b));
    low * count - low * (low + 1) / 2 + high - low - 1
}

pub(crate) fn fill(
    count: usize,
    distance: &(impl Fn(usize, usize) -> f64 + Sync),
    progress: &dyn Progress,
) -> Result<Vec<f32>, Error> {
    let (mut condensed, pairs) = (Vec::new(), count.saturating_mul(count - 1) / 2);
    condensed.try_reserve_exact(pairs).map_err(|_| {
        Error::Data(format!(
            "the distances between {count} items do not fit in memory; use --linkage twister"
        ))
    })?;
    condensed.resize(pairs, 0.0);
    let mut rest = condensed.as_mut_slice();
    let mut rows: Vec<_> =
        (1..count).rev().filter_map(|length| rest.split_off_mut(..length)).collect();
    rows.par_chunks_mut(TILE).enumerate().try_for_each(|(tile, rows)| {
        for b in tile * TILE + 1..count {
            for (a, row) in (tile * TILE..b).zip(&mut *rows) {
                row[b - a - 1] = distance(a, b) as f32;
            }
        }
        progress.check()
    })?;
    Ok(condensed)
}
