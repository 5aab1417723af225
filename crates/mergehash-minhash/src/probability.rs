use multiversion::multiversion;

use crate::error::check_hashes;
use crate::random::{Random, ln, unit};
use crate::token::{key, mix32};
use crate::weights::canonical;
use crate::{Error, Scheme, Signature};

const METHOD: &str = "probability-minhash/1";

/// P-MinHash (Moulton and Jiang 2018): each position samples an id in proportion to its weight, and
/// agrees between two inputs with a probability equal to their
/// [`probability_jaccard`](crate::probability_jaccard) similarity. The inputs' scales do not matter.
#[derive(Debug, Clone)]
pub struct ProbabilityMinHasher {
    scheme: Scheme,
    salt: u64,
    addends: Vec<u32>,
}

impl ProbabilityMinHasher {
    /// The family of `hashes` functions that `seed` selects.
    pub fn new(hashes: usize, seed: u64) -> Result<Self, Error> {
        check_hashes(hashes)?;
        let mut random = Random::new(METHOD, seed);
        let salt = random.word();
        let addends = (0..hashes).map(|_| random.word() as u32).collect();
        Ok(Self { scheme: Scheme::new(METHOD, &[hashes as u64, seed]), salt, addends })
    }

    /// The length of a signature.
    pub fn hashes(&self) -> usize {
        self.addends.len()
    }

    /// The scheme of this hasher's signatures.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The signature of `(id, weight)` pairs in any order. Repeats of an id add up, and inputs
    /// without any weight match each other.
    pub fn sign(&self, weights: &[(u64, f64)]) -> Result<Signature, Error> {
        let mut values: Vec<_> =
            self.sample(weights)?.iter().map(|&id| key(id, self.salt)).collect();
        values.resize(self.hashes(), 0);
        Ok(Signature::new(self.scheme, values))
    }

    /// The id that each position samples. An input without any weight has no samples.
    pub fn sample(&self, weights: &[(u64, f64)]) -> Result<Vec<u64>, Error> {
        let weights = canonical(weights)?;
        let mut winners = vec![0; if weights.is_empty() { 0 } else { self.hashes() }];
        race(self, &weights, &mut winners);
        Ok(winners)
    }
}

/// Each id arrives after an exponential time whose rate is its weight; the first to arrive wins.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn race(hasher: &ProbabilityMinHasher, weights: &[(u64, f64)], winners: &mut [u64]) {
    let addends = &hasher.addends[..winners.len()];
    let largest = weights.iter().map(|&(_, weight)| weight).fold(0.0, f64::max);
    let mut earliest = vec![f32::INFINITY; winners.len()];
    for &(id, weight) in weights {
        let (key, slowness) = (key(id, hasher.salt), (largest / weight) as f32);
        for position in 0..winners.len() {
            let time = -ln(unit(mix32(key.wrapping_add(addends[position])))) * slowness;
            let wins = time < earliest[position];
            winners[position] = if wins { id } else { winners[position] };
            earliest[position] = if wins { time } else { earliest[position] };
        }
    }
}
