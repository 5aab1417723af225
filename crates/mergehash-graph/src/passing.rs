//! The core under every method: equations 4 and 5 of Wu and Li's survey (arXiv:2204.11209).
//!
//! In a round each node turns its state into a message, and then makes its next state from what it
//! holds and what its neighbours sent. A round reads only the states of the round before.

use mergehash_minhash::{Scheme, Signature, hash_words};
use rayon::prelude::*;

use crate::Graph;

/// Smaller graphs stay on the calling thread.
const NODES_PER_TASK: usize = 128;

/// The messages that reach one node. Their order follows the numbering of the nodes, so an update
/// must not depend on it.
pub(crate) struct Inbox<'a, M> {
    neighbors: &'a [(usize, f64)],
    messages: &'a [M],
    /// What the node itself sent.
    pub(crate) own: &'a M,
}

impl<'a, M> Inbox<'a, M> {
    pub(crate) fn iter(&self) -> impl Iterator<Item = &'a M> {
        self.neighbors.iter().map(|&(neighbor, _)| &self.messages[neighbor])
    }
}

/// A value for each node, computed in parallel.
pub(crate) fn map_nodes<T: Send>(graph: &Graph, of: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    (0..graph.node_count()).into_par_iter().with_min_len(NODES_PER_TASK).map(of).collect()
}

/// One round: every node's next state.
pub(crate) fn pass<M: Send + Sync, S: Send>(
    graph: &Graph,
    message: impl Fn(usize) -> M + Sync + Send,
    update: impl Fn(usize, Inbox<'_, M>) -> S + Sync + Send,
) -> Vec<S> {
    let messages = &map_nodes(graph, message)[..];
    map_nodes(graph, |node| {
        update(node, Inbox { neighbors: graph.neighbors(node), messages, own: &messages[node] })
    })
}

/// The distinct tokens, ascending.
pub(crate) fn distinct(mut tokens: Vec<u64>) -> Vec<u64> {
    tokens.sort_unstable();
    tokens.dedup();
    tokens
}

/// The signatures of nodes that each hold `hashes` samples, or none.
pub(crate) fn sign_samples(scheme: Scheme, hashes: usize, nodes: Vec<Vec<u64>>) -> Vec<Signature> {
    let sign = |samples: Vec<u64>| {
        let mut values: Vec<_> = samples.iter().map(|&token| hash_words(&[token]) as u32).collect();
        values.resize(hashes, 0);
        Signature::new(scheme, values)
    };
    nodes.into_par_iter().with_min_len(NODES_PER_TASK).map(sign).collect()
}
