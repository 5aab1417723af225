use mergehash_minhash::Signature;
use multiversion::multiversion;
use rayon::prelude::*;

use crate::Error;

/// Sums over any matrix row that fits in memory stay finite in `f32` below this.
const MAX_DISTANCE: f64 = 1e30;

/// One minus the match rate of every pair, in the order that
/// [`average_linkage`](crate::average_linkage) and SciPy's `pdist` use.
pub fn condensed_distances(signatures: &[Signature]) -> Result<Vec<f32>, Error> {
    check_comparable(signatures)?;
    let items = signatures.len();
    let mut matrix = zeroed_matrix(items, pair_count(items))?;
    let mut rest = matrix.as_mut_slice();
    let rows: Vec<_> = (1..items).rev().filter_map(|len| rest.split_off_mut(..len)).collect();
    rows.into_par_iter().enumerate().for_each(|(a, row)| {
        for (cell, other) in row.iter_mut().zip(&signatures[a + 1..]) {
            *cell = mismatch_rate(signatures[a].values(), other.values()) as f32;
        }
    });
    Ok(matrix)
}

pub(crate) fn pair_count(items: usize) -> Option<usize> {
    Some(items.checked_mul(items.saturating_sub(1))? / 2)
}

/// `cells` is `None` where counting them overflowed.
pub(crate) fn zeroed_matrix<T: Clone + Default>(
    items: usize,
    cells: Option<usize>,
) -> Result<Vec<T>, Error> {
    let mut matrix = Vec::new();
    match cells {
        Some(cells) if matrix.try_reserve_exact(cells).is_ok() => {
            matrix.resize(cells, T::default());
            Ok(matrix)
        }
        _ => Err(Error::MatrixTooLarge { items }),
    }
}

pub(crate) fn check_comparable(signatures: &[Signature]) -> Result<(), Error> {
    let kind = |signature: &Signature| (signature.scheme(), signature.values().len());
    match signatures.iter().position(|signature| kind(signature) != kind(&signatures[0])) {
        Some(item) => Err(Error::MixedSchemes { item }),
        None => Ok(()),
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(crate) fn mismatch_rate(a: &[u32], b: &[u32]) -> f64 {
    let mismatches: u32 = a.iter().zip(b).map(|(a, b)| u32::from(a != b)).sum();
    f64::from(mismatches) / a.len().max(1) as f64
}

/// The distance between two items, refused where no algorithm here could use it.
pub(crate) fn measure(
    distance: impl Fn(usize, usize) -> f64,
    a: usize,
    b: usize,
) -> Result<f64, Error> {
    // `abs` turns -0.0, which `total_cmp` would order first, into 0.0.
    match if a == b { 0.0 } else { distance(a, b) } {
        distance @ 0.0..=MAX_DISTANCE => Ok(distance.abs()),
        distance => Err(Error::BadDistance { a, b, distance }),
    }
}

/// Maps in parallel. The error is that of the first input, whatever the thread count.
pub(crate) fn try_map<T: Send, U: Send>(
    inputs: impl IntoParallelIterator<Item = T>,
    map: impl Fn(T) -> Result<U, Error> + Send + Sync,
) -> Result<Vec<U>, Error> {
    inputs.into_par_iter().map(map).collect::<Vec<_>>().into_iter().collect()
}
