use mergehash_minhash::{Scheme, Signature};
use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::error::{check_count, check_length};
use crate::{Bits, Error};

pub(crate) const MAX_TABLES: usize = 4096;

/// Locality-sensitive hashing by sampled windows.
///
/// Two sequences collide in a table when they are equal in *all* its windows (the AND construction),
/// and are compared when they collide in *any* table (the OR construction). The windows of one table
/// never overlap. The chance of a collision depends on where two sequences differ, not only on their
/// distance, so the probabilities of the paper's Theorem 2 do not hold: measure recall instead.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct WindowHasher {
    steps: usize,
    window: usize,
    windows_per_table: usize,
    seed: u64,
    pub(crate) masks: Vec<Mask>,
}

impl WindowHasher {
    /// Draws `windows_per_table` windows of `window` steps for each of `tables` tables.
    pub fn new(
        steps: usize,
        window: usize,
        windows_per_table: usize,
        tables: usize,
        seed: u64,
    ) -> Result<Self, Error> {
        check_count("the window", window, steps)?;
        check_count("the number of windows per table", windows_per_table, steps / window)?;
        check_count("the number of tables", tables, MAX_TABLES)?;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let masks = (0..tables).map(|_| Mask::draw(steps, window, windows_per_table, &mut random));
        Ok(Self { steps, window, windows_per_table, seed, masks: masks.collect() })
    }

    /// The steps in a window: the paper's *k*.
    pub fn window(&self) -> usize {
        self.window
    }

    /// The windows that must all agree: the paper's *r*.
    pub fn windows_per_table(&self) -> usize {
        self.windows_per_table
    }

    /// The tables, of which one must agree: the paper's *b*.
    pub fn tables(&self) -> usize {
        self.masks.len()
    }

    /// One hash per table. A gap hashes as a 0.
    pub fn sign(&self, bits: &Bits) -> Result<Signature, Error> {
        check_length(self.steps, bits.len())?;
        let [steps, window, count] =
            [self.steps, self.window, self.windows_per_table].map(|n| n as u64);
        let scheme = Scheme::new("abc-windows", &[steps, window, count, self.seed]);
        Ok(Signature::new(scheme, self.masks.iter().map(|m| m.key(&bits.words, false)).collect()))
    }
}

/// The steps that one table looks at: the number and the bits of each word that has any.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Mask(Vec<(usize, u64)>);

impl Mask {
    fn draw(steps: usize, window: usize, count: usize, random: &mut Xoshiro256PlusPlus) -> Self {
        // Shrink every window to one step, choose among what is left, and grow them again.
        let places = choose(steps - count * (window - 1), count, random);
        let starts =
            places.into_iter().enumerate().map(|(rank, place)| place + rank * (window - 1));
        Self::covering(starts.flat_map(|start| start..start + window))
    }

    /// The mask of rising `steps`.
    pub(crate) fn covering(steps: impl IntoIterator<Item = usize>) -> Self {
        let mut words: Vec<(usize, u64)> = Vec::new();
        for step in steps {
            match words.last_mut() {
                Some((word, bits)) if *word == step / 64 => *bits |= 1 << (step % 64),
                _ => words.push((step / 64, 1 << (step % 64))),
            }
        }
        Self(words)
    }

    /// The hash of a series. With `inverse`, a series and its opposite hash alike.
    #[inline]
    pub(crate) fn key(&self, words: &[u64], inverse: bool) -> u32 {
        let flip = if inverse { self.first_bit(|word| words[word]) } else { 0 };
        let hash = self.0.iter().fold(0_u64, |hash, &(word, bits)| {
            let product = u128::from(hash ^ ((words[word] ^ flip) & bits)) * 0x9E37_79B9_7F4A_7C15;
            (product >> 64) as u64 ^ product as u64
        });
        (hash >> 32) as u32
    }

    /// Whether two series whose words differ by `difference` are equal in every window, or, with
    /// `inverse`, opposite in every window.
    #[inline(always)]
    pub(crate) fn collides(&self, difference: impl Fn(usize) -> u64, inverse: bool) -> bool {
        let flip = if inverse { self.first_bit(&difference) } else { 0 };
        self.0.iter().fold(0, |seen, &(word, bits)| seen | (difference(word) ^ flip) & bits) == 0
    }

    /// All ones if the first masked bit is set, else zero.
    #[inline(always)]
    fn first_bit(&self, words: impl Fn(usize) -> u64) -> u64 {
        let (word, bits) = self.0[0];
        (words(word) >> bits.trailing_zeros() & 1).wrapping_neg()
    }
}

/// A number below `bound`, drawn alike on every platform and with every version of `rand`.
pub(crate) fn below(bound: usize, random: &mut Xoshiro256PlusPlus) -> usize {
    ((u128::from(random.next_u64()) * bound as u128) >> 64) as usize
}

/// `count` different numbers below `bound`, rising, by Floyd's algorithm.
pub(crate) fn choose(bound: usize, count: usize, random: &mut Xoshiro256PlusPlus) -> Vec<usize> {
    let mut chosen = std::collections::BTreeSet::new();
    for top in bound - count..bound {
        if !chosen.insert(below(top + 1, random)) {
            chosen.insert(top);
        }
    }
    chosen.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{bits, config, related_series};

    #[test]
    fn paper_example_4() {
        let windows = |digits| {
            let words = bits(digits).words;
            (0..6).map(move |start| {
                let mask = Mask::covering(start..start + 3);
                let equal = |&window: &u64| mask.collides(|_| words[0] ^ window << start, false);
                (0..8).find(equal).unwrap()
            })
        };
        let printed = |windows: [&'static str; 6]| windows.map(|window| bits(window).words[0]);
        assert!(windows("10110101").eq(printed(["101", "011", "110", "101", "010", "101"])));
        assert!(windows("10101101").eq(printed(["101", "010", "101", "011", "110", "101"])));
    }

    #[test]
    fn windows_must_fit() {
        assert!(WindowHasher::new(10, 5, 2, 1, 0).is_ok());
        for (window, count, tables) in [(0, 1, 1), (11, 1, 1), (5, 3, 1), (5, 0, 1), (5, 1, 0)] {
            assert!(WindowHasher::new(10, window, count, tables, 0).is_err());
        }
    }

    proptest! {
        #![proptest_config(config(256))]

        #[test]
        fn hashes_are_equal_when_the_sampled_steps_are(
            [x, y, _] in related_series(false), window in 1..70_usize, count in 1..6_usize, seed: u64,
        ) {
            let window = window.min(x.len());
            let count = count.min(x.len() / window);
            let hasher = WindowHasher::new(x.len(), window, count, 8, seed).unwrap();
            let (a, b) = (hasher.sign(&x).unwrap(), hasher.sign(&y).unwrap());
            for (table, mask) in hasher.masks.iter().enumerate() {
                let sampled = |step: usize| mask.0.iter().any(|&(w, m)| w == step / 64 && m >> (step % 64) & 1 == 1);
                let pairs = x.iter().zip(y.iter()).enumerate().filter(|&(step, _)| sampled(step));
                let agree: Vec<bool> = pairs.map(|(_, (a, b))| a == b).collect();
                prop_assert_eq!(agree.len(), window * count);
                prop_assert_eq!(a.values()[table] == b.values()[table], !agree.contains(&false));
                let uniform = !agree.contains(&false) || !agree.contains(&true);
                prop_assert_eq!(mask.key(&x.words, true) == mask.key(&y.words, true), uniform);
            }
        }
    }
}
