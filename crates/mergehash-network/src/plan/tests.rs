use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ndarray::{Array2, array};
use proptest::prelude::*;

use super::*;
use crate::testing::{config, grouped};
use crate::{Bits, Edge};

fn search(similarity: f64, method: Method) -> Search {
    Search::new(similarity).unwrap().with_method(method)
}

fn run(search: &Search, values: &Array2<f64>) -> Network {
    search.plan(values.view()).unwrap().run().unwrap()
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |a| (a + 1..count).map(move |b| (a, b)))
}

fn plain_correlation(values: &Array2<f64>, a: usize, b: usize) -> f64 {
    let centered = |row| &values.row(row) - values.row(row).mean().unwrap();
    let (x, y) = (centered(a), centered(b));
    x.dot(&y) / (x.dot(&x) * y.dot(&y)).sqrt()
}

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn both_abc_methods_equal_a_loop_over_pairs(
        shape in (20..90_usize, prop_oneof![20..330_usize, Just(64), Just(128)]),
        similarity in prop_oneof![0.3..0.95, 0.8..0.95],
        gaps in prop_oneof![Just(0.0), 0.0..0.02],
        alpha in prop_oneof![Just(0.0), 0.0..1e-3],
        inverse: bool,
        seed: u64,
    ) {
        let values = grouped(shape, 3, 0.2, gaps, seed);
        let abc = Abc::new(shape.1, alpha).unwrap();
        let bits: Vec<Bits> = values.outer_iter().map(|row| Bits::clip(&row.to_vec())).collect();
        let mut expected: Vec<Edge> = pairs(shape.0).filter_map(|(a, b)| {
            let direct = abc.similarity(&bits[a], &bits[b]).unwrap();
            let opposite = abc.inverse_similarity(&bits[a], &bits[b]).unwrap();
            let weight = if inverse && opposite > direct { -opposite } else { direct } / abc.maximum();
            (weight.abs() >= similarity).then(|| Edge::new(a, b, weight))
        }).collect();
        let exact = search(similarity, Method::Exact).with_alpha(alpha).unwrap().with_inverse(inverse);
        let network = run(&exact, &values);
        prop_assert_eq!(network.edges(), &expected[..]);
        prop_assert_eq!(exact.plan(values.view()).unwrap().expected_edges(), expected.len() as u64);

        let hashed = exact.with_method(Method::Lsh).with_recall(0.6).unwrap().with_seed(seed);
        let plan = hashed.plan(values.view()).unwrap();
        let all = expected.len() as f64;
        expected.retain(|edge| plan.hasher().unwrap().masks.iter().any(|mask| {
            let key = |series: u32| mask.key(&bits[series as usize].words, inverse);
            key(edge.a) == key(edge.b)
        }));
        let network = plan.run().unwrap();
        prop_assert_eq!(network.edges(), &expected[..]);
        prop_assert_eq!(network.recall().share(), (all > 0.0).then(|| expected.len() as f64 / all));
    }
}

#[test]
fn pearson_equals_a_loop_over_pairs() {
    let values = grouped((300, 40), 7, 0.5, 0.0, 3);
    for inverse in [false, true] {
        let plan = search(0.8, Method::Pearson).with_inverse(inverse).plan(values.view()).unwrap();
        let network = plan.run().unwrap();
        let expected: Vec<_> = pairs(300)
            .map(|(a, b)| Edge::new(a, b, plain_correlation(&values, a, b)))
            .filter(|edge| edge.similarity >= 0.8 || (inverse && edge.similarity <= -0.8))
            .collect();
        assert!(expected.len() > 1000);
        assert_eq!([network.edges().len(), plan.expected_edges() as usize], [expected.len(); 2]);
        for (found, plain) in network.edges().iter().zip(expected) {
            assert_eq!((found.a, found.b), (plain.a, plain.b));
            assert!((found.similarity - plain.similarity).abs() < 1e-6);
        }
    }
}

#[test]
fn derived_tables_reach_the_recall_and_the_samples_say_so() {
    for (steps, similarity, noise) in [(50, 0.9, 0.3), (100, 0.8, 0.8), (700, 0.95, 0.13)] {
        let values = grouped((3000, steps), 100, noise, 0.0, 5);
        let exact = run(&search(similarity, Method::Exact).with_inverse(true), &values);
        let plan = search(similarity, Method::Lsh).with_inverse(true).plan(values.view()).unwrap();
        let hashed = plan.run().unwrap();
        for sign in [1.0, -1.0] {
            let count =
                |n: &Network| n.edges().iter().filter(|e| e.similarity * sign > 0.0).count();
            assert!(count(&exact) > 1000);
            assert!(count(&hashed) as f64 >= 0.94 * count(&exact) as f64);
        }
        let all = exact.edges().len() as f64;
        assert!(
            (hashed.recall().share().unwrap() - hashed.edges().len() as f64 / all).abs() < 0.01
        );
        assert!((plan.expected_edges() as f64 / all - 1.0).abs() < 0.1);
    }
}

#[test]
fn threads_and_memory_layout_change_nothing() {
    let values = grouped((2500, 100), 40, 0.25, 0.002, 9);
    let by_step = values.t().as_standard_layout().t().to_owned();
    for method in [Method::Lsh, Method::Exact, Method::Pearson] {
        let with = |threads, values| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let network = pool.install(|| run(&search(0.9, method), values));
            (pool.install(|| network.clustering()), network)
        };
        assert!(with(1, &values) == with(5, &by_step));
    }
}

#[test]
fn unusable_series_keep_their_numbers_and_get_no_edges() {
    let gap = f64::NAN;
    let values = array![
        [5.0, 5.0, 5.0, 5.0, 5.0, 5.0],
        [0.0, 1.0, 0.0, 1.0, 1.0, 0.0],
        [gap, gap, gap, gap, gap, gap],
        [0.0, 1.0, gap, gap, gap, 0.0],
        [7.0, 7.0, 7.0, 7.0, 7.0, 7.0],
        [0.0, 9.0, 0.0, gap, 9.0, 0.0],
    ];
    for method in [Method::Lsh, Method::Exact, Method::Pearson] {
        let network = run(&search(0.8, method), &values);
        let statuses: Vec<_> = network.statuses().iter().map(|status| status.name()).collect();
        assert_eq!(
            statuses,
            ["constant", "complete", "empty", "too_many_gaps", "constant", "gaps"]
        );
        assert_eq!(network.degrees(), [0, 1, 0, 0, 0, 1]);
    }
    let error = search(1.0, Method::Auto).plan(values.view()).unwrap_err();
    assert_eq!(error, Error::TooFewSeries { usable: 1, constant: 2, gappy: 2, empty: 1 });
}

#[test]
fn extreme_thresholds_work() {
    let values = array![[0.1, 0.7, 0.2], [0.1, 0.7, 0.2], [0.9, 0.1, 0.8]];
    for &method in Method::ALL {
        assert_eq!(run(&search(1.0, method), &values).edges(), [Edge::new(0, 1, 1.0)]);
        assert_eq!(run(&search(0.0, method).with_inverse(true), &values).edges().len(), 3);
    }
}

#[test]
fn too_many_edges_are_refused_before_the_run_or_stop_it() {
    let values = grouped((100, 50), 1, 0.0, 0.0, 0);
    let limited = search(0.9, Method::Lsh).with_inverse(true).with_max_edges(4949);
    let mut plan = limited.plan(values.view()).unwrap();
    assert_eq!(plan.run(), Err(Error::TooManyEdges { expected: 4950, limit: 4949 }));
    plan.sample_degrees = 0;
    assert_eq!(plan.run(), Err(Error::TooManyEdges { expected: 4950, limit: 4949 }));
}

#[test]
fn the_flag_cancels_planning_and_running() {
    let values = grouped((100, 50), 10, 0.1, 0.0, 0);
    for &method in Method::ALL {
        let flag = Arc::new(AtomicBool::new(false));
        let search = search(0.9, method).with_cancel(flag.clone());
        let plan = search.plan(values.view()).unwrap();
        flag.store(true, Ordering::Relaxed);
        assert_eq!(plan.run(), Err(Error::Cancelled));
        assert_eq!(search.plan(values.view()).unwrap_err(), Error::Cancelled);
    }
}

#[test]
fn auto_hashes_only_where_it_pays() {
    let method = |series, search: Search| {
        search.plan(grouped((series, 65), 500, 0.1, 0.0, 0).view()).unwrap().method()
    };
    assert_eq!(method(500, search(0.9, Method::Auto)), Method::Exact);
    assert_eq!(method(500, search(0.9, Method::Auto).with_tables(8).unwrap()), Method::Lsh);
    assert_eq!(method(35_000, search(0.9, Method::Auto)), Method::Lsh);
}

#[test]
fn rare_events_are_counted_as_lopsided() {
    let mut values = grouped((5, 100), 5, 0.0, 0.0, 0);
    values[(1, 10)] = 1e6;
    values[(2, 70)] = 1e6;
    let plan = search(0.9, Method::Auto).plan(values.view()).unwrap();
    assert_eq!(plan.lopsided_series(), 2);
    assert_eq!(plan.run().unwrap().degrees(), [0, 1, 1, 0, 0]);
}
