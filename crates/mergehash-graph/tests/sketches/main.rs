//! The graph sketches through their public interface.

mod accuracy;
mod inputs;
mod nodes;
mod whole;

use mergehash_graph::Graph;
use mergehash_minhash::hash_words;

/// A graph as plain lists, for the reference computations.
#[derive(Debug, Clone)]
struct Plain {
    labels: Vec<u64>,
    neighbors: Vec<Vec<usize>>,
}

impl Plain {
    fn new(labels: Vec<u64>, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut neighbors = vec![Vec::new(); labels.len()];
        for (from, to) in edges.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]) {
            if !neighbors[from].contains(&to) {
                neighbors[from].push(to);
            }
        }
        Self { labels, neighbors }
    }

    fn random(nodes: u64, edges: u64, alphabet: u64, seed: u64) -> Self {
        let node = |edge, end| (hash_words(&[seed, edge, end]) % nodes) as usize;
        let labels = (0..nodes).map(|node| hash_words(&[seed, node]) % alphabet).collect();
        Self::new(labels, (0..edges).map(|edge| (node(edge, 0), node(edge, 1))))
    }

    fn edges(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.neighbors.iter().enumerate().flat_map(|(a, row)| row.iter().map(move |&b| (a, b, 1.0)))
    }

    fn graph(&self) -> Graph {
        Graph::from_labels(self.labels.iter().copied(), self.edges()).unwrap()
    }
}

/// Holds a match rate to its law, within four standard deviations.
#[track_caller]
fn assert_rate(rate: f64, law: f64, trials: usize) {
    let deviation = (law * (1.0 - law) / trials as f64).sqrt();
    assert!((rate - law).abs() <= 4.0 * deviation + 1e-12, "{rate} should be {law} ± {deviation}");
}
