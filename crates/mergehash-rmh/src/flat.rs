use mergehash_minhash::{MinHasher, Scheme, Signature};

use crate::error::family;
use crate::{Error, Nested};

/// Makes signatures in which a group is the flat set of all its members' hash values.
#[derive(Debug, Clone)]
pub struct FlatHasher {
    family: MinHasher,
}

impl FlatHasher {
    /// Signatures of `hashes` values.
    pub fn new(hashes: usize, seed: u64) -> Result<Self, Error> {
        Ok(Self { family: family(hashes, hashes, seed)? })
    }

    /// The length of a signature.
    pub fn hashes(&self) -> usize {
        self.family.hashes()
    }

    /// The scheme of this hasher's signatures.
    pub fn scheme(&self) -> Scheme {
        Scheme::new("flat-rmh/1", &[self.family.scheme().to_bits()])
    }

    /// A nesting's signature.
    pub fn sign(&self, nested: &Nested) -> Signature {
        let set = |elements: &[u64]| self.family.sign(elements);
        let group = |members: &[Signature]| {
            let values = members.iter().flat_map(Signature::values);
            set(&values.map(|&value| u64::from(value)).collect::<Vec<_>>())
        };
        Signature::new(self.scheme(), nested.fold(set, group).into_values())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_of_disjoint_sets_match_as_their_members_do() {
        let group = |starts: [u64; 3]| {
            Nested::group(starts.map(|s| Nested::set(&Vec::from_iter(s..s + 50))))
        };
        let hasher = FlatHasher::new(1024, 3).unwrap();
        let [a, b] = [[0, 100, 200], [100, 300, 0]].map(|starts| hasher.sign(&group(starts)));
        // Two of four members are shared, so the match rate has variance 0.25 / 1024.
        assert!((a.similarity(&b).unwrap() - 0.5).abs() < 4.0 * 0.5 / 32.0);
    }
}
