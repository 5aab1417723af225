//! What a search costs if sketches and queries are uniformly random. It steers speed, never answers.

use crate::packing::{symbols_per_byte, word_count};

/// The time of each step of a search, in units of scanning one word of a sketch.
///
/// The paper prices a sketch the same in a leaf as in a scan. A vectorised scan streams through
/// memory while a trie jumps about in it, so these are fitted to the benchmarks instead.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Prices {
    pub node: f64,
    pub edge: f64,
    pub candidate: f64,
    pub scanned: f64,
}

impl Prices {
    pub fn new(length: usize, bits: u32) -> Self {
        let words = word_count(length, bits) as f64;
        Self { node: 120.0, edge: 6.0, candidate: 40.0 + 6.0 * words, scanned: words }
    }
}

/// Kanda and Tabei's τ*: the size above which a leaf, `level` symbols deep, is better split.
///
/// With P the chance that a query reaches a node and F the children that it examines there,
/// τ* = P(l) / (P(l) − P(l + 1)) · F(l) / bits. A query drops out between the levels if it has no
/// mismatch left, with chance Q, and meets another. So the first factor is σ / ((σ − 1) Q) for σ
/// letters, and no difference of nearly equal numbers is needed.
pub(crate) fn split_threshold(radius: usize, level: usize, bits: u32) -> f64 {
    if level < radius {
        return 0.0;
    }
    let others = f64::from((1_u32 << bits) - 1);
    // 1 / Q: the prefixes within the radius, counted in units of those exactly at it.
    let (mut inverse_q, mut term) = (1.0, 1.0);
    for mismatches in (1..=radius).rev() {
        term *= mismatches as f64 / ((level - mismatches + 1) as f64 * others);
        inverse_q += term;
    }
    let examined = others + 1.0 - others / inverse_q;
    (others + 1.0) / others * inverse_q * examined / f64::from(bits)
}

/// The most slots that a leaf `depth` bytes deep keeps. A lone slot is never split off: the node
/// above it would cost the cache miss that it saves.
pub(crate) fn leaf_capacity(radius: usize, depth: usize, bits: u32, weight: f64) -> usize {
    let threshold = weight * split_threshold(radius, depth * symbols_per_byte(bits), bits);
    // Rounding can leave a whole threshold just below its value.
    ((threshold * (1.0 + 1e-12)) as usize).max(1)
}

/// The expected cost of searching one block of `symbols` symbols, whose leaves hold `capacity(depth)`.
pub(crate) fn block_cost(
    sketches: f64,
    symbols: usize,
    bits: u32,
    radius: usize,
    capacity: impl Fn(usize) -> usize,
    prices: Prices,
) -> f64 {
    let letters = f64::from(1_u32 << bits);
    let per_byte = symbols_per_byte(bits);
    let labels = letters.powi(per_byte as i32);
    // The number of prefixes, of the current length, at each distance from the query's.
    let mut reached = vec![1.0];
    let mut per_prefix = sketches;
    // The share of sketches that lie at this depth or below.
    let mut deep = 1.0;
    let mut cost = 0.0;
    for (depth, level) in (0..symbols).step_by(per_byte).enumerate() {
        let prefixes: f64 = reached.iter().sum();
        let most = capacity(depth) as f64;
        let deeper = (per_prefix / most).powf(most).min(deep);
        let inner = prefixes * deeper * (per_prefix / (most + 1.0)).min(1.0);
        cost += prefixes * per_prefix * (deep - deeper) * prices.candidate;
        deep = deeper;
        for _ in level..symbols.min(level + per_byte) {
            if reached.len() <= radius {
                reached.push(0.0);
            }
            for distance in (1..reached.len()).rev() {
                reached[distance] += reached[distance - 1] * (letters - 1.0);
            }
        }
        let probes = reached.iter().sum::<f64>() / prefixes;
        let edges =
            if per_prefix.min(labels) <= 32.0 { per_prefix.clamp(1.0, labels) } else { probes };
        cost += inner * (prices.node + edges * prices.edge);
        per_prefix /= letters.powi(per_byte.min(symbols - level) as i32);
        if deep < 1e-3 {
            break;
        }
    }
    cost + reached.iter().sum::<f64>() * per_prefix * deep * prices.candidate
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The definition in whole numbers, as a numerator and a denominator.
    fn exact_threshold(radius: u32, level: u32, bits: u32) -> (u128, u128) {
        let letters = 1_u128 << bits;
        let choose =
            |n: u32, k: u32| (0..k).fold(1, |c, i| c * u128::from(n - i) / u128::from(i + 1));
        let at = |level, k| choose(level, k) * (letters - 1).pow(k);
        let within = |level| (0..=radius).map(|k| at(level, k)).sum::<u128>();
        let (all, spent) = (within(level), at(level, radius));
        let numerator = letters * ((all - spent) * letters + spent);
        (numerator, (letters * all - within(level + 1)) * u128::from(bits))
    }

    #[test]
    fn thresholds_equal_the_definition_in_exact_arithmetic() {
        for (bits, radius) in (1..=8).flat_map(|bits| (0..=8).map(move |radius| (bits, radius))) {
            for level in radius..64 {
                let (numerator, denominator) = exact_threshold(radius, level, bits);
                let (radius, level) = (radius as usize, level as usize);
                let found = split_threshold(radius, level, bits);
                assert!((found * denominator as f64 / numerator as f64 - 1.0).abs() < 1e-13);
                if level % symbols_per_byte(bits) == 0 {
                    let capacity = leaf_capacity(radius, level / symbols_per_byte(bits), bits, 1.0);
                    assert_eq!(capacity as u128, (numerator / denominator).max(1));
                }
            }
        }
    }

    #[test]
    fn thresholds_equal_the_reference_figures() {
        for (bits, radius, expected) in [
            (1, 2, [14.0, 7.3333, 5.3333, 4.4]),
            (2, 2, [2.7407, 1.6543, 1.3086, 1.1407]),
            (4, 4, [1.5234, 0.8748, 0.6654, 0.5627]),
            (8, 2, [0.3779, 0.2516, 0.2096, 0.1885]),
        ] {
            assert_eq!(split_threshold(radius, radius - 1, bits), 0.0);
            for (level, expected) in (radius..).zip(expected) {
                assert!((split_threshold(radius, level, bits) - expected).abs() < 1e-4);
            }
        }
    }
}
