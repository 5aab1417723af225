//! The inner loop: which of many rows differ from one row in few bits?

use multiversion::multiversion;

/// Accepts rows that differ from the query in at most `most` bits, or in at least `least_inverse`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Radius {
    pub(crate) most: u64,
    pub(crate) least_inverse: u64,
}

/// Calls `hit` with the number of each accepted row of `rows`, which are as long as `query`.
#[multiversion(targets(
    "x86_64+avx512f+avx512vl+avx512bw+avx512vpopcntdq+popcnt+bmi1+bmi2",
    "x86_64+avx2+popcnt+bmi1+bmi2",
    "x86_64+popcnt"
))]
pub(crate) fn scan(query: &[u64], rows: &[u64], radius: Radius, hit: impl FnMut(usize)) {
    // With a length known to the compiler, short rows are compared several to a vector.
    match *query {
        [a] => scan_short([a], rows, radius, hit),
        [a, b] => scan_short([a, b], rows, radius, hit),
        [a, b, c] => scan_short([a, b, c], rows, radius, hit),
        [a, b, c, d] => scan_short([a, b, c, d], rows, radius, hit),
        _ => scan_long(query, rows, radius, hit),
    }
}

#[inline(always)]
fn scan_short<const WORDS: usize>(
    query: [u64; WORDS],
    rows: &[u64],
    radius: Radius,
    mut hit: impl FnMut(usize),
) {
    for (block, rows) in rows.as_chunks::<WORDS>().0.chunks(64).enumerate() {
        let mut hits = 0_u64;
        for (place, row) in rows.iter().enumerate() {
            hits |= u64::from(accepts(&query, row, radius)) << place;
        }
        while hits != 0 {
            hit(block * 64 + hits.trailing_zeros() as usize);
            hits &= hits - 1;
        }
    }
}

#[inline(always)]
fn scan_long(query: &[u64], rows: &[u64], radius: Radius, mut hit: impl FnMut(usize)) {
    for (place, row) in rows.chunks_exact(query.len()).enumerate() {
        if accepts(query, row, radius) {
            hit(place);
        }
    }
}

#[inline(always)]
fn accepts(query: &[u64], row: &[u64], radius: Radius) -> bool {
    let mut differences = 0;
    for (a, b) in query.iter().zip(row) {
        differences += u64::from((a ^ b).count_ones());
    }
    (differences <= radius.most) | (differences >= radius.least_inverse)
}
