//! Sketches of whole graphs against patterns that are written out in full.

use std::collections::BTreeSet;

use mergehash_graph::*;

use crate::{Plain, assert_rate};

/// Each node's Weisfeiler-Lehman pattern after some refinements.
fn subtrees(graph: &Plain, refinements: usize) -> Vec<String> {
    if refinements == 0 {
        return graph.labels.iter().map(u64::to_string).collect();
    }
    let below = subtrees(graph, refinements - 1);
    let spell = |(own, neighbors): (&String, &Vec<usize>)| {
        let mut children: Vec<_> = neighbors.iter().map(|&node| below[node].as_str()).collect();
        children.sort_unstable();
        format!("{own}({})", children.join(","))
    };
    below.iter().zip(&graph.neighbors).map(spell).collect()
}

fn shared_subtrees(a: &Plain, b: &Plain, refinements: usize) -> f64 {
    let (a, b) = (subtrees(a, refinements), subtrees(b, refinements));
    a.iter().map(|x| b.iter().filter(|&y| x == y).count() as f64).sum()
}

#[test]
fn the_kernel_and_nested_hashing_without_collisions_count_shared_subtrees() {
    let exact = WeisfeilerLehman::new(4).unwrap();
    let nested = NestedSubtreeHasher::new(&[1 << 28; 4], 1).unwrap();
    for seed in 0..30 {
        let (a, b) = (Plain::random(20, 16, 2, seed), Plain::random(20, 19, 2, seed));
        let kernel = |a, b| (0..4).map(|depth| shared_subtrees(a, b, depth)).sum::<f64>();
        let cosine = kernel(&a, &b) / (kernel(&a, &a) * kernel(&b, &b)).sqrt();
        let graphs = [a.graph(), b.graph()];
        for [x, y] in
            [graphs.each_ref().map(|g| exact.sign(g)), graphs.each_ref().map(|g| nested.sign(g))]
        {
            assert_eq!(x.kernel(&y), Ok(kernel(&a, &b)));
            assert_eq!(x.similarity(&y), Ok(cosine));
        }
    }
}

#[test]
fn collisions_in_the_last_round_cancel_on_average() {
    const SEEDS: u64 = 3000;
    let (a, b) = (Plain::random(20, 16, 3, 1), Plain::random(20, 22, 3, 1));
    let graphs = [a.graph(), b.graph()];
    let estimate = |seed| {
        let hasher = NestedSubtreeHasher::new(&[1 << 28, 4], seed).unwrap();
        hasher.sign(&graphs[0]).kernel(&hasher.sign(&graphs[1])).unwrap()
    };
    let mean = (0..SEEDS).map(estimate).sum::<f64>() / SEEDS as f64;
    let last = |a, b| shared_subtrees(a, b, 1);
    let variance = (last(&a, &a) * last(&b, &b) + last(&a, &b).powi(2)) / 4.0;
    let exact = shared_subtrees(&a, &b, 0) + last(&a, &b);
    assert!((mean - exact).abs() <= 4.0 * (variance / SEEDS as f64).sqrt(), "{mean} for {exact}");
}

/// The labels reached from each node by following rows of the smallest labels; `None` is the dummy.
fn k_ary_patterns(graph: &Plain, arity: usize, steps: usize) -> BTreeSet<Vec<Option<u64>>> {
    let row = |node: Option<usize>| {
        let mut neighbors = node.map_or(Vec::new(), |node| graph.neighbors[node].clone());
        neighbors.sort_by_key(|&neighbor| graph.labels[neighbor]);
        (0..arity).map(move |slot| neighbors.get(slot).copied())
    };
    let pattern = |node| {
        let level =
            (0..steps).fold(vec![Some(node)], |level, _| level.into_iter().flat_map(row).collect());
        level.into_iter().map(|node| node.map(|node| graph.labels[node])).collect()
    };
    (0..graph.labels.len()).map(pattern).collect()
}

#[test]
fn each_k_ary_round_estimates_the_jaccard_index_of_its_patterns() {
    const EACH: usize = 5000;
    // Distinct labels leave the reference no ties to break.
    let a = Plain { labels: (0..40).rev().collect(), ..Plain::random(40, 45, 1, 2) };
    let mut b = Plain { labels: a.labels.clone(), ..Plain::random(40, 49, 1, 2) };
    b.labels[3] = 99;
    for arity in [2, 3] {
        let hasher = KAryTreeHasher::new(arity, 4, 4 * EACH, 3).unwrap();
        let (x, y) = (hasher.sign(&a.graph()), hasher.sign(&b.graph()));
        for round in 0..4 {
            let (p, q) = (k_ary_patterns(&a, arity, round), k_ary_patterns(&b, arity, round));
            let law = p.intersection(&q).count() as f64 / p.union(&q).count() as f64;
            assert!(law > 0.05 && law < 1.0);
            let positions = x.values().iter().zip(y.values()).skip(round).step_by(4);
            assert_rate(positions.filter(|(x, y)| x == y).count() as f64 / EACH as f64, law, EACH);
        }
    }
}

#[test]
fn a_minhash_slot_agrees_as_often_as_the_neighbors_labels() {
    const SEEDS: u64 = 2000;
    let star = |leaves: [u64; 3]| {
        Plain::new([0].into_iter().chain(leaves).collect(), (1..4).map(|leaf| (0, leaf))).graph()
    };
    let (a, b) = (star([1, 2, 3]), star([2, 3, 4]));
    // Leaves all see the centre, so the second round agrees fully just if the centres choose alike.
    let agrees = |&seed: &u64| {
        let hasher =
            KAryTreeHasher::new(1, 2, 64, seed).unwrap().with_selection(Selection::MinHash);
        let (x, y) = (hasher.sign(&a), hasher.sign(&b));
        x.values().iter().zip(y.values()).skip(1).step_by(2).all(|(x, y)| x == y)
    };
    assert_rate((0..SEEDS).filter(agrees).count() as f64 / SEEDS as f64, 0.5, SEEDS as usize);
}
