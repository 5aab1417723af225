//! Range search among 200,000 uniform sketches: the tries, the vectorised scan and a plain scan.

use std::time::Duration;

use criterion::Criterion;
use mergehash_dyft::{Dyft, Tuning};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

const SKETCHES: usize = 200_000;
/// Enough that the paths of one query have left the nearest caches when it comes round again.
const QUERIES: usize = 20_000;

fn plain_scan(symbols: &[u8], query: &[u8], radius: usize) -> Vec<usize> {
    let distance = |sketch: &[u8]| sketch.iter().zip(query).filter(|(a, b)| a != b).count();
    let sketches = symbols.chunks_exact(query.len()).enumerate();
    sketches.filter(|(_, sketch)| distance(sketch) <= radius).map(|(id, _)| id).collect()
}

fn compare(criterion: &mut Criterion, length: usize, bits: u32, radius: usize) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut draw = |bound: usize| random.next_u32() as usize % bound;
    let symbols: Vec<u8> = (0..SKETCHES * length).map(|_| draw(1 << bits) as u8).collect();
    let mut index = Dyft::new(Tuning::new(length, bits, radius).unwrap());
    for (id, sketch) in (0..).zip(symbols.chunks_exact(length)) {
        index.insert(id, sketch).unwrap();
    }
    // Each query is a stored sketch with some symbols redrawn, so each has an answer.
    let query = |_| {
        let mut query = symbols[draw(SKETCHES) * length..][..length].to_vec();
        (0..radius).for_each(|_| query[draw(length)] = draw(1 << bits) as u8);
        query
    };
    let queries: Vec<Vec<u8>> = (0..QUERIES).map(query).collect();
    let mut queries = queries.iter().cycle();
    let mut next = || queries.next().unwrap();

    let mut group = criterion.benchmark_group(format!("m{length}_b{bits}_r{radius}"));
    group.bench_function("search", |b| b.iter(|| index.search(next(), radius)));
    group.bench_function("vectorised_scan", |b| b.iter(|| index.scan(next(), radius)));
    group.bench_function("plain_scan", |b| b.iter(|| plain_scan(&symbols, next(), radius)));
    group.bench_function("remove_and_insert", |b| {
        b.iter(|| {
            let id = draw(SKETCHES);
            index.remove(id as u64);
            index.insert(id as u64, &symbols[id * length..][..length])
        })
    });
    group.finish();
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    for (length, bits, radius) in [(64, 4, 4), (64, 1, 4), (128, 8, 16)] {
        compare(&mut criterion, length, bits, radius);
    }
}
