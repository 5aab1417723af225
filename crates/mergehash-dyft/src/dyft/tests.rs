use std::collections::BTreeMap;

use mergehash_minhash::MinHasher;
use proptest::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use super::*;
use crate::testing::{config, hamming};

/// An index beside its slow twin.
struct Twins {
    index: Dyft,
    model: BTreeMap<u64, Vec<u8>>,
    random: Xoshiro256PlusPlus,
}

impl Twins {
    fn new(tuning: Tuning, seed: u64) -> Self {
        let random = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self { index: Dyft::new(tuning), model: BTreeMap::new(), random }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    fn uniform(&mut self) -> Vec<u8> {
        let tuning = self.index.tuning();
        (0..tuning.length()).map(|_| self.below(1 << tuning.bits()) as u8).collect()
    }

    /// The sketch under `id`, if any, with up to `changes` symbols redrawn.
    fn near(&mut self, id: u64, changes: usize) -> Vec<u8> {
        let fresh = self.uniform();
        let mut sketch = self.model.get(&id).unwrap_or(&fresh).clone();
        for _ in 0..changes {
            let position = self.below(fresh.len());
            sketch[position] = fresh[position];
        }
        sketch
    }

    fn insert(&mut self, id: u64, sketch: Vec<u8>) {
        let taken = self.model.contains_key(&id);
        assert_eq!(self.index.contains(id), taken);
        assert_eq!(self.index.insert(id, &sketch).err(), taken.then_some(Error::DuplicateId(id)));
        self.model.entry(id).or_insert(sketch);
    }

    fn remove(&mut self, id: u64) {
        assert_eq!(self.index.remove(id), self.model.remove(&id).is_some());
    }

    /// Holds the search, the scan and the tries alone to a linear scan of the model.
    fn check_query(&self, query: &[u8], radius: usize) {
        let all =
            self.model.iter().map(|(&id, sketch)| Match { distance: hamming(sketch, query), id });
        let mut expected: Vec<Match> = all.filter(|found| found.distance <= radius).collect();
        expected.sort();
        let index = &self.index;
        assert_eq!(index.search(query, radius).unwrap(), expected);
        assert_eq!(index.scan(query, radius).unwrap(), expected);
        let (query, radius) = (index.packing.pack(query).unwrap(), radius.min(query.len()));
        let candidates = index.candidates(&query, radius, f64::INFINITY).unwrap();
        assert_eq!(index.matches(index.store.verify(&candidates, &query, radius as u32)), expected);
    }

    fn check_tries(&self) {
        assert_eq!(self.index.len(), self.model.len());
        for trie in &self.index.tries {
            assert!(
                trie.checked_slots(&self.index.store).into_iter().eq(0..self.model.len() as u32)
            );
        }
    }

    fn uses_tries(&self, query: &[u8], radius: usize) -> bool {
        self.index.affordable_candidates(&self.index.packing.pack(query).unwrap(), radius).is_some()
    }
}

#[derive(Debug, Clone)]
enum Step {
    Insert { id: u64, like: u64, changes: usize },
    Remove { id: u64 },
    Query { like: u64, changes: usize, radius: usize },
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let radius = prop_oneof![8 => 0..10_usize, 2 => 0..300_usize, 1 => Just(usize::MAX)];
    let step = prop_oneof![
        5 => (0..64_u64, 0..64_u64, 0..5_usize)
            .prop_map(|(id, like, changes)| Step::Insert { id, like, changes }),
        3 => (0..64_u64).prop_map(|id| Step::Remove { id }),
        2 => (0..64_u64, 0..8_usize, radius)
            .prop_map(|(like, changes, radius)| Step::Query { like, changes, radius }),
    ];
    prop::collection::vec(step, 0..250)
}

fn tunings() -> impl Strategy<Value = Tuning> {
    let length = prop_oneof![1..12_usize, 1..300_usize];
    let weight = prop::sample::select(&[0.0, 0.5, 1.0, 10.0, 1e300]);
    (length, 1..=8_u32, 0..20_usize, 0..8_usize, weight).prop_map(
        |(length, bits, radius, blocks, weight)| {
            let tuning = Tuning::new(length, bits, radius).unwrap().with_weight(weight).unwrap();
            tuning.with_blocks(blocks).unwrap_or(tuning)
        },
    )
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn equals_a_linear_scan_after_any_mix(tuning in tunings(), steps in steps(), seed: u64) {
        let mut twins = Twins::new(tuning, seed);
        for step in steps {
            match step {
                Step::Insert { id, like, changes } => {
                    let sketch = twins.near(like, changes);
                    twins.insert(id, sketch);
                }
                Step::Remove { id } => twins.remove(id),
                Step::Query { like, changes, radius } => {
                    let query = twins.near(like, changes);
                    twins.check_query(&query, radius);
                }
            }
        }
        twins.check_tries();
        (0..64).for_each(|id| twins.remove(id));
        twins.check_tries();
    }
}

#[test]
fn equals_a_linear_scan_while_large_nodes_grow_and_shrink() {
    for bits in 1..=8 {
        let mut twins = Twins::new(Tuning::new(24, bits, 3).unwrap(), bits.into());
        for step in 0..6000 {
            let (id, changes) = (step * 7919 % 3000, twins.below(6));
            let like = twins.below(4000) as u64;
            let sketch = twins.near(like, changes);
            if step % 100 == 0 {
                let radius = twins.below(12);
                twins.check_query(&sketch, radius);
            }
            if step < 3000 {
                twins.insert(id, sketch)
            } else {
                twins.remove(id)
            }
            if step % 1500 == 1499 {
                twins.check_tries();
            }
        }
        assert!(twins.index.is_empty());
    }
}

#[test]
fn falls_back_for_wide_radii_and_for_crowds() {
    let mut twins = Twins::new(Tuning::new(64, 4, 4).unwrap(), 0);
    for id in 0..20_000 {
        let sketch = if id < 15_000 { twins.uniform() } else { twins.near(0, 2) };
        twins.insert(id, sketch);
    }
    let (crowded, lonely) = (twins.near(0, 1), twins.near(1, 1));
    for (query, radius, uses_tries) in
        [(&lonely, 4, true), (&lonely, 30, false), (&crowded, 4, false)]
    {
        assert_eq!(twins.uses_tries(query, radius), uses_tries);
        twins.check_query(query, radius);
    }
}

#[test]
fn bad_sketches_change_nothing() {
    let mut index = Dyft::new(Tuning::new(3, 2, 1).unwrap());
    let length = Error::Length { expected: 3, found: 2 };
    let symbol = Error::Symbol { position: 1, symbol: 4, bits: 2 };
    for (sketch, error) in [(&[0, 1][..], length), (&[0, 4, 3], symbol)] {
        assert_eq!(index.insert(7, sketch), Err(error.clone()));
        assert_eq!(index.search(sketch, 1), Err(error.clone()));
        assert_eq!(index.scan(sketch, 1), Err(error));
    }
    assert!(index.is_empty() && !index.contains(7));
    assert_eq!(index.search(&[0, 1, 3], 3), Ok(vec![]));
}

#[test]
fn signatures_are_cut_to_low_bits_and_keep_to_one_scheme() {
    let sign = |hashes, seed, tokens: std::ops::Range<u64>| {
        MinHasher::new(hashes, seed).unwrap().sign(&tokens.collect::<Vec<_>>())
    };
    let mut index = Dyft::new(Tuning::new(128, 4, 16).unwrap());
    assert!(matches!(index.insert_signature(0, &sign(64, 1, 0..9)), Err(Error::Length { .. })));
    let stored = [0..100, 3..100, 50..150].map(|tokens| sign(128, 1, tokens));
    (0..).zip(&stored).for_each(|(id, signature)| index.insert_signature(id, signature).unwrap());

    let pairs = stored[0].values().iter().zip(stored[1].values());
    let distance = pairs.filter(|(a, b)| *a % 16 != *b % 16).count();
    let expected = vec![Match { distance: 0, id: 0 }, Match { distance, id: 1 }];
    assert_eq!(index.search_signature(&stored[0], 16), Ok(expected));

    let foreign = sign(128, 2, 0..100);
    assert_eq!(index.insert_signature(9, &foreign), Err(Error::Incomparable));
    assert_eq!(index.search_signature(&foreign, 16), Err(Error::Incomparable));
}
