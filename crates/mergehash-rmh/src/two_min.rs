use mergehash_minhash::{MAX_HASHES, MinHasher, Scheme, Signature, hash_words};

use crate::error::{check_count, family};
use crate::{Error, Nested};

/// Makes signatures in which, position by position, each set or group passes up two independent
/// minima as one value. Two sets with Jaccard index J agree with probability J², so a value speaks
/// for a group of elements, where a single minimum would speak for one.
#[derive(Debug, Clone)]
pub struct TwoMinHasher {
    /// Two functions per position.
    family: MinHasher,
}

impl TwoMinHasher {
    /// Signatures of `hashes` values, at most half of [`MAX_HASHES`].
    pub fn new(hashes: usize, seed: u64) -> Result<Self, Error> {
        check_count("the number of hashes", hashes, MAX_HASHES / 2)?;
        Ok(Self { family: family(hashes, 2 * hashes, seed)? })
    }

    /// The length of a signature.
    pub fn hashes(&self) -> usize {
        self.family.hashes() / 2
    }

    /// The scheme of this hasher's signatures.
    pub fn scheme(&self) -> Scheme {
        Scheme::new("two-min/1", &[self.family.scheme().to_bits()])
    }

    /// A nesting's signature.
    pub fn sign(&self, nested: &Nested) -> Signature {
        // Hashing a pair makes it a fresh element, so each level's minima are independent.
        let pair = |first: u32, second: u32| hash_words(&[first.into(), second.into()]);
        let set = |elements: &[u64]| -> Vec<u64> {
            self.family
                .sign(elements)
                .values()
                .chunks_exact(2)
                .map(|two| pair(two[0], two[1]))
                .collect()
        };
        let group = |members: &[Vec<u64>]| {
            let least = |function: usize| {
                let ranks =
                    members.iter().map(|member| self.family.rank(function, member[function / 2]));
                ranks.min().unwrap_or(u32::MAX)
            };
            (0..self.hashes())
                .map(|position| pair(least(2 * position), least(2 * position + 1)))
                .collect()
        };
        Signature::new(
            self.scheme(),
            nested.fold(set, group).into_iter().map(|v| v as u32).collect(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_match_rate(a: &Nested, b: &Nested, expected: f64) {
        let hasher = TwoMinHasher::new(4096, 5).unwrap();
        let rate = hasher.sign(a).similarity(&hasher.sign(b)).unwrap();
        let deviation = (expected * (1.0 - expected) / 4096.0).sqrt();
        assert!((rate - expected).abs() <= 4.0 * deviation, "{rate} against {expected}");
    }

    fn range(start: u64) -> Nested {
        Nested::set(&Vec::from_iter(start..start + 30))
    }

    #[test]
    fn sets_and_groups_agree_as_the_square_of_their_jaccard_index() {
        assert_match_rate(&range(0), &range(10), 0.25);
        let group = |starts: [u64; 3]| Nested::group(starts.map(range));
        assert_match_rate(&group([0, 100, 200]), &group([100, 300, 0]), 0.25);
    }

    #[test]
    fn order_and_repeats_do_not_matter() {
        assert_match_rate(
            &Nested::group([0, 50].map(range)),
            &Nested::group([50, 0, 50].map(range)),
            1.0,
        );
    }

    #[test]
    fn the_rows_of_a_grid_are_told_from_its_columns() {
        let lines = |across: u64, along: u64| {
            let line =
                |at: u64| Nested::set(&Vec::from_iter((0..8).map(|i| at * across + i * along)));
            Nested::group((0..8).map(line))
        };
        let hasher = TwoMinHasher::new(1024, 5).unwrap();
        // Each of the root's two minima agrees about once in 50.
        assert!(hasher.sign(&lines(8, 1)).similarity(&hasher.sign(&lines(1, 8))).unwrap() < 0.02);
    }
}
