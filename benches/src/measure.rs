//! Our side of `cargo xtask bench`: each task prints its times and answers as JSON.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, bail};
use mergehash::analysis::Choice;
use mergehash::index::{BandedIndex, Banding};
use mergehash::minhash::{MinHasher, WeightedMinHasher};
use mergehash::tree::{Features, TreeBuilder};
use mergehash_benches::{Windows, all_pairs_seconds, fields, search};
use rayon::prelude::*;
use serde_json::{Value, json};

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let result = match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["export", input, out] => export(input, out),
        ["trees", input, features] => trees(input, Features::from_name(features)?),
        ["minhash", input] => minhash(&serde_json::from_slice::<Vec<_>>(&std::fs::read(input)?)?),
        ["weighted", input] => weighted(&serde_json::from_slice::<Vec<_>>(&std::fs::read(input)?)?),
        ["index", items] => index(items.parse()?),
        ["neighbors", "large"] => neighbors(&Windows::LARGE),
        ["all-pairs", "large"] => {
            Ok(json!({"seconds": all_pairs_seconds(Windows::LARGE.trees()?)?}))
        }
        ["neighbors", "many"] => neighbors(&Windows::MANY),
        _ => bail!("run this through `cargo xtask bench`"),
    };
    println!("{}", result?);
    Ok(())
}

/// The least seconds of several runs, which is the one least disturbed.
fn best<T>(runs: usize, mut work: impl FnMut() -> T) -> f64 {
    let run = |_| {
        let start = Instant::now();
        black_box(work());
        start.elapsed().as_secs_f64()
    };
    (0..runs).map(run).fold(f64::INFINITY, f64::min)
}

/// Writes all fields as raw f32, for peers that cannot read the format.
fn export(input: &str, out: &str) -> Result<Value> {
    let fields = fields(input.into(), 1)?;
    let values = fields
        .iter()
        .flat_map(|field| field.values().iter())
        .map(|value| value.unwrap_or(f64::NAN) as f32);
    std::fs::write(out, Vec::from_iter(values.flat_map(f32::to_le_bytes)))?;
    Ok(json!({"fields": fields.len()}))
}

fn trees(input: &str, features: Features) -> Result<Value> {
    let (fields, mut builder) = (fields(input.into(), 1)?, TreeBuilder::default());
    let seconds = best(5, || {
        fields.iter().for_each(|field| drop(black_box(builder.build(field, features, 0.0))))
    });
    let last = builder.build(&fields[fields.len() - 1], features, 0.0)?;
    let pairs = Vec::from_iter(last.branches().iter().map(|branch| [branch.birth, branch.death]));
    Ok(json!({"seconds": seconds / fields.len() as f64, "last_pairs": pairs}))
}

fn minhash(sets: &[Vec<String>]) -> Result<Value> {
    let hasher = MinHasher::new(128, 1)?;
    let sign = || Vec::from_iter(sets.iter().map(|set| hasher.sign_bytes(set)));
    Ok(
        json!({"seconds": best(20, sign) / sets.len() as f64, "similarity": sign()[0].similarity(&sign()[1])?}),
    )
}

fn weighted(vectors: &[Vec<f64>]) -> Result<Value> {
    let hasher = WeightedMinHasher::new(256, 1)?.with_table(vectors[0].len())?;
    let sparse = Vec::from_iter(
        vectors.iter().map(|vector| Vec::from_iter((0..).zip(vector.iter().copied()))),
    );
    let sign = || sparse.iter().map(|weights| hasher.sign(weights)).collect::<Result<Vec<_>, _>>();
    Ok(
        json!({"seconds": best(20, sign) / vectors.len() as f64, "similarity": sign()?[0].similarity(&sign()?[1])?}),
    )
}

/// The sets are those of `family_sets` in `peers/hashing.py`.
fn index(items: usize) -> Result<Value> {
    let hasher = MinHasher::new(128, 1)?;
    let sign = |item: usize| {
        let start = item / 4 * 32;
        hasher.sign_bytes(
            (start..start + 19).chain([start + 20 + item % 4]).map(|token| token.to_string()),
        )
    };
    let signatures: Vec<_> = (0..items).into_par_iter().map(sign).collect();
    let start = Instant::now();
    let index = BandedIndex::from_signatures(Banding::new(128, 8)?, &signatures)?;
    let build = start.elapsed().as_secs_f64();
    let found = signatures
        .par_iter()
        .map(|query| Ok(index.candidates(query)?.len()))
        .sum::<Result<usize>>()?;
    Ok(json!({"build": build, "query": start.elapsed().as_secs_f64() - build, "candidates": found}))
}

fn neighbors(windows: &Windows) -> Result<Value> {
    let figures = search(windows.trees()?, 300)?;
    Ok(json!({
        "recall": figures.recall,
        "candidates": figures.candidates,
        "distances_per_item": figures.distances_per_item,
        "seconds": figures.seconds,
        "search_share": figures.search_share,
        "all_pairs_seconds": figures.all_pairs_seconds,
    }))
}
