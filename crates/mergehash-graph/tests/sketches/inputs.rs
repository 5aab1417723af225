//! What must not matter (node order, threads, the platform), and bad input.

use mergehash_graph::*;
use mergehash_minhash::{Signature, hash_words};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::Plain;

fn whole(graph: &Graph) -> ([SubtreeCounts; 2], [Signature; 2]) {
    let exact = WeisfeilerLehman::new(4).unwrap().sign(graph);
    let nested = NestedSubtreeHasher::new(&[8, 16, 32], 1).unwrap().sign(graph);
    let k_ary = |selection| KAryTreeHasher::new(2, 5, 99, 1).unwrap().with_selection(selection);
    ([exact, nested], [Selection::Smallest, Selection::MinHash].map(|how| k_ary(how).sign(graph)))
}

fn nodes(graph: &Graph) -> [Vec<Signature>; 3] {
    [
        NetHasher::new(2, 0.3, 20, 1).unwrap().sign(graph),
        NodeSketchHasher::new(3, 0.3, 20, 1).unwrap().sign(graph),
        GnnHasher::new(3, 20, 1).unwrap().sign(graph),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(5), ..ProptestConfig::default() })]

    #[test]
    fn node_order_never_matters(
        order in Just(Vec::from_iter(0..25_usize)).prop_shuffle(),
        edges in 0..70_u64,
        alphabet in 1..5_u64,
        seed: u64,
    ) {
        let plain = Plain::random(25, edges, alphabet, seed);
        let build = |order: &[usize]| {
            let place = |node| order.iter().position(|&other| other == node).unwrap();
            let edges = plain.edges().map(|(a, b, _)| (place(a), place(b), 0.1 + (a * b) as f64));
            let graph = Graph::from_attributes(order.iter().map(|&node| 0..plain.labels[node]), edges);
            graph.unwrap().with_ids(order.iter().map(|&node| node as u64)).unwrap()
        };
        let (original, shuffled) = (build(&Vec::from_iter(0..25)), build(&order));
        prop_assert_eq!(whole(&original), whole(&shuffled));
        for (original, shuffled) in nodes(&original).into_iter().zip(nodes(&shuffled)) {
            prop_assert!(order.iter().map(|&node| &original[node]).eq(&shuffled));
        }
    }
}

/// Users store sketches: values that have to change need a new version in their scheme's name.
#[test]
fn values_are_pinned_for_any_thread_count() {
    let graph = Plain::random(600, 900, 5, 1).graph();
    let digest = |signatures: &[Signature]| {
        let values = signatures.iter().flat_map(Signature::values).map(|&value| value.into());
        hash_words(&Vec::from_iter(values.chain([signatures[0].scheme().to_bits()])))
    };
    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let ((counts, k_ary), nodes) = pool.install(|| (whole(&graph), nodes(&graph)));
        let entries = counts.iter().flat_map(SubtreeCounts::entries);
        let counts = hash_words(&Vec::from_iter(entries.flat_map(|&(at, n)| [at, n as u64])));
        let digests = [counts, digest(&k_ary), digest(&nodes.concat())];
        assert_eq!(digests, [0xbac2_49d0_bebb_80d6, 0x943e_2d6d_f107_8bb4, 0x2e46_fa22_7abd_1425]);
    }
}

#[test]
fn empty_graphs_are_like_each_other_only() {
    let (empty, point) =
        (Graph::from_labels([], []).unwrap(), Graph::from_labels([0], []).unwrap());
    let (([counts, _], [signature, _]), ([other_counts, _], [other, _])) =
        (whole(&empty), whole(&point));
    assert_eq!([&counts, &other_counts].map(|x| counts.similarity(x)), [Ok(1.0), Ok(0.0)]);
    assert_eq!(signature.similarity(&other), Ok(0.0));
    assert!(nodes(&empty).iter().all(Vec::is_empty));
}

#[test]
fn a_repeated_edge_counts_once() {
    let twice = Graph::from_labels([1, 2], [(0, 1, 1.0), (1, 0, 2.0)]);
    assert_eq!(twice, Graph::from_attributes([[1, 1], [2, 2]], [(0, 1, 2.0)]));
}

#[test]
fn bad_input_is_refused() {
    let pair = |edge| Graph::from_labels([0, 0], [edge]);
    assert!(matches!(pair((2, 0, 1.0)), Err(Error::NoSuchNode { node: 2, nodes: 2, .. })));
    assert!(
        GnnHasher::new(1000, 1 << 20, 0).is_err() && NetHasher::new(1000, 1.0, 1 << 20, 0).is_err()
    );
    for weight in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(pair((0, 1, weight)), Err(Error::Weight { .. })));
    }
    let graph = pair((0, 1, f64::MAX)).unwrap();
    let ([exact, nested], [smallest, minhash]) = whole(&graph);
    assert_eq!(exact.kernel(&nested), Err(Error::Incomparable));
    assert!(smallest.similarity(&minhash).is_err());
    assert!(matches!(graph.with_ids([1]), Err(Error::IdCount { expected: 2, found: 1, .. })));

    let error = KAryTreeHasher::new(0, 3, 64, 0).unwrap_err();
    assert_eq!(error.to_string(), "the arity must be from 1 to 1024, not 0");
    assert!(matches!(NestedSubtreeHasher::new(&[], 0), Err(Error::Setting { .. })));
    assert!(matches!(NetHasher::new(2, 3.26, 64, 0), Err(Error::Decay(_))));
    assert!(matches!(NodeSketchHasher::new(0, 0.1, 64, 0), Err(Error::Setting { .. })));
    assert!(matches!(GnnHasher::new(2, 0, 0), Err(Error::Hashing(_))));
}
