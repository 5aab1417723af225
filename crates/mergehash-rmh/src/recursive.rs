use mergehash_minhash::{MAX_HASHES, MinHasher, Scheme, Signature};

use crate::error::{check_count, family};
use crate::{Error, Nested};

/// Makes recursive MinHash signatures. A group of two costs 2q³ hash evaluations.
#[derive(Debug, Clone)]
pub struct RecursiveHasher {
    family: MinHasher,
}

impl RecursiveHasher {
    /// Signatures of q × q values, where q² is `hashes` rounded up to a square.
    pub fn new(hashes: usize, seed: u64) -> Result<Self, Error> {
        let side = hashes.checked_sub(1).map_or(0, |below| below.isqrt() + 1);
        Ok(Self { family: family(hashes, side, seed)? })
    }

    /// The length of a signature.
    pub fn hashes(&self) -> usize {
        self.family.hashes().pow(2)
    }

    /// The scheme of this hasher's signatures. It does not cover how trees were labelled.
    pub fn scheme(&self) -> Scheme {
        Scheme::new("rmh/1", &[self.family.scheme().to_bits()])
    }

    /// A nesting's signature.
    pub fn sign(&self, nested: &Nested) -> Signature {
        let values = rows(nested, self.family.hashes(), |set, row| self.family.sign_into(set, row));
        Signature::new(self.scheme(), values)
    }
}

/// Recursive MinHash over any family of `q` hash functions: `min_hash(set, row)` writes a set's q
/// values. Returns q rows of q, for q from 1 to 1,024. A bare set counts as a group of one.
pub fn recursive_minhash(
    nested: &Nested,
    q: usize,
    min_hash: impl Fn(&[u64], &mut [u32]),
) -> Result<Vec<u32>, Error> {
    check_count("the number of hash functions", q, MAX_HASHES.isqrt())?;
    Ok(rows(nested, q, min_hash))
}

fn rows(nested: &Nested, q: usize, min_hash: impl Fn(&[u64], &mut [u32])) -> Vec<u32> {
    let set = |elements: &[u64]| {
        let mut row = vec![0; q];
        min_hash(elements, &mut row);
        row
    };
    let mut column = Vec::new();
    let mut group = |members: &[Vec<u32>]| {
        let mut rows = vec![0; q * q];
        for (index, row) in rows.chunks_exact_mut(q).enumerate() {
            column.clear();
            for member in members {
                column.extend(member.chunks_exact(q).map(|row| u64::from(row[index])));
            }
            min_hash(&column, row);
        }
        rows
    };
    let rows = nested.fold(set, &mut group);
    if nested.is_bare_set() { group(&[rows]) } else { rows }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Appendix B of Lyu et al., where h₂(S₃) is misprinted: 4 comes before 1 in π₂.
    #[test]
    fn the_papers_example_holds() {
        let permutations = [
            [3, 2, 4, 1, 5, 6, 7, 8, 9, 10],
            [4, 5, 3, 6, 8, 9, 10, 2, 1, 7],
            [1, 3, 5, 2, 4, 7, 9, 6, 8, 10],
            [1, 4, 7, 6, 5, 3, 8, 2, 9, 10],
        ];
        let first_in_each = |set: &[u64], row: &mut [u32]| {
            for (value, permutation) in row.iter_mut().zip(permutations) {
                *value = permutation.into_iter().find(|&e| set.contains(&u64::from(e))).unwrap();
            }
        };
        let sets = Nested::group([&[1, 2, 3][..], &[2, 5], &[4, 5, 1]].map(Nested::set));
        let expected = [3, 4, 3, 4, 3, 4, 3, 4, 1, 5, 1, 1, 1, 5, 1, 1];
        assert_eq!(recursive_minhash(&sets, 4, first_in_each).unwrap(), expected);
        assert!(recursive_minhash(&sets, usize::MAX, first_in_each).is_err());
    }

    #[test]
    fn lengths_round_up_to_a_square() {
        let length = |hashes| {
            RecursiveHasher::new(hashes, 0).map(|h| h.sign(&Nested::set(&[1])).values().len())
        };
        assert_eq!([1, 2, 64, 65].map(length), [Ok(1), Ok(4), Ok(64), Ok(81)]);
        assert_eq!(length(0), Err(Error::HashCount(0)));
        assert_eq!(length(usize::MAX), Err(Error::HashCount(usize::MAX)));
    }
}
