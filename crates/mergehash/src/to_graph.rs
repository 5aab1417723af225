//! Other crates' results as input to the graph sketches. They are here so that none of those crates
//! depends on another.

use mergehash_graph::{Error, Graph};
use mergehash_label::LabeledTree;

/// A node per tree node, numbered as in [`MergeTree::nodes`](mergehash_tree::MergeTree::nodes).
/// A leaf's attributes are its labels; saddles and the root have none.
pub fn from_labeled_tree(labeled: &LabeledTree) -> Result<Graph, Error> {
    let (nodes, mut labels) = (labeled.tree().nodes(), labeled.labels_by_leaf());
    labels.resize(nodes.len(), Vec::new());
    let edges = nodes
        .iter()
        .enumerate()
        .filter_map(|(index, node)| Some((index, node.parent? as usize, 1.0)));
    Graph::from_attributes(
        labels.into_iter().map(|labels| labels.into_iter().map(u64::from)),
        edges,
    )
}

/// A node per series, labelled with its degree. An edge weighs its similarity, without the sign.
#[cfg(feature = "network")]
pub fn from_network(network: &mergehash_network::Network) -> Result<Graph, Error> {
    let edges = network
        .edges()
        .iter()
        .map(|edge| (edge.a as usize, edge.b as usize, f64::from(edge.similarity.abs())));
    Graph::from_labels(network.degrees().iter().map(|&degree| u64::from(degree)), edges)
}
