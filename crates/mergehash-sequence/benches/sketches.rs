//! One benchmark per method.

use std::hint::black_box;
use std::time::Duration;

use criterion::Criterion;
use mergehash_minhash::hash_words;
use mergehash_sequence::*;

/// A random walk that stays between 0 and 1.
fn walk(seed: u64, steps: u64) -> impl Iterator<Item = f64> {
    let uniform = move |step| (hash_words(&[seed, step]) % 1000) as f64 / 1000.0;
    (1..=steps).scan(uniform(0), move |at, step| {
        *at = (*at + 0.05 * (uniform(step) - 0.5)).clamp(0.0, 1.0);
        Some(*at)
    })
}

fn track(seed: u64) -> Vec<Point> {
    walk(2 * seed, 100).zip(walk(2 * seed + 1, 100)).map(Into::into).collect()
}

fn main() -> Result<(), Error> {
    let mut c = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(800))
        .configure_from_args();

    let gene: Vec<_> = (0..10_000).map(|at| b"ACGT"[hash_words(&[at]) as usize % 4]).collect();
    let hasher = GallagerHasher::new(64, 16, 2, 128, 1)?;
    c.bench_function("gallager/10000 letters", |b| b.iter(|| hasher.sign(black_box(&gene))));

    let series: Vec<Vec<_>> = (0..5000).map(|seed| walk(seed, 64).collect()).collect();
    let (outer, inner) = (Tables::new(16, 32)?, Tables::new(8, 32)?);
    let build = || StratifiedIndex::new(series.clone(), outer, inner, 0.01, 1);
    c.bench_function("stratified/build of 5000", |b| b.iter(build));
    let (index, mut queries) = (build()?, series.iter().cycle());
    c.bench_function("stratified/top 10", |b| b.iter(|| index.top_k(queries.next().unwrap(), 10)));

    let region = Region::new([0.0, 0.0], [1.0, 1.0])?;
    let (tracks, query) = (Vec::from_iter((0..5000).map(track)), &track(0));
    let hasher = MultiResolutionHasher::new(region, 0.15, 64, 3, 1)?;
    c.bench_function("multi-resolution/binary", |b| b.iter(|| hasher.sign(black_box(query))));
    c.bench_function("multi-resolution/ordered", |b| {
        b.iter(|| hasher.sign_ordered(black_box(query)))
    });
    let mut index = TrajectoryIndex::new(hasher);
    tracks.iter().try_for_each(|track| index.insert(track).map(drop))?;
    c.bench_function("multi-resolution/search of 5000", |b| {
        b.iter(|| index.candidates(black_box(query), 0.02));
    });

    let quadtree = Quadtree::new(region, &tracks[..100].concat(), 64, 10)?;
    let hasher = ActivityHasher::new(quadtree, 8, 16.0, 128, 1)?;
    let visits: Vec<_> = query.iter().copied().zip((0..8).cycle()).collect();
    c.bench_function("activity/100 visits", |b| b.iter(|| hasher.sign(black_box(&visits))));
    c.final_summary();
    Ok(())
}
