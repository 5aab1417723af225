use mergehash_minhash::hash_words;

use crate::Error;

/// An undirected graph with weighted edges, whose nodes carry labels or sets of attributes.
///
/// Nodes count from 0, and edges are `(node, node, weight)`. An edge given twice, in either
/// direction, counts once, with its largest weight. A loop makes a node its own neighbour. Only
/// [`NodeSketchHasher`](crate::NodeSketchHasher) reads the weights.
#[derive(Debug, Clone, PartialEq)]
pub struct Graph {
    labels: Vec<u64>,
    attributes: Rows<u64>,
    neighbors: Rows<(usize, f64)>,
    ids: Vec<u64>,
}

/// A list for each node, stored end to end.
#[derive(Debug, Clone, PartialEq)]
struct Rows<T> {
    starts: Vec<usize>,
    entries: Vec<T>,
}

impl<T> Rows<T> {
    fn row(&self, node: usize) -> &[T] {
        &self.entries[self.starts[node]..self.starts[node + 1]]
    }
}

impl Graph {
    /// A graph with one label per node, which is also that node's only attribute.
    pub fn from_labels(
        labels: impl IntoIterator<Item = u64>,
        edges: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self, Error> {
        Self::from_attributes(labels.into_iter().map(|label| [label]), edges)
    }

    /// A graph with a set of attributes per node. Nodes have equal labels if their sets are equal.
    pub fn from_attributes(
        attributes: impl IntoIterator<Item: IntoIterator<Item = u64>>,
        edges: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self, Error> {
        let mut sets = Rows { starts: vec![0], entries: Vec::new() };
        let (mut labels, mut set) = (Vec::new(), Vec::new());
        for given in attributes {
            set.extend(given);
            set.sort_unstable();
            set.dedup();
            labels.push(if let [only] = set[..] { only } else { hash_words(&set) });
            sets.entries.append(&mut set);
            sets.starts.push(sets.entries.len());
        }
        let neighbors = adjacency(labels.len(), edges)?;
        Ok(Self { ids: (0..labels.len() as u64).collect(), labels, attributes: sets, neighbors })
    }

    /// Names the nodes, in place of their numbers, for the one method that samples nodes:
    /// [`NodeSketchHasher`](crate::NodeSketchHasher). Its values then do not depend on the nodes'
    /// order, and can be compared between graphs that share nodes.
    pub fn with_ids(mut self, ids: impl IntoIterator<Item = u64>) -> Result<Self, Error> {
        self.ids = ids.into_iter().collect();
        let (expected, found) = (self.node_count(), self.ids.len());
        if expected == found { Ok(self) } else { Err(Error::IdCount { expected, found }) }
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.labels.len()
    }

    pub(crate) fn labels(&self) -> &[u64] {
        &self.labels
    }

    pub(crate) fn id(&self, node: usize) -> u64 {
        self.ids[node]
    }

    /// Ascending and distinct.
    pub(crate) fn attributes(&self, node: usize) -> &[u64] {
        self.attributes.row(node)
    }

    /// Each neighbour, with the weight of the edge to it.
    pub(crate) fn neighbors(&self, node: usize) -> &[(usize, f64)] {
        self.neighbors.row(node)
    }
}

fn adjacency(
    nodes: usize,
    edges: impl IntoIterator<Item = (usize, usize, f64)>,
) -> Result<Rows<(usize, f64)>, Error> {
    let mut arcs = Vec::new();
    for (a, b, weight) in edges {
        if a.max(b) >= nodes {
            return Err(Error::NoSuchNode { node: a.max(b), nodes });
        }
        if !(weight.is_finite() && weight > 0.0) {
            return Err(Error::Weight { a, b, weight });
        }
        arcs.extend([(a, b, weight), (b, a, weight)]);
    }
    arcs.sort_unstable_by(|x, y| (x.0, x.1).cmp(&(y.0, y.1)).then(y.2.total_cmp(&x.2)));
    arcs.dedup_by_key(|arc| (arc.0, arc.1));
    Ok(Rows {
        starts: (0..=nodes).map(|node| arcs.partition_point(|arc| arc.0 < node)).collect(),
        entries: arcs.into_iter().map(|(_, to, weight)| (to, weight)).collect(),
    })
}
