use std::hint::select_unpredictable;

use multiversion::multiversion;

use crate::error::check_hashes;
use crate::random::Random;
use crate::token::{key, mix32};
use crate::{Error, Scheme, Signature, hash_bytes};

const METHOD: &str = "minhash/1";

/// MinHash (Broder 1997): each position of two signatures agrees, independently of the others,
/// with a probability equal to the Jaccard index of the two sets.
///
/// A token is first mixed into a 32-bit key, which each position permutes by its own affine map.
/// The least result is mixed once more, so all bits of a value are uniform. Keys that coincide raise
/// the estimate for sets of n tokens by about n / 2³².
#[derive(Debug, Clone)]
pub struct MinHasher {
    scheme: Scheme,
    hashes: usize,
    salt: u64,
    multipliers: Vec<u32>,
    addends: Vec<u32>,
}

impl MinHasher {
    /// The family of `hashes` functions that `seed` selects. A longer family extends a shorter one.
    pub fn new(hashes: usize, seed: u64) -> Result<Self, Error> {
        check_hashes(hashes)?;
        let mut random = Random::new(METHOD, seed);
        let salt = random.word();
        let (multipliers, addends) = (0..hashes).map(|_| random.affine()).unzip();
        let scheme = Scheme::new(METHOD, &[hashes as u64, seed]);
        Ok(Self { scheme, hashes, salt, multipliers, addends })
    }

    /// The length of a signature.
    pub fn hashes(&self) -> usize {
        self.hashes
    }

    /// The scheme of this hasher's signatures.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The signature of a set. Order and repeats do not matter; empty sets match each other.
    pub fn sign(&self, tokens: &[u64]) -> Signature {
        let mut values = vec![0; self.hashes];
        self.sign_into(tokens, &mut values);
        Signature::new(self.scheme, values)
    }

    /// The signature of a set of strings or byte slices, each standing for its [`hash_bytes`].
    pub fn sign_bytes(&self, items: impl IntoIterator<Item: AsRef<[u8]>>) -> Signature {
        let tokens: Vec<u64> = items.into_iter().map(hash_bytes).collect();
        self.sign(&tokens)
    }

    /// Writes the values of [`sign`](Self::sign) to the start of `out`, as many as fit, without
    /// allocating.
    pub fn sign_into(&self, tokens: &[u64], out: &mut [u32]) {
        let length = out.len().min(self.hashes);
        write_values(self, tokens, &mut out[..length]);
    }

    /// Where a token stands in the order of one position: the least rank in a set wins. Positions
    /// past the last wrap around.
    #[inline]
    pub fn rank(&self, position: usize, token: u64) -> u32 {
        let position = if position < self.hashes { position } else { position % self.hashes };
        permute(key(token, self.salt), self.multipliers[position], self.addends[position])
    }

    /// For each position the token of least [`rank`](Self::rank), the first of equals. An empty set
    /// has no samples.
    pub fn sample(&self, tokens: &[u64]) -> Vec<u64> {
        let Some(&first) = tokens.first() else { return Vec::new() };
        let mut winners = vec![first; self.hashes];
        find_winners(self, tokens, &mut winners);
        winners
    }
}

#[inline(always)]
fn permute(key: u32, multiplier: u32, addend: u32) -> u32 {
    key.wrapping_mul(multiplier).wrapping_add(addend)
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn write_values(hasher: &MinHasher, tokens: &[u64], out: &mut [u32]) {
    out.fill(u32::MAX);
    // Each pass over the positions serves as many tokens as the registers can hold.
    let (eights, rest) = tokens.as_chunks::<8>();
    let (twos, rest) = rest.as_chunks::<2>();
    for batch in eights {
        lower_minima(hasher, batch, out);
    }
    for batch in twos {
        lower_minima(hasher, batch, out);
    }
    for &token in rest {
        lower_minima(hasher, &[token], out);
    }
    for value in out {
        *value = mix32(*value);
    }
}

#[inline(always)]
fn lower_minima<const N: usize>(hasher: &MinHasher, tokens: &[u64; N], minima: &mut [u32]) {
    let mut keys = [0; N];
    for (slot, &token) in keys.iter_mut().zip(tokens) {
        *slot = key(token, hasher.salt);
    }
    let parameters = hasher.multipliers.iter().zip(&hasher.addends);
    for (least, (&multiplier, &addend)) in minima.iter_mut().zip(parameters) {
        for &key in &keys {
            *least = permute(key, multiplier, addend).min(*least);
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn find_winners(hasher: &MinHasher, tokens: &[u64], winners: &mut [u64]) {
    let hashes = winners.len();
    let (multipliers, addends) = (&hasher.multipliers[..hashes], &hasher.addends[..hashes]);
    let mut least = vec![u32::MAX; hashes];
    for &token in tokens {
        let key = key(token, hasher.salt);
        for position in 0..hashes {
            let rank = permute(key, multipliers[position], addends[position]);
            let (leader, to_beat) = (winners[position], least[position]);
            winners[position] = select_unpredictable(rank < to_beat, token, leader);
            least[position] = rank.min(to_beat);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn vector_code_finds_the_least_ranks(tokens in vec(0..500_u64, 1..300), hashes in 1..200_usize, seed: u64) {
            let hasher = MinHasher::new(hashes, seed).unwrap();
            let (signature, samples) = (hasher.sign(&tokens), hasher.sample(&tokens));
            prop_assert_eq!(samples.len(), hashes);
            for (position, &sample) in samples.iter().enumerate() {
                let winner = *tokens.iter().min_by_key(|&&token| hasher.rank(position, token)).unwrap();
                prop_assert_eq!(sample, winner);
                prop_assert_eq!(signature.values()[position], mix32(hasher.rank(position, winner)));
            }
        }
    }
}
