//! One benchmark per hash family, and the match counts.

use std::hint::black_box;
use std::time::Duration;

use criterion::Criterion;
use mergehash_minhash::*;

fn sets(c: &mut Criterion) {
    let hasher = MinHasher::new(128, 1).unwrap();
    let strings: Vec<_> = (0..100).map(|token| format!("token-{}", token * 7919)).collect();
    let tokens: Vec<_> = strings.iter().map(hash_bytes).collect();
    c.bench_function("minhash/100 strings, k=128", |b| {
        b.iter(|| hasher.sign_bytes(black_box(&strings)));
    });
    let mut out = [0; 128];
    c.bench_function("minhash/100 tokens, k=128", |b| {
        b.iter(|| hasher.sign_into(black_box(&tokens), black_box(&mut out)));
    });
    c.bench_function("minhash/2 tokens, k=16", |b| {
        b.iter(|| hasher.sign_into(black_box(&tokens[..2]), black_box(&mut out[..16])));
    });
}

fn weights(c: &mut Criterion) {
    let weight = |item, id| 0.1 + (hash_words(&[item, id]) % 1000) as f64 / 100.0;
    // Each item has its own 300 of the ids below the dimension.
    let items = |dimension: u64| -> Vec<Vec<_>> {
        let step = dimension / 300;
        let id = |item, at| at * step + hash_words(&[at, item, 0]) % step;
        (0..64).map(|item| (0..300).map(|at| (id(item, at), weight(item, at))).collect()).collect()
    };
    let plain = WeightedMinHasher::new(256, 1).unwrap();
    let tabled = plain.clone().with_table(4096).unwrap();
    for (name, hasher, dimension) in
        [("table", &tabled, 300), ("table", &tabled, 4096), ("no table", &plain, 4096)]
    {
        let items = items(dimension);
        let mut items = items.iter().cycle();
        c.bench_function(&format!("weighted/300 of {dimension} weights, k=256, {name}"), |b| {
            b.iter(|| hasher.sign(items.next().unwrap()));
        });
    }
    let (hasher, item) = (ProbabilityMinHasher::new(256, 1).unwrap(), &items(300)[0]);
    c.bench_function("probability/300 weights, k=256", |b| b.iter(|| hasher.sign(black_box(item))));
    let hasher = FeatureHasher::new(256, 1).unwrap();
    c.bench_function("feature hashing/300 weights", |b| b.iter(|| hasher.project(black_box(item))));
}

fn vectors(c: &mut Criterion) {
    let vector: Vec<_> = (0..100).map(|at| f64::from(at).sin()).collect();
    let hasher = SimHasher::new(100, 128, 1).unwrap();
    c.bench_function("simhash/d=100, k=128", |b| b.iter(|| hasher.sign(black_box(&vector))));
    let hasher = PStableHasher::new(100, Norm::L2, 4.0, 128, 1).unwrap();
    c.bench_function("p-stable/d=100, k=128", |b| b.iter(|| hasher.sign(black_box(&vector))));
    let hasher = BitSampler::new(&[(-1.0, 1.0); 100], 128, 1).unwrap();
    c.bench_function("bit sampling/d=100, k=128", |b| b.iter(|| hasher.sign(black_box(&vector))));
}

fn matches(c: &mut Criterion) {
    let hasher = MinHasher::new(256, 1).unwrap();
    let [x, y] = [[1, 2], [2, 3]].map(|set| hasher.sign(&set));
    c.bench_function("similarity/k=256, 32 bits", |b| b.iter(|| black_box(&x).similarity(&y)));
    for bits in [8, 2] {
        let [x, y] = [&x, &y].map(|signature| BBitSignature::new(signature, bits).unwrap());
        c.bench_function(&format!("similarity/k=256, {bits} bits"), |b| {
            b.iter(|| black_box(&x).similarity(&y));
        });
    }
}

fn main() {
    let mut c = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(800))
        .configure_from_args();
    for group in [sets, weights, vectors, matches] {
        group(&mut c);
    }
    c.final_summary();
}
