use mergehash_minhash::{MAX_HASHES, MinHasher, Scheme, Signature, hash_words};

use crate::error::{check_decay, check_rounds, check_setting};
use crate::passing::{distinct, map_nodes, pass, sign_samples};
use crate::{Error, Graph};

/// NetHash (Wu and others 2018): each node's signature samples its own attributes and, more thinly,
/// those within a few edges.
///
/// A node at level d of the tree of walks passes up MinHash samples of its attributes united with
/// its children's samples. All nodes are computed together, so the cost is linear in the depth.
#[derive(Debug, Clone)]
pub struct NetHasher {
    scheme: Scheme,
    /// The root's level first.
    levels: Vec<MinHasher>,
}

impl NetHasher {
    /// Looks `depth` edges far; 0 is plain MinHash. Level d passes up `hashes` × `decay`ᵈ samples,
    /// at least one, so `decay` is the paper's e^(−λ).
    pub fn new(depth: usize, decay: f64, hashes: usize, seed: u64) -> Result<Self, Error> {
        check_rounds("the depth", depth, 0)?;
        check_decay(decay)?;
        let mut levels = vec![MinHasher::new(hashes, seed)?];
        check_setting(
            "the number of hashes, at this depth,",
            hashes,
            1..=MAX_HASHES / (depth + 1),
        )?;
        let mut samples = hashes as f64;
        for level in 1..=depth as u64 {
            samples *= decay;
            levels.push(MinHasher::new(
                samples.round().max(1.0) as usize,
                hash_words(&[seed, level]),
            )?);
        }
        let settings: Vec<_> = levels.iter().map(|level| level.scheme().to_bits()).collect();
        Ok(Self { scheme: Scheme::new("nethash/1", &settings), levels })
    }

    /// The length of a signature.
    pub fn hashes(&self) -> usize {
        self.levels[0].hashes()
    }

    /// The scheme of this hasher's signatures.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The signature of each node.
    pub fn sign(&self, graph: &Graph) -> Vec<Signature> {
        sign_samples(self.scheme, self.hashes(), self.sample(graph))
    }

    /// For each node, the attribute behind each position; none if it has none within reach.
    pub fn sample(&self, graph: &Graph) -> Vec<Vec<u64>> {
        let deepest = self.levels.len() - 1;
        let leaves = map_nodes(graph, |node| self.levels[deepest].sample(graph.attributes(node)));
        self.levels[..deepest].iter().rev().fold(leaves, |below, level| {
            pass(
                graph,
                |node| distinct(below[node].clone()),
                |node, inbox| {
                    let pool = graph.attributes(node).iter().chain(inbox.iter().flatten());
                    level.sample(&distinct(pool.copied().collect()))
                },
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The published recursion over one node's tree of walks.
    fn expand(levels: &[MinHasher], graph: &Graph, node: usize) -> Vec<u64> {
        let mut pool = graph.attributes(node).to_vec();
        if levels.len() > 1 {
            for &(neighbor, _) in graph.neighbors(node) {
                pool.extend(expand(&levels[1..], graph, neighbor));
            }
        }
        levels[0].sample(&pool)
    }

    #[test]
    fn passing_messages_equals_expanding_each_tree() {
        let attributes = (0..30).map(|node| (0..node % 4).map(move |at| node * 7 % 23 + at));
        let edges = (0..40).map(|edge| (edge % 27, edge * edge % 29, 1.0));
        let graph = Graph::from_attributes(attributes, edges).unwrap();
        let hasher = NetHasher::new(3, 0.25, 24, 1).unwrap();
        assert!(hasher.levels.iter().map(MinHasher::hashes).eq([24, 6, 2, 1]));
        let expanded: Vec<_> = (0..30).map(|node| expand(&hasher.levels, &graph, node)).collect();
        assert_eq!(hasher.sample(&graph), expanded);
    }
}
