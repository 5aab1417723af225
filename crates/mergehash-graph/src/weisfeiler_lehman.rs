use mergehash_minhash::{Scheme, hash_words};

use crate::error::check_rounds;
use crate::passing::pass;
use crate::{Error, Graph, SubtreeCounts};

/// The Weisfeiler-Lehman subtree kernel (Shervashidze and others 2011), which the sketches of whole
/// graphs are measured against.
///
/// Patterns are named by 64-bit hashes instead of a shared dictionary, so graphs are independent of
/// each other; among n patterns, two coincide with a chance of about n² / 2⁶⁵.
#[derive(Debug, Clone)]
pub struct WeisfeilerLehman {
    scheme: Scheme,
    rounds: usize,
}

impl WeisfeilerLehman {
    /// The first of the `rounds` counts the labels; each later one looks one edge further.
    pub fn new(rounds: usize) -> Result<Self, Error> {
        check_rounds("the number of rounds", rounds, 1)?;
        Ok(Self { scheme: Scheme::new("weisfeiler-lehman/1", &[rounds as u64]), rounds })
    }

    /// The scheme of its counts.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// How often each pattern occurs.
    pub fn sign(&self, graph: &Graph) -> SubtreeCounts {
        let mut labels = graph.labels().to_vec();
        let mut terms = Vec::with_capacity(self.rounds * labels.len());
        for round in 0..self.rounds as u64 {
            if round > 0 {
                labels = refine(graph, &labels);
            }
            terms.extend(labels.iter().map(|&label| (hash_words(&[round, label]), 1)));
        }
        SubtreeCounts::new(self.scheme, terms)
    }
}

/// One Weisfeiler-Lehman round: a token for each node's label with its neighbours' sorted labels.
pub(crate) fn refine(graph: &Graph, labels: &[u64]) -> Vec<u64> {
    pass(
        graph,
        |node| labels[node],
        |_, inbox| {
            let mut words: Vec<_> = [inbox.own].into_iter().chain(inbox.iter()).copied().collect();
            words[1..].sort_unstable();
            hash_words(&words)
        },
    )
}
