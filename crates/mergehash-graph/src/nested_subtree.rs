use mergehash_minhash::{FeatureHasher, Scheme, hash_words};

use crate::error::check_rounds;
use crate::weisfeiler_lehman::refine;
use crate::{Error, Graph, SubtreeCounts};

/// Nested subtree hashing (NSH; Li and others 2012): the Weisfeiler-Lehman kernel in a fixed number
/// of coordinates.
///
/// Each round feature-hashes the nodes' patterns, and a node's bucket is its label in the next.
/// Patterns that share a bucket cancel on average in that round but are one pattern from then on,
/// so small dimensions overestimate the kernel.
#[derive(Debug, Clone)]
pub struct NestedSubtreeHasher {
    scheme: Scheme,
    rounds: Vec<FeatureHasher>,
}

impl NestedSubtreeHasher {
    /// One round for each of the `dimensions`. Later rounds have more patterns and deserve more.
    pub fn new(dimensions: &[usize], seed: u64) -> Result<Self, Error> {
        check_rounds("the number of rounds", dimensions.len(), 1)?;
        let rounds = (0..)
            .zip(dimensions)
            .map(|(round, &dimension)| FeatureHasher::new(dimension, hash_words(&[seed, round])));
        let settings: Vec<_> = dimensions.iter().map(|&size| size as u64).chain([seed]).collect();
        let scheme = Scheme::new("nested-subtree/1", &settings);
        Ok(Self { scheme, rounds: rounds.collect::<Result<_, _>>()? })
    }

    /// The scheme of this hasher's counts.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The rounds' vectors end to end: coordinates are below the sum of the dimensions.
    pub fn sign(&self, graph: &Graph) -> SubtreeCounts {
        let mut labels = graph.labels().to_vec();
        let mut terms = Vec::with_capacity(self.rounds.len() * labels.len());
        let mut offset = 0;
        for (round, hasher) in self.rounds.iter().enumerate() {
            if round > 0 {
                labels = refine(graph, &labels);
            }
            for label in &mut labels {
                let (bucket, sign) = hasher.bucket(*label);
                *label = bucket as u64;
                terms.push((offset + *label, sign.into()));
            }
            offset += hasher.dimension() as u64;
        }
        SubtreeCounts::new(self.scheme, terms)
    }
}
