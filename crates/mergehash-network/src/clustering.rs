use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::Network;
use crate::hasher::below;

/// Counting triangles takes a step per pair of edges that meet. Beyond this many they are sampled.
const MOST_EXACT_STEPS: u64 = 2_000_000_000;
const TRIALS: usize = 1_000_000;

/// The share of a node's pairs of neighbors that are linked, averaged over the usable series.
///
/// Weights are ignored and a node with fewer than two neighbors counts as 0, as in NetworkX's
/// `average_clustering`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Clustering {
    /// The coefficient, from 0 to 1.
    pub coefficient: f64,
    /// False for a network so dense that it was sampled, with a standard error of at most 0.0005.
    pub is_exact: bool,
}

impl Clustering {
    pub(crate) fn of(network: &Network) -> Self {
        let steps = network.degrees().iter().map(|&degree| u64::from(degree).pow(2) / 2);
        let is_exact = steps.fold(0, u64::saturating_add) <= MOST_EXACT_STEPS;
        let adjacency = Adjacency::new(network);
        let sum = if is_exact { adjacency.exact_sum() } else { adjacency.sampled_sum() };
        Self { coefficient: sum / network.node_count() as f64, is_exact }
    }
}

/// The rising neighbors of every node.
struct Adjacency {
    starts: Vec<usize>,
    neighbors: Vec<u32>,
}

impl Adjacency {
    fn new(network: &Network) -> Self {
        let mut starts = vec![0];
        for (node, &degree) in network.degrees().iter().enumerate() {
            starts.push(starts[node] + degree as usize);
        }
        let mut free = starts.clone();
        let mut neighbors = vec![0; 2 * network.edges().len()];
        for (node, neighbor) in network.edges().iter().flat_map(|e| [(e.a, e.b), (e.b, e.a)]) {
            neighbors[free[node as usize]] = neighbor;
            free[node as usize] += 1;
        }
        Self { starts, neighbors }
    }

    fn of(&self, node: u32) -> &[u32] {
        &self.neighbors[self.starts[node as usize]..self.starts[node as usize + 1]]
    }

    /// The nodes with at least two neighbors.
    fn centers(&self) -> Vec<u32> {
        (0..(self.starts.len() - 1) as u32).filter(|&node| self.of(node).len() >= 2).collect()
    }

    fn exact_sum(&self) -> f64 {
        let coefficient = |marked: &mut Vec<bool>, node| {
            let around = self.of(node);
            around.iter().for_each(|&a| marked[a as usize] = true);
            let links_below = |&a: &u32| {
                let lower = &self.of(a)[..self.of(a).partition_point(|&b| b < a)];
                lower.iter().filter(|&&b| marked[b as usize]).count()
            };
            let links: usize = around.iter().map(links_below).sum();
            around.iter().for_each(|&a| marked[a as usize] = false);
            2.0 * links as f64 / (around.len() * (around.len() - 1)) as f64
        };
        let unmarked = || vec![false; self.starts.len()];
        let coefficients: Vec<f64> =
            self.centers().into_par_iter().map_init(unmarked, coefficient).collect();
        // In order, so that rounding does not depend on the threads; from +0, which `sum` is not.
        coefficients.iter().fold(0.0, |sum, coefficient| sum + coefficient)
    }

    fn sampled_sum(&self) -> f64 {
        let centers = self.centers();
        let trials_each = TRIALS.div_ceil(centers.len());
        let closed_trials = |&node: &u32| {
            let mut random = Xoshiro256PlusPlus::seed_from_u64(node.into());
            let around = self.of(node);
            let is_closed = |_: &usize| {
                let first = below(around.len(), &mut random);
                let second = (first + 1 + below(around.len() - 1, &mut random)) % around.len();
                self.of(around[first]).binary_search(&around[second]).is_ok()
            };
            (0..trials_each).filter(is_closed).count()
        };
        centers.par_iter().map(closed_trials).sum::<usize>() as f64 / trials_each as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::grouped;
    use crate::{Edge, Search, Status};

    #[test]
    fn a_triangle_with_a_tail() {
        let edges = [(2, 3), (0, 1), (1, 2), (0, 2)].map(|(a, b)| Edge::new(a, b, 1.0));
        let mut statuses = vec![Status::Complete; 5];
        statuses.push(Status::Empty);
        let network = Network::new(statuses, edges.into());
        assert_eq!(network.density(), 0.4);
        assert_eq!(network.clustering().coefficient, (1.0 + 1.0 + 1.0 / 3.0) / 5.0);
    }

    #[test]
    fn sampling_agrees_with_counting() {
        let values = grouped((300, 60), 3, 0.3, 0.0, 1);
        let network = Search::new(0.9).unwrap().plan(values.view()).unwrap().run().unwrap();
        let adjacency = Adjacency::new(&network);
        let (exact, sampled) = (adjacency.exact_sum() / 300.0, adjacency.sampled_sum() / 300.0);
        assert!((0.2..0.9).contains(&exact), "{exact}");
        assert!((exact - sampled).abs() < 4.0 * 0.0005);
    }
}
