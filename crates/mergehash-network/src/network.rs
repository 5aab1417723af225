use rayon::prelude::*;

use crate::{Clustering, Status};

/// A link between two series.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// The series with the lower number.
    pub a: u32,
    /// The series with the higher number.
    pub b: u32,
    /// The normalized similarity or the correlation; negative if the series move in opposite ways.
    pub similarity: f32,
}

impl Edge {
    pub(crate) fn new(a: usize, b: usize, similarity: f64) -> Self {
        Self { a: a.min(b) as u32, b: a.max(b) as u32, similarity: similarity as f32 }
    }
}

/// How a network compares with the exact one, at a sample of its series.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recall {
    /// The series in the sample, each of which was compared with every other series.
    pub series: usize,
    /// The sum of their degrees in the exact network.
    pub exact: u64,
    /// The sum of their degrees in this network.
    pub found: u64,
}

impl Recall {
    /// The share of edges found, unless the sample has none to find.
    pub fn share(&self) -> Option<f64> {
        (self.exact > 0).then(|| self.found as f64 / self.exact as f64)
    }
}

/// An undirected, weighted network. Series keep the numbers of their rows, usable or not.
#[derive(Debug, Clone, PartialEq)]
pub struct Network {
    statuses: Vec<Status>,
    edges: Vec<Edge>,
    degrees: Vec<u32>,
    pub(crate) recall: Recall,
}

impl Network {
    pub(crate) fn new(statuses: Vec<Status>, mut edges: Vec<Edge>) -> Self {
        edges.par_sort_unstable_by_key(|edge| u64::from(edge.a) << 32 | u64::from(edge.b));
        let mut degrees = vec![0; statuses.len()];
        for edge in &edges {
            degrees[edge.a as usize] += 1;
            degrees[edge.b as usize] += 1;
        }
        Self { statuses, edges, degrees, recall: Recall::default() }
    }

    /// Each edge once, sorted by `a` and then by `b`.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The number of edges of each series.
    pub fn degrees(&self) -> &[u32] {
        &self.degrees
    }

    /// The status of each series.
    pub fn statuses(&self) -> &[Status] {
        &self.statuses
    }

    /// The number of usable series.
    pub fn node_count(&self) -> usize {
        self.statuses.iter().filter(|status| status.is_usable()).count()
    }

    /// The share of pairs of usable series that are linked.
    pub fn density(&self) -> f64 {
        let nodes = self.node_count() as f64;
        2.0 * self.edges.len() as f64 / (nodes * (nodes - 1.0))
    }

    /// Computes the average clustering coefficient.
    pub fn clustering(&self) -> Clustering {
        Clustering::of(self)
    }

    /// The recall, measured on a sample.
    pub fn recall(&self) -> Recall {
        self.recall
    }
}
