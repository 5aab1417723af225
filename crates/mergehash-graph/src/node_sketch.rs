use mergehash_minhash::{ProbabilityMinHasher, Scheme, Signature};

use crate::error::{check_decay, check_rounds};
use crate::passing::{map_nodes, pass, sign_samples};
use crate::{Error, Graph};

/// NodeSketch (Yang and others 2019): each node's signature samples the nodes around it, in
/// proportion to the edges' weights. It reads no labels or attributes.
///
/// Order 1 samples a node's row of the adjacency matrix plus the identity. Each later order adds to
/// that row the samples of the node and its neighbours. Two nodes agree as often as the probability
/// Jaccard similarity of their rows.
#[derive(Debug, Clone)]
pub struct NodeSketchHasher {
    scheme: Scheme,
    order: usize,
    decay: f64,
    family: ProbabilityMinHasher,
}

impl NodeSketchHasher {
    /// Looks `order` edges far. The samples of one neighbour together weigh `decay`.
    pub fn new(order: usize, decay: f64, hashes: usize, seed: u64) -> Result<Self, Error> {
        check_rounds("the order", order, 1)?;
        check_decay(decay)?;
        let family = ProbabilityMinHasher::new(hashes, seed)?;
        let settings = [order as u64, decay.to_bits(), family.scheme().to_bits()];
        Ok(Self { scheme: Scheme::new("nodesketch/1", &settings), order, decay, family })
    }

    /// The length of a signature.
    pub fn hashes(&self) -> usize {
        self.family.hashes()
    }

    /// The scheme of this hasher's signatures.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The signature of each node.
    pub fn sign(&self, graph: &Graph) -> Vec<Signature> {
        sign_samples(self.scheme, self.hashes(), self.sample(graph))
    }

    /// For each node, the node behind each position: its number, or its [id](Graph::with_ids).
    pub fn sample(&self, graph: &Graph) -> Vec<Vec<u64>> {
        let first = map_nodes(graph, |node| self.sample_row(graph, node, []));
        (1..self.order).fold(first, |previous, _| {
            pass(
                graph,
                |node| self.weigh(previous[node].clone()),
                |node, inbox| {
                    let has_loop = graph.neighbors(node).iter().any(|edge| edge.0 == node);
                    let own = (!has_loop).then_some(inbox.own);
                    self.sample_row(graph, node, inbox.iter().chain(own).flatten().copied())
                },
            )
        })
    }

    fn weigh(&self, mut samples: Vec<u64>) -> Vec<(u64, f64)> {
        let each = self.decay / samples.len() as f64;
        samples.sort_unstable();
        samples.chunk_by(u64::eq).map(|run| (run[0], each * run.len() as f64)).collect()
    }

    fn sample_row(
        &self,
        graph: &Graph,
        node: usize,
        received: impl IntoIterator<Item = (u64, f64)>,
    ) -> Vec<u64> {
        // The cap keeps sums finite where nodes share an id.
        let edges = graph.neighbors(node).iter().map(|&(to, w)| (graph.id(to), w.min(1e290)));
        let row: Vec<_> = edges.chain([(graph.id(node), 1.0)]).chain(received).collect();
        self.family.sample(&row).expect("the weights are finite and not negative")
    }
}
