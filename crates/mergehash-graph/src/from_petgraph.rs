use petgraph::visit::{EdgeRef, IntoEdgeReferences, IntoNodeReferences, NodeIndexable, NodeRef};

use crate::{Error, Graph};

impl Graph {
    /// Converts a reference to any petgraph graph, given each node's attributes (one for a label)
    /// and each edge's weight. Directions are dropped, and nodes are numbered in the order of
    /// `node_references`. Needs the cargo feature `petgraph`.
    ///
    /// ```
    /// use mergehash_graph::Graph;
    ///
    /// let mut water = petgraph::stable_graph::StableDiGraph::new();
    /// let [gone, h1, o, h2] = [0, 1, 8, 1].map(|element| water.add_node(element));
    /// water.extend_with_edges([(h1, o, 1.0), (h2, o, 2.0), (gone, o, 3.0)]);
    /// water.remove_node(gone);
    ///
    /// let graph = Graph::from_petgraph(&water, |&element| [element], |&weight| weight)?;
    /// assert_eq!(graph, Graph::from_labels([1, 8, 1], [(0, 1, 1.0), (1, 2, 2.0)])?);
    /// # Ok::<(), mergehash_graph::Error>(())
    /// ```
    pub fn from_petgraph<G, A>(
        graph: G,
        mut attributes: impl FnMut(&G::NodeWeight) -> A,
        mut weight: impl FnMut(&G::EdgeWeight) -> f64,
    ) -> Result<Self, Error>
    where
        G: IntoNodeReferences + IntoEdgeReferences + NodeIndexable,
        A: IntoIterator<Item = u64>,
    {
        // Indices have gaps where nodes were removed.
        let mut numbers = vec![usize::MAX; graph.node_bound()];
        for (number, node) in graph.node_references().enumerate() {
            numbers[graph.to_index(node.id())] = number;
        }
        let number = |node| numbers[graph.to_index(node)];
        let edges = graph
            .edge_references()
            .map(|edge| (number(edge.source()), number(edge.target()), weight(edge.weight())));
        Self::from_attributes(graph.node_references().map(|node| attributes(node.weight())), edges)
    }
}
