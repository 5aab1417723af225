use std::f64::consts::PI;

use mergehash_sequence::{Error, MultiResolutionHasher, Point, Region, TrajectoryIndex};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{assert_rate, digest, uniform};

fn hasher(disks: usize, layers: usize, seed: u64) -> MultiResolutionHasher {
    let region = Region::new([-5.0, 0.0], [5.0, 8.0]).unwrap();
    MultiResolutionHasher::new(region, 2.0, disks, layers, seed).unwrap()
}

fn between(a: Point, b: Point, t: f64) -> Point {
    [0, 1].map(|axis| a[axis] + t * (b[axis] - a[axis]))
}

fn distance(polyline: &[Point], point: Point) -> f64 {
    let to = |from: Point| (from[0] - point[0]).hypot(from[1] - point[1]);
    let nearest = polyline.windows(2).map(|ends| {
        let [a, b] = [ends[0], ends[1]];
        let (dx, dy) = (b[0] - a[0], b[1] - a[1]);
        let t = ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy);
        to(between(a, b, t.clamp(0.0, 1.0)))
    });
    nearest.fold(to(polyline[0]), f64::min)
}

fn polylines() -> impl Strategy<Value = Vec<Point>> {
    vec([-4.0..4.0, 1.0..7.0], 1..8)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(6), ..ProptestConfig::default() })]

    #[test]
    fn bits_say_which_disks_are_met_in_either_direction(mut polyline in polylines(), seed: u64) {
        let hasher = hasher(10, 3, seed);
        let met = hasher.disks().map(|(center, radius)| u32::from(distance(&polyline, center) <= radius));
        let (met, signature) = (Vec::from_iter(met), hasher.sign(&polyline)?);
        prop_assert_eq!(signature.values(), met);
        polyline.reverse();
        prop_assert_eq!(hasher.sign(&polyline)?, signature);
    }

    #[test]
    fn points_along_a_segment_change_nothing(polyline in polylines(), t in 0.0..1.0, seed: u64) {
        let hasher = hasher(10, 3, seed);
        let added = polyline.windows(2).flat_map(|ends| [between(ends[0], ends[1], t), ends[1]]);
        let finer: Vec<_> = [polyline[0]].into_iter().chain(added).collect();
        prop_assert_eq!(hasher.sign(&finer)?, hasher.sign(&polyline)?);
        prop_assert_eq!(hasher.sign_ordered(&finer)?, hasher.sign_ordered(&polyline)?);
    }

    #[test]
    fn a_search_misses_nothing_within_the_distance(query in polylines(), reach in 0.0..1.0, seed: u64) {
        let mut index = TrajectoryIndex::new(hasher(20, 3, seed));
        for item in 0..10 {
            // Moving each vertex by `reach` moves no point of the polyline further.
            let moved = (0..).zip(&query).map(|(at, [x, y])| {
                let angle = 2.0 * PI * uniform(&[seed, item, at]);
                [x + reach * angle.cos(), y + reach * angle.sin()]
            });
            index.insert(&Vec::from_iter(moved))?;
        }
        prop_assert_eq!(index.candidates(&query, reach)?, Vec::from_iter(0..10));
    }
}

#[test]
fn bits_differ_in_proportion_to_the_area_between_thickened_points() {
    const DISKS: usize = 10_000;
    let (hasher, d) = (hasher(DISKS, 2, 1), 1.5_f64);
    let [a, b] = [[0.0, 4.0], [d, 4.0]].map(|point| hasher.sign(&[point]).unwrap());
    for (positions, r) in [(0..DISKS, 2.0), (DISKS..5 * DISKS, 1.0)] {
        let lens = 2.0 * r * r * (d / (2.0 * r)).acos() - d / 2.0 * (4.0 * r * r - d * d).sqrt();
        let differing = positions.clone().filter(|&at| a.values()[at] != b.values()[at]).count();
        let law = 2.0 * (PI * r * r - lens) / 80.0;
        assert_rate(differing as f64 / positions.len() as f64, law, positions.len());
    }
    assert_eq!(digest(&a), 0x80ac_a823_7e7c_ca6f);
}

#[test]
fn the_ordered_sketch_sees_direction() {
    let hasher = hasher(40, 2, 2);
    let [there, beside, back] =
        [[[-4.0, 4.0], [4.0, 4.0]], [[-4.0, 4.05], [4.0, 4.05]], [[4.0, 4.0], [-4.0, 4.0]]]
            .map(|polyline| hasher.sign_ordered(&polyline).unwrap());
    let [near, far] = [&beside, &back].map(|x| Vec::from_iter(there.distances(x).unwrap()));
    assert!((0..2).all(|layer| 2 * near[layer] < far[layer]), "{near:?} {far:?}");
}

#[test]
fn finer_layers_prune_more() {
    let line = |item| [[-4.0, f64::from(item) / 10.0], [4.0, f64::from(item) / 10.0]];
    let [coarse, fine] = [1, 5].map(|layers| {
        let mut index = TrajectoryIndex::new(hasher(4, layers, 3));
        (0..80).for_each(|item| _ = index.insert(&line(item)).unwrap());
        assert_eq!(index.candidates(&line(40), f64::INFINITY).unwrap().len(), 80);
        index.candidates(&line(40), 0.11).unwrap()
    });
    assert_eq!(fine, [39, 40, 41]);
    assert!(coarse.len() > fine.len());
}

#[test]
fn bad_input_is_refused() {
    assert!(matches!(Region::new([0.0, 0.0], [1.0, 0.0]), Err(Error::Region(..))));
    let region = Region::new([0.0, 0.0], [1.0, 1.0]).unwrap();
    let new = |radius, disks| MultiResolutionHasher::new(region, radius, disks, 3, 0);
    assert!(matches!(new(0.0, 4), Err(Error::Quantity { .. })));
    assert!(matches!(new(1.0, usize::MAX), Err(Error::Setting { .. })));

    let [a, b] = [1, 2].map(|seed| hasher(4, 1, seed).sign_ordered(&[[0.0, 0.0]]).unwrap());
    assert_eq!(a.distances(&b).err(), Some(Error::Incomparable));
    let mut index = TrajectoryIndex::new(hasher(4, 1, 0));
    assert!(matches!(index.insert(&[]), Err(Error::Empty(_))));
    assert_eq!(index.insert(&[[0.0, 0.0], [0.0, 9.0]]), Err(Error::Outside([0.0, 9.0])));
    assert!(index.insert(&[[f64::NAN, 0.0]]).is_err() && index.is_empty());
    assert!(matches!(index.candidates(&[[0.0, 0.0]], -1.0), Err(Error::Quantity { .. })));
}
