use std::cmp::Ordering;

use mergehash_minhash::Scheme;

use crate::Error;

/// A sparse vector that counts a graph's subtree patterns, exactly or hashed. It is compared by
/// inner product, not by match rate.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SubtreeCounts {
    scheme: Scheme,
    entries: Vec<(u64, i64)>,
}

impl SubtreeCounts {
    /// Adds up `(coordinate, count)` terms.
    pub(crate) fn new(scheme: Scheme, mut terms: Vec<(u64, i64)>) -> Self {
        terms.sort_unstable();
        let sums = terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| (run[0].0, run.iter().map(|term| term.1).sum()));
        Self { scheme, entries: sums.filter(|entry| entry.1 != 0).collect() }
    }

    /// How the counts were made.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The `(coordinate, count)` pairs whose count is not zero, by ascending coordinate.
    pub fn entries(&self) -> &[(u64, i64)] {
        &self.entries
    }

    /// The inner product: the Weisfeiler-Lehman subtree kernel, or its estimate.
    pub fn kernel(&self, other: &Self) -> Result<f64, Error> {
        if self.scheme != other.scheme {
            return Err(Error::Incomparable);
        }
        let (mut a, mut b, mut sum) = (self.entries(), other.entries(), 0.0);
        while let ([x, a_rest @ ..], [y, b_rest @ ..]) = (a, b) {
            match x.0.cmp(&y.0) {
                Ordering::Less => a = a_rest,
                Ordering::Greater => b = b_rest,
                Ordering::Equal => {
                    sum += x.1 as f64 * y.1 as f64;
                    (a, b) = (a_rest, b_rest);
                }
            }
        }
        Ok(sum)
    }

    /// The normalized kernel: the cosine of the angle between the vectors. An empty vector has 1
    /// with another, and 0 with all else.
    pub fn similarity(&self, other: &Self) -> Result<f64, Error> {
        let (kernel, norms) = (self.kernel(other)?, (self.square() * other.square()).sqrt());
        Ok(if norms > 0.0 { kernel / norms } else { f64::from(self.entries == other.entries) })
    }

    fn square(&self) -> f64 {
        self.entries.iter().map(|entry| entry.1 as f64 * entry.1 as f64).sum()
    }
}
