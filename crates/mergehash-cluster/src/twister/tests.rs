use mergehash_minhash::{BitSampler, MinHasher, SimHasher, WeightedMinHasher};
use proptest::prelude::*;

use super::*;
use crate::random::Random;
use crate::testing::{
    assert_valid, average, config, exact, members, signature, signature_distance,
};
use crate::{fowlkes_mallows, joining_distance_ratio};

/// Each item agrees with one of the `reach` items before it on 60 to 95% of its positions.
fn drifting(items: usize, hashes: usize, reach: usize, seed: u64) -> Vec<Signature> {
    let mut random = Random::new(seed);
    let mut signatures = vec![signature(vec![0; hashes])];
    for item in 1..items {
        let source = &signatures[item - 1 - random.below(reach.min(item))];
        let percent_kept = 60 + random.below(36);
        let redraw = |&value: &u32| {
            if random.below(100) < percent_kept { value } else { random.below(1 << 31) as u32 }
        };
        signatures.push(signature(source.values().iter().map(redraw).collect()));
    }
    signatures
}

#[test]
fn bad_settings_and_signatures_are_refused() {
    for (tries, height) in [(0, 1), (1, 0), (usize::MAX, 2), (2, usize::MAX)] {
        assert!(matches!(TwisterTries::new(tries, height), Err(Error::Setting { .. })));
    }
    let twister = TwisterTries::new(2, 3).unwrap();
    let error = twister.cluster(&[signature(vec![1; 5])]).unwrap_err();
    assert_eq!(error.to_string(), "2 tries of height 3 need 6 hash values per item, not 5");
    let foreign = Signature::new(mergehash_minhash::Scheme::new("other/1", &[]), vec![1; 6]);
    let mixed = twister.cluster(&[signature(vec![1; 6]), foreign]);
    assert_eq!(mixed, Err(Error::Incomparable { item: 1 }));
}

#[test]
fn thousands_of_copies_and_of_equal_bands() {
    let twister = TwisterTries::new(2, 2).unwrap();
    let copies: Vec<_> = (0..20_000).map(|item| signature(vec![1, 2, 3, item % 2])).collect();
    let dendrogram = twister.cluster(&copies).unwrap();
    assert_valid(&dendrogram);
    assert_eq!(dendrogram.cut_at_height(0.0), [0, 1].repeat(10_000));

    let near: Vec<_> = (0..20_000).map(|item| signature(vec![1, 2, 3, item])).collect();
    let dendrogram = twister.cluster(&near).unwrap();
    assert_valid(&dendrogram);
    assert!(dendrogram.merges().iter().all(|merge| merge.height() == 0.25));
}

#[test]
fn the_seed_alone_decides() {
    let signatures = drifting(200, 60, 10, 0);
    let run = |threads, seed| {
        let twister = TwisterTries::new(6, 10).unwrap().with_seed(seed);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| twister.cluster(&signatures)).unwrap()
    };
    assert_eq!(run(1, 7), run(3, 7));
    assert_ne!(run(1, 7), run(1, 8));
}

#[test]
fn a_cluster_takes_values_in_proportion_to_size() {
    // The last item shares a quarter of its values with the copies, and none with the fourth.
    let quarters = |marks: [u32; 4]| signature(marks.iter().flat_map(|&m| [m; 2500]).collect());
    let mut signatures = vec![quarters([1, 1, 1, 1]); 3];
    signatures.extend([quarters([1, 1, 1, 2]), quarters([3, 3, 3, 1])]);
    let dendrogram = TwisterTries::new(1, 4).unwrap().cluster(&signatures).unwrap();
    let deviation = (2500.0_f64 * 0.75 * 0.25).sqrt() / 10_000.0;
    assert!((dendrogram.merges()[3].height() - (1.0 - 0.75 * 0.25)).abs() < 4.0 * deviation);
}

#[test]
fn close_to_exact_linkage_on_drifting_items() {
    for reach in [1, 10, 300] {
        let signatures = drifting(300, 1200, reach, 1);
        let distance = signature_distance(&signatures);
        let found = TwisterTries::new(20, 60).unwrap().cluster(&signatures).unwrap();
        let best = exact(300, distance);
        let ratio = joining_distance_ratio(&best, &found, distance).unwrap();
        let members = members(&found);
        // The true averages, raised to those of their parts as the heights are.
        let mut truths = vec![0.0_f64; 300];
        for [a, b] in found.merges().iter().map(|merge| merge.clusters()) {
            truths.push(average(&members[a], &members[b], distance).max(truths[a]).max(truths[b]));
        }
        let errors = found.merges().iter().zip(&truths[300..]).map(|(m, t)| (m.height() - t).abs());
        let height_error = errors.sum::<f64>() / 299.0;
        let b_30 = fowlkes_mallows(&best.cut(30), &found.cut(30)).unwrap();
        println!("reach {reach}: ratio {ratio:.3}, B_30 {b_30:.3}, height error {height_error:.4}");
        assert!(ratio >= 0.75, "{ratio}");
        // The greatest standard deviation of a match rate over 1,200 positions.
        assert!(height_error < 0.5 / 1200_f64.sqrt(), "{height_error}");
    }
}

#[test]
fn every_family_recovers_planted_groups() {
    // Each item is its group's 64 bits with three of them flipped.
    let mut random = Random::new(2);
    let groups = [(); 4].map(|_| (0..64).map(|_| random.below(2) as f64).collect::<Vec<_>>());
    let vector = |item: usize| {
        let mut bits = groups[item % 4].clone();
        random.sample(64, 3).into_iter().for_each(|place| bits[place] = 1.0 - bits[place]);
        bits
    };
    let vectors: Vec<Vec<f64>> = (0..120).map(vector).collect();
    let weights = |bits: &[f64]| (0..).zip(bits.to_vec()).filter(|w| w.1 > 0.0).collect::<Vec<_>>();
    let tokens = |bits: &[f64]| weights(bits).iter().map(|w| w.0).collect::<Vec<u64>>();

    let twister = TwisterTries::new(20, 30).unwrap();
    let minhash = MinHasher::new(twister.hashes(), 1).unwrap();
    let weighted = WeightedMinHasher::new(twister.hashes(), 1).unwrap();
    let hyperplanes = SimHasher::new(64, twister.hashes(), 1).unwrap();
    let sampler = BitSampler::new(&[(0.0, 1.0); 64], twister.hashes(), 1).unwrap();
    let families: [Vec<Signature>; 4] = [
        vectors.iter().map(|bits| minhash.sign(&tokens(bits))).collect(),
        vectors.iter().map(|bits| weighted.sign(&weights(bits)).unwrap()).collect(),
        vectors.iter().map(|bits| hyperplanes.sign(bits).unwrap()).collect(),
        vectors.iter().map(|bits| sampler.sign(bits).unwrap()).collect(),
    ];
    for signatures in families {
        assert_eq!(twister.cluster(&signatures).unwrap().cut(4), [0, 1, 2, 3].repeat(30));
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn dendrograms_are_valid_and_join_just_the_copies_at_zero(
        rows in prop::collection::vec(prop::collection::vec(0..2_u32, 6), 0..40),
        tries in 1..3_usize, height in 1..4_usize, seed: u64,
    ) {
        let signatures: Vec<_> = rows.iter().cloned().map(signature).collect();
        let twister = TwisterTries::new(tries, height).unwrap().with_seed(seed);
        let dendrogram = twister.cluster(&signatures).unwrap();
        assert_valid(&dendrogram);
        let labels = dendrogram.cut_at_height(0.0);
        for (a, b) in (0..rows.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            prop_assert_eq!(labels[a] == labels[b], rows[a] == rows[b]);
        }
    }
}
