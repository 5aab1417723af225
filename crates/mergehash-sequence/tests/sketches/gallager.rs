use std::collections::BTreeSet;

use mergehash_minhash::{MinHasher, hash_words};
use mergehash_sequence::{Error, GallagerHasher};

use crate::{assert_rate, digest};

fn gene(length: u64) -> Vec<u8> {
    (0..length).map(|at| b"ACGT"[(hash_words(&[at]) % 4) as usize]).collect()
}

#[test]
fn each_layer_covers_each_position_once() {
    let hasher = GallagerHasher::new(12, 3, 5, 8, 1).unwrap();
    let masks: Vec<_> = hasher.masks().collect();
    assert_eq!((masks.len(), masks[1]), (20, &[3, 4, 5][..]));
    for layer in masks.chunks(4) {
        assert!(BTreeSet::from_iter(layer.concat()).into_iter().eq(0..12));
    }
}

#[test]
fn substitutions_spare_a_mask_as_often_as_counting_says() {
    const SEEDS: usize = 4000;
    let (window, mut changed) = (gene(16), gene(16));
    changed[2..5].fill(b'N');
    let mut spared = 0;
    for seed in 0..SEEDS as u64 {
        let hasher = GallagerHasher::new(16, 4, 2, 1, seed).unwrap();
        let [a, b] = [&window, &changed].map(|letters| hasher.features(letters).unwrap());
        let agree: Vec<_> = a.iter().zip(b).map(|(a, b)| *a == b).collect();
        assert!(agree.chunks(4).all(|layer| layer.contains(&true)));
        spared += usize::from(agree[4]);
    }
    // C(13, 4) / C(16, 4)
    assert_rate(spared as f64 / SEEDS as f64, 715.0 / 1820.0, SEEDS);
}

#[test]
fn the_match_rate_is_the_jaccard_index_of_the_masked_words() {
    let hasher = GallagerHasher::new(16, 4, 3, 10_000, 2).unwrap();
    let (a, mut b) = (gene(80), gene(90));
    b.iter_mut().step_by(11).for_each(|letter| *letter = b'A');
    let words = |sequence: &[u8]| {
        let mut words = BTreeSet::new();
        for (number, mask) in hasher.masks().enumerate() {
            let word = |window: &[u8]| (number, Vec::from_iter(mask.iter().map(|&at| window[at])));
            words.extend(sequence.windows(16).map(word));
        }
        words
    };
    let (x, y) = (words(&a), words(&b));
    let law = x.intersection(&y).count() as f64 / x.union(&y).count() as f64;
    assert_rate(
        hasher.sign(&a).unwrap().similarity(&hasher.sign(&b).unwrap()).unwrap(),
        law,
        10_000,
    );
}

#[test]
fn a_long_sequence_signs_as_its_whole_bag_does() {
    let (hasher, genome) = (GallagerHasher::new(64, 16, 2, 32, 3).unwrap(), gene(20_000));
    let whole = MinHasher::new(32, 3).unwrap().sign(&hasher.features(&genome).unwrap());
    let signature = hasher.sign(&genome).unwrap();
    assert_eq!(signature.values(), whole.values());
    assert_eq!(digest(&signature), 0x2a52_84eb_4aba_29e9);
}

#[test]
fn both_strands_sign_alike_on_request() {
    let single = GallagerHasher::new(4, 2, 2, 64, 4).unwrap();
    let double = single.clone().with_reverse_complement(true);
    let (strand, other) = (b"AACGNtttcG", b"CgaaaNCGTT");
    assert_eq!(double.sign(strand).unwrap(), double.sign(other).unwrap());
    assert_ne!(single.sign(strand), single.sign(other));
    assert!(single.sign(strand).unwrap().similarity(&double.sign(strand).unwrap()).is_err());
}

#[test]
fn bad_input_is_refused() {
    for weight in [0, 5] {
        let error = GallagerHasher::new(16, weight, 1, 8, 0).unwrap_err();
        assert!(matches!(error, Error::Indivisible { window: 16, weight: w, .. } if w == weight));
    }
    let hasher = GallagerHasher::new(16, 4, 1, 8, 0).unwrap();
    assert!(matches!(hasher.sign(b"ACGT"), Err(Error::TooShort { length: 4, window: 16, .. })));
}
