//! Seeded inputs and the invariant checker that the tests share.

use mergehash_minhash::{Scheme, Signature};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::Dendrogram;

pub fn config() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() }
}

pub fn signature(values: Vec<u32>) -> Signature {
    Signature::new(Scheme::new("test/1", &[]), values)
}

pub fn signature_distance(signatures: &[Signature]) -> impl Fn(usize, usize) -> f64 + Copy {
    |a, b| 1.0 - signatures[a].similarity(&signatures[b]).unwrap()
}

/// Points on a small lattice, so that ties and copies are common.
pub fn points(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<[u8; 2]>> {
    prop::collection::vec([0..7_u8, 0..7_u8], count)
}

pub fn point_distance(points: &[[u8; 2]]) -> impl Fn(usize, usize) -> f64 + Copy {
    |a, b| f64::from(points[a][0].abs_diff(points[b][0]) + points[a][1].abs_diff(points[b][1]))
}

pub fn exact(items: usize, distance: impl Fn(usize, usize) -> f64) -> Dendrogram {
    let pairs = (0..items).flat_map(|a| (a + 1..items).map(move |b| (a, b)));
    crate::average_linkage(items, pairs.map(|(a, b)| distance(a, b) as f32).collect()).unwrap()
}

pub fn average(a: &[usize], b: &[usize], distance: impl Fn(usize, usize) -> f64) -> f64 {
    let total: f64 = a.iter().map(|&a| b.iter().map(|&b| distance(a, b)).sum::<f64>()).sum();
    total / (a.len() * b.len()) as f64
}

/// The items of every cluster, by id.
pub fn members(dendrogram: &Dendrogram) -> Vec<Vec<usize>> {
    let mut members: Vec<_> = (0..dendrogram.items()).map(|item| vec![item]).collect();
    for merge in dendrogram.merges() {
        members.push(merge.clusters().map(|id| members[id].clone()).concat());
    }
    members
}

/// What SciPy's `is_valid_linkage` and `is_monotonic` ask, and that the sizes add up.
pub fn assert_valid(dendrogram: &Dendrogram) {
    assert_eq!(dendrogram.merges().len(), dendrogram.items().saturating_sub(1));
    let mut unused_sizes = vec![Some(1); dendrogram.items()];
    let mut floor = 0.0;
    for merge in dendrogram.merges() {
        let [a, b] = merge.clusters();
        assert!(a < b && merge.height() >= floor && merge.height().is_finite());
        assert_eq!(merge.size(), unused_sizes[a].take().unwrap() + unused_sizes[b].take().unwrap());
        unused_sizes.push(Some(merge.size()));
        floor = merge.height();
    }
}
