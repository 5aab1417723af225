use mergehash_minhash::MAX_HASHES;

use crate::Error;

/// How surely [`Banding::for_threshold`] finds a pair that is exactly at the threshold.
const RECALL_AT_THRESHOLD: f64 = 0.9;

/// How signatures are cut into bands. Two items *collide* if they agree on a whole band.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Banding {
    bands: usize,
    rows: usize,
}

impl Banding {
    /// Cuts signatures of `hashes` values into bands of `rows` values.
    pub fn new(hashes: usize, rows: usize) -> Result<Self, Error> {
        if !(1..=MAX_HASHES).contains(&hashes) {
            return Err(Error::HashCount(hashes));
        }
        if !hashes.is_multiple_of(rows) {
            return Err(Error::Indivisible { hashes, rows });
        }
        Ok(Self { bands: hashes / rows, rows })
    }

    /// The most selective banding under which a pair of similarity `threshold` collides nine times
    /// in ten or more; single rows if none does. Less similar pairs collide too, more rarely, so
    /// filter results by their similarity. A length with many divisors allows a closer fit.
    pub fn for_threshold(hashes: usize, threshold: f64) -> Result<Self, Error> {
        let loosest = Self::new(hashes, 1)?;
        if !(threshold > 0.0 && threshold <= 1.0) {
            return Err(Error::Threshold(threshold));
        }
        let mut strictest_first =
            (1..=hashes).rev().filter_map(|rows| Self::new(hashes, rows).ok());
        Ok(strictest_first
            .find(|banding| banding.collision_probability(threshold) >= RECALL_AT_THRESHOLD)
            .unwrap_or(loosest))
    }

    /// The length of a signature.
    pub fn hashes(self) -> usize {
        self.bands * self.rows
    }

    /// The number of bands, b.
    pub fn bands(self) -> usize {
        self.bands
    }

    /// The values per band, r.
    pub fn rows(self) -> usize {
        self.rows
    }

    /// The chance 1 − (1 − sʳ)ᵇ that two items of similarity s collide.
    pub fn collision_probability(self, similarity: f64) -> f64 {
        1.0 - power(1.0 - power(similarity.clamp(0.0, 1.0), self.rows), self.bands)
    }
}

/// Unlike `powi`, this rounds the same way on every platform.
fn power(base: f64, exponent: usize) -> f64 {
    (0..usize::BITS - exponent.leading_zeros()).rev().fold(1.0, |product, bit| {
        product * product * if exponent >> bit & 1 == 1 { base } else { 1.0 }
    })
}
