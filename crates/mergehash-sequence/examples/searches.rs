//! One search with each method, on made-up data in which item 3 is the answer.

use mergehash_index::{BandedIndex, Banding};
use mergehash_minhash::hash_words;
use mergehash_sequence::*;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

fn genes() -> Result {
    let gene = |item| (0..500).map(move |at| b"ACGT"[hash_words(&[item, at]) as usize % 4]);
    let hasher = GallagerHasher::new(32, 8, 2, 256, 1)?.with_reverse_complement(true);
    let mut index = BandedIndex::new(Banding::for_threshold(256, 0.3)?);
    for item in 0..20 {
        index.insert(&hasher.sign(&Vec::from_iter(gene(item)))?)?;
    }
    // No 32 letters in a row survive these misreadings.
    let mut read: Vec<_> = gene(3).collect();
    read.iter_mut().step_by(25).for_each(|letter| *letter = b'N');
    println!("gene: {:?}", index.top_k(&hasher.sign(&read)?, 1)?);
    Ok(())
}

fn waves() -> Result {
    let wave = |phase: f64| Vec::from_iter((0..40).map(|at| (f64::from(at) / 4.0 + phase).sin()));
    let series = (0..20).map(|item| wave(0.3 * f64::from(item))).collect();
    let index = StratifiedIndex::new(series, Tables::new(8, 6)?, Tables::new(4, 12)?, 0.2, 1)?;
    println!("wave: {:?}", index.top_k(&wave(0.92), 1)?);
    Ok(())
}

fn track(height: f64) -> Vec<Point> {
    (0..=20).map(f64::from).map(|x| [x, height + (x / 3.0).sin()]).collect()
}

fn tracks(region: Region) -> Result {
    let mut index = TrajectoryIndex::new(MultiResolutionHasher::new(region, 4.0, 32, 3, 1)?);
    for item in 0..16 {
        index.insert(&track(2.0 + f64::from(item)))?;
    }
    println!("tracks that may be within 0.25: {:?}", index.candidates(&track(5.1), 0.25)?);
    Ok(())
}

fn outings(region: Region) -> Result {
    // Four routes, each with two activities.
    let outing = |item: usize| {
        let route = track(2.0 + 4.0 * (item / 2) as f64);
        Vec::from_iter(route.into_iter().map(|point| (point, item % 2)))
    };
    let outings: Vec<_> = (0..8).map(outing).collect();
    let points: Vec<_> = outings.iter().flatten().map(|&(point, _)| point).collect();
    let hasher = ActivityHasher::new(Quadtree::new(region, &points, 16, 6)?, 2, 8.0, 64, 1)?;
    let signatures = outings.iter().map(|visits| Ok(hasher.sign(visits)?));
    let signatures = signatures.collect::<Result<Vec<_>>>()?;
    let index = BandedIndex::from_signatures(Banding::new(64, 8)?, &signatures)?;
    let query = &outings[3][1..];
    for item in index.candidates(&hasher.sign(query)?)? {
        println!("outing {item} at distance {:.1}", hasher.distance(query, &outings[item])?);
    }
    Ok(())
}

fn main() -> Result {
    let region = Region::new([0.0, 0.0], [20.0, 20.0])?;
    genes()?;
    waves()?;
    tracks(region)?;
    outings(region)
}
