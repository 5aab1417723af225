//! One benchmark per method: a molecule-sized graph, or all nodes of a citation-sized one.

use std::hint::black_box;
use std::time::Duration;

use criterion::Criterion;
use mergehash_graph::*;
use mergehash_minhash::hash_words;

/// A random graph of mean degree four.
fn graph(nodes: u64, attributes: u64, alphabet: u64) -> Graph {
    let set = |node| (0..attributes).map(move |at| hash_words(&[node, at]) % alphabet);
    let edge = |at| ((at % nodes) as usize, (hash_words(&[at]) % nodes) as usize, 1.0);
    Graph::from_attributes((0..nodes).map(set), (0..2 * nodes).map(edge)).unwrap()
}

fn main() -> Result<(), Error> {
    let mut c = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(800))
        .configure_from_args();
    let (small, large) = (&graph(30, 1, 8), &graph(3000, 18, 1500));

    let hasher = WeisfeilerLehman::new(4)?;
    c.bench_function("weisfeiler-lehman/30 nodes", |b| b.iter(|| hasher.sign(black_box(small))));
    let hasher = NestedSubtreeHasher::new(&[4096; 4], 1)?;
    c.bench_function("nested subtree/30 nodes", |b| b.iter(|| hasher.sign(black_box(small))));
    let hasher = KAryTreeHasher::new(4, 4, 256, 1)?;
    c.bench_function("k-ary tree/30 nodes", |b| b.iter(|| hasher.sign(black_box(small))));
    let hasher = NetHasher::new(2, 0.15, 200, 1)?;
    c.bench_function("nethash/3000 nodes", |b| b.iter(|| hasher.sign(black_box(large))));
    let hasher = NodeSketchHasher::new(3, 0.2, 200, 1)?;
    c.bench_function("nodesketch/3000 nodes", |b| b.iter(|| hasher.sign(black_box(large))));
    let hasher = GnnHasher::new(2, 200, 1)?;
    c.bench_function("hash-gnn/3000 nodes", |b| b.iter(|| hasher.sign(black_box(large))));
    c.final_summary();
    Ok(())
}
