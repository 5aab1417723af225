use mergehash_minhash::{BitSampler, Signature, SimHasher};
use mergehash_sequence::{Error, StratifiedIndex, Tables};

use crate::{assert_rate, uniform};

fn tables(count: usize, bits: usize) -> Tables {
    Tables::new(count, bits).unwrap()
}

#[test]
fn candidates_and_ranks_equal_a_scan() {
    let point = |item| Vec::from_iter((0..5).map(|at| uniform(&[item, at]).powi(2)));
    let series: Vec<_> = (0..150).map(point).chain([vec![0.0; 5], vec![1.0; 5]]).collect();
    let sampler = BitSampler::new(&[(0.0, 1.0); 5], 3 * 5, 1).unwrap();
    let simhash = SimHasher::new(5, 2 * 7, 1).unwrap();
    let outer: Vec<_> = series.iter().map(|x| sampler.sign(x).unwrap()).collect();
    let inner: Vec<_> = series.iter().map(|x| simhash.sign(x).unwrap()).collect();
    let bucket = |signatures: &[Signature], query: usize, table: usize, bits: usize| {
        let key = |item: usize| &signatures[item].values()[table * bits..][..bits];
        Vec::from_iter((0..signatures.len()).filter(|&item| key(item) == key(query)))
    };
    let totals = [0.001, 0.1, 1.5].map(|crowded| {
        let index = StratifiedIndex::new(series.clone(), tables(3, 5), tables(2, 7), crowded, 1);
        let (index, mut total) = (index.unwrap(), 0);
        for (query, values) in series.iter().enumerate() {
            let alike: Vec<_> = (0..2).flat_map(|table| bucket(&inner, query, table, 7)).collect();
            let mut expected = Vec::new();
            for items in (0..3).map(|table| bucket(&outer, query, table, 5)) {
                let small = (items.len() as f64) < crowded * 152.0;
                expected.extend(items.into_iter().filter(|item| small || alike.contains(item)));
            }
            expected.sort_unstable();
            expected.dedup();
            assert_eq!(index.candidates(values).unwrap(), expected);
            total += expected.len();

            let l1 =
                |item: usize| series[item].iter().zip(values).map(|(a, b)| (a - b).abs()).sum();
            expected.sort_by(|&a, &b| f64::total_cmp(&l1(a), &l1(b)));
            assert_eq!(expected[0], query);
            let found = index.top_k(values, 4).unwrap().into_iter().map(|n| (n.item, n.distance));
            assert!(found.eq(expected.iter().take(4).map(|&item| (item, l1(item)))));
        }
        total
    });
    assert!(totals[0] < totals[1] && totals[1] < totals[2], "{totals:?}");
}

#[test]
fn the_two_levels_collide_by_amplitude_and_by_angle() {
    const SEEDS: usize = 4000;
    // The first two are 45 degrees apart, and a quarter of the ranges on average.
    let series = vec![vec![1.0, 0.0], vec![1.0, 1.0], vec![0.0, 2.0]];
    let outer = 1.0 - (1.0 - 0.75_f64.powi(3)).powi(2);
    for (crowded, law) in [(2.0, outer), (0.1, outer * 0.75 * 0.75)] {
        let collides = |&seed: &u64| {
            let index =
                StratifiedIndex::new(series.clone(), tables(2, 3), tables(1, 2), crowded, seed);
            index.unwrap().candidates(&series[0]).unwrap().contains(&1)
        };
        let rate = || (0..SEEDS as u64).filter(collides).count() as f64 / SEEDS as f64;
        // Starting inside a pool spares each tiny build a hand-over between threads.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        assert_rate(pool.install(rate), law, SEEDS);
    }
}

#[test]
fn bad_input_is_refused() {
    let build =
        |series, crowded| StratifiedIndex::new(series, tables(1, 1), tables(1, 1), crowded, 0);
    assert!(matches!(Tables::new(2, usize::MAX), Err(Error::Setting { .. })));
    assert!(matches!(build(vec![], 0.1), Err(Error::Empty(_))));
    assert!(matches!(build(vec![vec![1.0]], f64::NAN), Err(Error::Quantity { .. })));
    assert!(matches!(build(vec![vec![f64::NAN]], 0.1), Err(Error::Hashing(_))));
    let ragged = build(vec![vec![1.0], vec![1.0, 2.0]], 0.1).unwrap_err();
    assert_eq!(ragged.to_string(), "expected 1 coordinates, found 2");
    assert!(build(vec![vec![1.0]], 0.1).unwrap().top_k(&[], 1).is_err());
}
