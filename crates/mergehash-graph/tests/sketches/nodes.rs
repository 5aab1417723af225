//! Sketches of nodes against their laws.

use std::collections::BTreeSet;

use mergehash_graph::*;
use mergehash_minhash::{MinHasher, jaccard, probability_jaccard};

use crate::{Plain, assert_rate};

const HASHES: usize = 20_000;

fn within(graph: &Plain, node: usize, hops: usize) -> BTreeSet<u64> {
    (0..hops).fold(BTreeSet::from([node as u64]), |near, _| {
        let next = near.iter().flat_map(|&node| &graph.neighbors[node as usize]);
        next.map(|&node| node as u64).chain(near.iter().copied()).collect()
    })
}

#[test]
fn samples_reach_exactly_as_far_as_asked() {
    let plain = Plain::new((0..9).collect(), (1..8).map(|node| (node - 1, node)));
    let graph = plain.graph();
    for hops in 1..=3 {
        for samples in [
            NetHasher::new(hops, 0.5, 4000, 1).unwrap().sample(&graph),
            NodeSketchHasher::new(hops, 1.0, 4000, 1).unwrap().sample(&graph),
            GnnHasher::new(hops, 4000, 1).unwrap().sample(&graph),
        ] {
            for (node, samples) in samples.into_iter().enumerate() {
                assert_eq!(BTreeSet::from_iter(samples), within(&plain, node, hops));
            }
        }
    }
}

#[test]
fn nethash_is_minhash_of_the_attributes_within_reach() {
    let graph = Graph::from_attributes([0..4, 2..6, 6..10], [(1, 2, 1.0)]).unwrap();
    let alone = NetHasher::new(0, 0.5, 64, 2).unwrap().sample(&graph);
    assert_eq!(alone[1], MinHasher::new(64, 2).unwrap().sample(&[2, 3, 4, 5]));
    // With this many samples a neighbour passes up all its attributes.
    let signatures = NetHasher::new(1, 0.5, HASHES, 2).unwrap().sign(&graph);
    assert_rate(signatures[0].similarity(&signatures[1]).unwrap(), 0.2, HASHES);
}

#[test]
fn the_first_order_of_nodesketch_compares_closed_neighborhoods() {
    let plain = Plain::new(vec![0; 6], [(0, 1), (0, 2), (1, 2), (1, 3), (2, 4), (3, 4), (4, 5)]);
    let first = NodeSketchHasher::new(1, 0.5, HASHES, 3).unwrap();
    let signatures = first.sign(&plain.graph());
    let closed = |node| Vec::from_iter(within(&plain, node, 1));
    for other in 1..6 {
        let rate = signatures[0].similarity(&signatures[other]).unwrap();
        assert_rate(rate, jaccard(&closed(0), &closed(other)), HASHES);
    }
    let undecayed = NodeSketchHasher::new(3, 0.0, HASHES, 3).unwrap();
    assert_eq!(undecayed.sample(&plain.graph()), first.sample(&plain.graph()));
}

#[test]
fn the_second_order_of_nodesketch_compares_weighted_rows_with_samples_added() {
    let edges = [(0, 1, 3.0), (1, 2, 0.5), (2, 3, 2.0), (3, 3, 1.0)];
    let rows: [&[(u64, f64)]; 4] = [
        &[(0, 1.0), (1, 3.0)],
        &[(0, 3.0), (1, 1.0), (2, 0.5)],
        &[(1, 0.5), (2, 1.0), (3, 2.0)],
        &[(2, 2.0), (3, 2.0)],
    ];
    let graph = Graph::from_labels([0; 4], edges).unwrap();
    let first = NodeSketchHasher::new(1, 0.8, HASHES, 4).unwrap().sample(&graph);
    let vector = |node: usize| {
        let samples = rows[node].iter().flat_map(|&(other, _)| &first[other as usize]);
        Vec::from_iter(samples.map(|&id| (id, 0.8 / HASHES as f64)).chain(rows[node].to_vec()))
    };
    let second = NodeSketchHasher::new(2, 0.8, HASHES, 4).unwrap().sign(&graph);
    for (a, b) in [(0, 1), (0, 3), (1, 2), (2, 3)] {
        let law = probability_jaccard(&vector(a), &vector(b)).unwrap();
        assert_rate(second[a].similarity(&second[b]).unwrap(), law, HASHES);
    }
}

#[test]
fn a_gnn_round_weighs_each_attribute_like_one_message() {
    // Nodes 0, 1 and 2 hang on node 3; node 4 is alone, and node 5 has nothing of its own.
    let attributes = [0..3, 1..4, 0..3, 10..20, 0..3, 0..0];
    let edges = [0, 1, 2, 5].map(|leaf| (leaf, 3, 1.0));
    let graph = Graph::from_attributes(attributes, edges).unwrap();
    let signatures = GnnHasher::new(1, HASHES, 5).unwrap().sign(&graph);
    for (other, law) in [(1, 3.0 / 5.0), (2, 1.0), (4, 3.0 / 4.0), (5, 1.0 / 4.0)] {
        assert_rate(signatures[0].similarity(&signatures[other]).unwrap(), law, HASHES);
    }
}
