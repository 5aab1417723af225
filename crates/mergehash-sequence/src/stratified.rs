use std::collections::HashMap;

use mergehash_minhash::{BitSampler, MAX_HASHES, Signature, SimHasher, hash_words};
use rayon::prelude::*;

use crate::Error;
use crate::error::{check_positive, check_setting};

/// The size of one level of a [`StratifiedIndex`]. More tables find more; more bits find less.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Tables {
    count: usize,
    bits: usize,
}

impl Tables {
    /// `count` hash tables, each keyed by `bits` bits.
    pub fn new(count: usize, bits: usize) -> Result<Self, Error> {
        check_setting("the number of tables", count, 1..=MAX_HASHES)?;
        check_setting("the number of bits per table", bits, 1..=MAX_HASHES / count)?;
        Ok(Self { count, bits })
    }

    /// The signature's bucket in each table. Keys of different tables differ.
    fn keys(self, signature: &Signature) -> Vec<u64> {
        let key = |(table, bits): (u64, &[u32])| {
            let pack = |bits: &[u32]| bits.iter().fold(0, |word, &bit| word << 1 | u64::from(bit));
            bits.chunks(64).fold(table, |key, bits| hash_words(&[key, pack(bits)]))
        };
        (0..).zip(signature.values().chunks(self.bits)).map(key).collect()
    }
}

/// A stored series that a search found.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Neighbor {
    /// The series' number.
    pub item: usize,
    /// Its L1 distance from the query.
    pub distance: f64,
}

/// Stratified LSH (SLSH; Kim and others 2016) over series of one length.
///
/// The outer tables group series by amplitude, with [`BitSampler`] on each coordinate's range in the
/// data. A crowded outer bucket has inner tables that divide it by shape, with [`SimHasher`].
#[derive(Debug, Clone)]
pub struct StratifiedIndex {
    series: Vec<Vec<f64>>,
    outer: (Tables, BitSampler),
    inner: (Tables, SimHasher),
    buckets: HashMap<u64, Bucket>,
}

#[derive(Debug, Clone)]
enum Bucket {
    Whole(Vec<usize>),
    Divided(HashMap<u64, Vec<usize>>),
}

impl StratifiedIndex {
    /// The index in which item i is `series[i]`. An outer bucket is crowded if it holds at least the
    /// share `crowded` of all series; above 1, none is.
    pub fn new(
        series: Vec<Vec<f64>>,
        outer: Tables,
        inner: Tables,
        crowded: f64,
        seed: u64,
    ) -> Result<Self, Error> {
        check_positive("the share that makes a bucket crowded", crowded)?;
        let ranges = ranges(&series)?;
        let sampler = BitSampler::new(&ranges, outer.count * outer.bits, seed)?;
        let simhash = SimHasher::new(ranges.len(), inner.count * inner.bits, seed)?;
        let keys =
            |x: &Vec<f64>| Ok((outer.keys(&sampler.sign(x)?), inner.keys(&simhash.sign(x)?)));
        // Errors are taken in order, so that the one reported does not depend on the threads.
        let keys: Vec<Result<_, Error>> = series.par_iter().map(keys).collect();
        let keys = keys.into_iter().collect::<Result<Vec<_>, _>>()?;

        let bucket = |(key, items): (u64, Vec<usize>)| {
            if (items.len() as f64) < crowded * series.len() as f64 {
                return (key, Bucket::Whole(items));
            }
            (key, Bucket::Divided(group(items, |item| &keys[item].1)))
        };
        let buckets = group(0..series.len(), |item| &keys[item].0);
        let buckets = buckets.into_par_iter().map(bucket).collect();
        Ok(Self { series, outer: (outer, sampler), inner: (inner, simhash), buckets })
    }

    /// The number of series.
    pub fn len(&self) -> usize {
        self.series.len()
    }

    /// Whether there are no series.
    pub fn is_empty(&self) -> bool {
        self.series.is_empty()
    }

    /// The items that share an outer bucket with the query and, if it is crowded, an inner bucket
    /// too; ascending.
    pub fn candidates(&self, query: &[f64]) -> Result<Vec<usize>, Error> {
        let outer_keys = self.outer.0.keys(&self.outer.1.sign(query)?);
        let inner_keys = self.inner.0.keys(&self.inner.1.sign(query)?);
        let mut items = Vec::new();
        for bucket in outer_keys.iter().filter_map(|key| self.buckets.get(key)) {
            match bucket {
                Bucket::Whole(all) => items.extend(all),
                Bucket::Divided(inner) => {
                    items.extend(inner_keys.iter().filter_map(|key| inner.get(key)).flatten());
                }
            }
        }
        items.sort_unstable();
        items.dedup();
        Ok(items)
    }

    /// The `k` candidates nearest in L1, the nearest first, and among equals the lowest numbers.
    pub fn top_k(&self, query: &[f64], k: usize) -> Result<Vec<Neighbor>, Error> {
        let neighbor = |item: usize| {
            let distance = self.series[item].iter().zip(query).map(|(a, b)| (a - b).abs()).sum();
            Neighbor { item, distance }
        };
        let mut neighbors: Vec<_> = self.candidates(query)?.into_iter().map(neighbor).collect();
        neighbors.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        neighbors.truncate(k);
        Ok(neighbors)
    }
}

/// The range of each of the first series' coordinates. Signing refuses other lengths later.
fn ranges(series: &[Vec<f64>]) -> Result<Vec<(f64, f64)>, Error> {
    let first = series.first().ok_or(Error::Empty("the list of series"))?;
    let mut ranges = vec![(f64::INFINITY, f64::NEG_INFINITY); first.len()];
    for series in series {
        for ((low, high), &value) in ranges.iter_mut().zip(series) {
            if !value.is_finite() {
                return Err(mergehash_minhash::Error::NonFinite.into());
            }
            (*low, *high) = (low.min(value), high.max(value));
        }
    }
    Ok(ranges)
}

/// Files each item under each of its keys.
fn group<'a>(
    items: impl IntoIterator<Item = usize>,
    keys: impl Fn(usize) -> &'a [u64],
) -> HashMap<u64, Vec<usize>> {
    let mut buckets = HashMap::<u64, Vec<usize>>::new();
    for item in items {
        keys(item).iter().for_each(|&key| buckets.entry(key).or_default().push(item));
    }
    buckets
}
