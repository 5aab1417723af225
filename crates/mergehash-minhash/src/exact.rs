//! The similarities that the signatures estimate, computed exactly.

use std::collections::{BTreeMap, BTreeSet};

use crate::Error;
use crate::weights::canonical;

/// The Jaccard index of two sets: shared tokens over all tokens. It is 1 for two empty sets.
pub fn jaccard(a: &[u64], b: &[u64]) -> f64 {
    let (a, b) = (BTreeSet::from_iter(a), BTreeSet::from_iter(b));
    let shared = a.intersection(&b).count();
    let all = a.len() + b.len() - shared;
    if all == 0 { 1.0 } else { shared as f64 / all as f64 }
}

/// Σ min(aᵢ, bᵢ) / Σ max(aᵢ, bᵢ) over `(id, weight)` pairs. It is 1 if neither has any weight.
pub fn weighted_jaccard(a: &[(u64, f64)], b: &[(u64, f64)]) -> Result<f64, Error> {
    let pairs = side_by_side(a, b)?;
    // Dividing by the largest weight keeps the sums finite.
    let largest = pairs.iter().flatten().copied().fold(0.0, f64::max);
    let (least, most) = pairs.iter().fold((0.0, 0.0), |(least, most), [a, b]| {
        (least + a.min(*b) / largest, most + a.max(*b) / largest)
    });
    Ok(if pairs.is_empty() { 1.0 } else { least / most })
}

/// The probability Jaccard similarity (Moulton and Jiang 2018) of `(id, weight)` pairs: the sum,
/// over shared ids i, of 1 / Σⱼ max(aⱼ/aᵢ, bⱼ/bᵢ). It is 1 if neither has any weight. Takes
/// quadratic time.
pub fn probability_jaccard(a: &[(u64, f64)], b: &[(u64, f64)]) -> Result<f64, Error> {
    let pairs = side_by_side(a, b)?;
    let shared = pairs.iter().filter(|[a, b]| *a > 0.0 && *b > 0.0);
    let terms = shared
        .map(|[ai, bi]| 1.0 / pairs.iter().map(|[aj, bj]| (aj / ai).max(bj / bi)).sum::<f64>());
    Ok(if pairs.is_empty() { 1.0 } else { terms.fold(0.0, |sum, term| sum + term) })
}

fn side_by_side(a: &[(u64, f64)], b: &[(u64, f64)]) -> Result<Vec<[f64; 2]>, Error> {
    let mut pairs = BTreeMap::<u64, [f64; 2]>::new();
    for (side, weights) in [a, b].into_iter().enumerate() {
        for &(id, weight) in canonical(weights)?.iter() {
            pairs.entry(id).or_default()[side] = weight;
        }
    }
    Ok(pairs.into_values().collect())
}
