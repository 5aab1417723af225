//! The sequence sketches through their public interface.

mod activity;
mod gallager;
mod multi_resolution;
mod stratified;

use mergehash_minhash::{Signature, hash_words};

/// Holds a rate to its law, within four standard deviations.
#[track_caller]
fn assert_rate(rate: f64, law: f64, trials: usize) {
    let deviation = (law * (1.0 - law) / trials as f64).sqrt();
    assert!((rate - law).abs() <= 4.0 * deviation, "{rate} should be {law} ± {deviation}");
}

/// A number from 0 to 1 that depends only on the words.
fn uniform(words: &[u64]) -> f64 {
    (hash_words(words) >> 11) as f64 / (1_u64 << 53) as f64
}

/// Users store signatures: a digest that has to change needs a new version in the scheme's name.
fn digest(signature: &Signature) -> u64 {
    let values = signature.values().iter().map(|&value| value.into());
    hash_words(&Vec::from_iter(values.chain([signature.scheme().to_bits()])))
}
