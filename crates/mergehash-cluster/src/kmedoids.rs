use rayon::prelude::*;

use crate::Error;
use crate::dendrogram::number_by_first_appearance;
use crate::distance::{measure, try_map, zeroed_matrix};
use crate::error::check_range;
use crate::random::Random;

const DEFAULT_SAMPLE_SIZE: usize = 2000;
const SAMPLES: usize = 3;
/// A swap must save this share of the cost, so that rounding cannot make the search cycle.
const LEAST_GAIN: f64 = 1e-10;

/// Picks `k` items so that the total distance of all items to their nearest pick is small.
///
/// A greedy start (the BUILD of Kaufman and Rousseeuw's PAM) is improved until no swap of one
/// medoid helps, pricing all `k` swaps of a candidate in one pass (Schubert and Rousseeuw's
/// FasterPAM). With more items than the sample size this runs on three random samples, each
/// joined by the best medoids so far (CLARA), and time and memory are linear in the items.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct KMedoids {
    clusters: usize,
    sample_size: usize,
    seed: u64,
}

/// Clusters, each gathered around one of its items.
#[derive(Debug, Clone, PartialEq)]
pub struct Partition {
    labels: Vec<usize>,
    medoids: Vec<usize>,
    cost: f64,
}

impl Partition {
    /// The cluster of each item, numbered from 0 by first appearance.
    pub fn labels(&self) -> &[usize] {
        &self.labels
    }

    /// The central item of each cluster.
    pub fn medoids(&self) -> &[usize] {
        &self.medoids
    }

    /// The total distance of the items to their medoids.
    pub fn cost(&self) -> f64 {
        self.cost
    }
}

impl KMedoids {
    /// Looks for `clusters` clusters, or one per item if there are fewer items.
    pub fn new(clusters: usize) -> Result<Self, Error> {
        check_range("the number of clusters", clusters, 1, u32::MAX as usize)?;
        Ok(Self { clusters, sample_size: DEFAULT_SAMPLE_SIZE, seed: 0 })
    }

    /// Sets how many items are searched at once: 2,000 by default, and never fewer than two per
    /// cluster. Their distances take `8 × sample_size²` bytes.
    #[must_use]
    pub fn with_sample_size(self, sample_size: usize) -> Self {
        Self { sample_size, ..self }
    }

    /// Sets the seed of the samples, 0 by default.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Clusters the items `0..items` under a symmetric distance.
    pub fn cluster(
        &self,
        items: usize,
        distance: impl Fn(usize, usize) -> f64 + Sync,
    ) -> Result<Partition, Error> {
        let sample_size = self.sample_size.max(self.clusters.saturating_mul(2));
        // Asked of the allocator first, since growing lists would abort instead.
        let bytes =
            items.min(sample_size).saturating_pow(2).saturating_add(items).saturating_mul(8);
        Vec::<u8>::new().try_reserve_exact(bytes).map_err(|_| Error::MatrixTooLarge { items })?;
        let mut random = Random::new(self.seed);
        let mut search = |known: &[usize]| {
            let mut sample = random.sample(items, sample_size);
            sample.extend(known);
            let sample: Vec<usize> = sample.into_iter().collect();
            let matrix = Matrix::new(&sample, &distance)?;
            let picks = matrix.improve(matrix.greedy_medoids(self.clusters.min(items)));
            assign(items, picks.into_iter().map(|pick| sample[pick]).collect(), &distance)
        };
        let mut best = search(&[])?;
        if items > sample_size {
            for _ in 1..SAMPLES {
                let next = search(&best.medoids)?;
                if next.cost < best.cost {
                    best = next;
                }
            }
        }
        Ok(best)
    }
}

fn assign(
    items: usize,
    medoids: Vec<usize>,
    distance: &(impl Fn(usize, usize) -> f64 + Sync),
) -> Result<Partition, Error> {
    let nearest = try_map(0..items, |item| {
        let mut best = (f64::INFINITY, item);
        for &medoid in &medoids {
            let gap = measure(distance, item, medoid)?;
            // A medoid stays in its own cluster even beside an identical one.
            if gap < best.0 || medoid == item {
                best = (gap, medoid);
            }
        }
        Ok(best)
    })?;
    let (gaps, owners): (Vec<f64>, Vec<usize>) = nearest.into_iter().unzip();
    let (labels, medoids) = number_by_first_appearance(&owners);
    Ok(Partition { labels, medoids, cost: gaps.iter().fold(0.0, |sum, gap| sum + gap) })
}

/// An item's nearest medoid, as an index into the medoids, and its distances to the nearest two.
#[derive(Clone, Copy)]
struct Nearest {
    index: usize,
    first: f64,
    second: f64,
}

/// All distances within a sample.
struct Matrix {
    size: usize,
    cells: Vec<f64>,
}

impl Matrix {
    fn new(
        sample: &[usize],
        distance: &(impl Fn(usize, usize) -> f64 + Sync),
    ) -> Result<Self, Error> {
        let size = sample.len();
        let mut cells = zeroed_matrix(size, size.checked_mul(size))?;
        try_map(cells.par_chunks_mut(size.max(1)).enumerate(), |(a, row)| {
            for b in a + 1..size {
                row[b] = measure(distance, sample[a], sample[b])?;
            }
            Ok(())
        })?;
        for a in 0..size {
            for b in 0..a {
                cells[a * size + b] = cells[b * size + a];
            }
        }
        Ok(Self { size, cells })
    }

    fn row(&self, item: usize) -> &[f64] {
        &self.cells[item * self.size..][..self.size]
    }

    fn greedy_medoids(&self, count: usize) -> Vec<usize> {
        let mut medoids = Vec::with_capacity(count);
        let mut gaps = vec![f64::INFINITY; self.size];
        while medoids.len() < count {
            let cost_with = |item| -> f64 {
                self.row(item).iter().zip(&gaps).map(|(new, &old)| new.min(old)).sum()
            };
            let best = (0..self.size)
                .into_par_iter()
                .filter(|item| !medoids.contains(item))
                .map(|item| (cost_with(item), item))
                .min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            let Some((_, item)) = best else { break };
            gaps.iter_mut().zip(self.row(item)).for_each(|(old, &new)| *old = old.min(new));
            medoids.push(item);
        }
        medoids
    }

    /// Swaps medoids for other items until a whole round of candidates brings no gain.
    fn improve(&self, mut medoids: Vec<usize>) -> Vec<usize> {
        let mut nearest = self.nearest(&medoids);
        let mut since_swap = 0;
        for candidate in (0..self.size).cycle() {
            if since_swap == self.size {
                break;
            }
            since_swap += 1;
            if let Some(index) = self.best_swap(candidate, medoids.len(), &nearest) {
                medoids[index] = candidate;
                nearest = self.nearest(&medoids);
                since_swap = 0;
            }
        }
        medoids
    }

    /// The medoid that `candidate` would best replace, if that lowers the cost.
    fn best_swap(&self, candidate: usize, medoids: usize, nearest: &[Nearest]) -> Option<usize> {
        let (mut cost, mut cost_with_candidate) = (0.0, 0.0);
        let mut removal_costs = vec![0.0; medoids];
        for (&gap, near) in self.row(candidate).iter().zip(nearest) {
            cost += near.first;
            cost_with_candidate += gap.min(near.first);
            removal_costs[near.index] += gap.min(near.second) - gap.min(near.first);
        }
        let (index, removal) =
            removal_costs.iter().enumerate().min_by(|a, b| a.1.total_cmp(b.1))?;
        (cost_with_candidate + removal < cost * (1.0 - LEAST_GAIN)).then_some(index)
    }

    fn nearest(&self, medoids: &[usize]) -> Vec<Nearest> {
        let unknown = Nearest { index: 0, first: f64::INFINITY, second: f64::INFINITY };
        let mut nearest = vec![unknown; self.size];
        for (index, &medoid) in medoids.iter().enumerate() {
            for (near, &gap) in nearest.iter_mut().zip(self.row(medoid)) {
                if gap < near.first {
                    *near = Nearest { index, first: gap, second: near.first };
                } else {
                    near.second = near.second.min(gap);
                }
            }
        }
        nearest
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{config, point_distance, points};

    #[test]
    fn bad_settings_and_distances_are_refused() {
        let endless = KMedoids::new(2).unwrap().cluster(usize::MAX, |_, _| 1.0);
        assert!(matches!(endless, Err(Error::MatrixTooLarge { .. })));
        assert!(matches!(KMedoids::new(0), Err(Error::Setting { value: 0, .. })));
        let result = KMedoids::new(2).unwrap().cluster(5, |_, _| f64::NAN);
        assert!(matches!(result, Err(Error::BadDistance { a: 0, b: 1, .. })));
    }

    #[test]
    fn samples_find_planted_groups_on_any_number_of_threads() {
        let place = |item: usize| item % 4 * 1000 + item * 7919 % 101;
        let distance = |a, b| place(a).abs_diff(place(b)) as f64;
        let search = KMedoids::new(4).unwrap().with_sample_size(100).with_seed(3);
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| search.cluster(20_000, distance)).unwrap()
        });
        assert_eq!(one, three);
        assert_eq!(one.labels(), [0, 1, 2, 3].repeat(5000));
        // Evenly spread over 101 places, items lie 25.25 from the middle one on average.
        assert!(one.cost() < 1.05 * 25.25 * 20_000.0);
    }

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn no_single_swap_helps(points in points(0..20), clusters in 1..6_usize) {
            let (items, distance) = (points.len(), point_distance(&points));
            let found = KMedoids::new(clusters).unwrap().cluster(items, distance).unwrap();
            let gap = |item, medoids: &[usize]| {
                medoids.iter().map(|&medoid| distance(item, medoid)).fold(f64::INFINITY, f64::min)
            };
            let cost = |medoids: &[usize]| (0..items).map(|item| gap(item, medoids)).sum::<f64>();
            prop_assert_eq!(found.medoids().len(), clusters.min(items));
            prop_assert_eq!(found.cost(), cost(found.medoids()));
            for (item, &label) in found.labels().iter().enumerate() {
                prop_assert_eq!(distance(item, found.medoids()[label]), gap(item, found.medoids()));
                for (index, &medoid) in found.medoids().iter().enumerate() {
                    prop_assert_eq!(found.labels()[medoid], index);
                    let mut swapped = found.medoids().to_vec();
                    swapped[index] = item;
                    prop_assert!(cost(&swapped) >= found.cost());
                }
            }
        }
    }
}
