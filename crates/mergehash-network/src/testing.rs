//! Seeded inputs and the slow, obvious definitions.

use ndarray::Array2;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Bits;

pub(crate) fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(8),
        failure_persistence: None,
        ..Default::default()
    }
}

pub(crate) fn bits(digits: &str) -> Bits {
    digits.bytes().map(|digit| digit == b'1').collect()
}

/// Noisy copies of `groups` patterns, some mirrored, with a share `gaps` of the values missing.
pub(crate) fn grouped(
    (series, steps): (usize, usize),
    groups: usize,
    noise: f64,
    gaps: f64,
    seed: u64,
) -> Array2<f64> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let patterns = Array2::from_shape_simple_fn((groups, steps), || random.random::<f64>());
    Array2::from_shape_fn((series, steps), |(row, step)| {
        let sign = if row / groups % 3 == 2 { -1.0 } else { 1.0 };
        let value = sign * patterns[(row % groups, step)] + noise * random.random::<f64>();
        if random.random_bool(gaps) { f64::NAN } else { value }
    })
}

/// Three sequences of one length, from equal to unrelated.
pub(crate) fn related_series(with_gaps: bool) -> impl Strategy<Value = [Bits; 3]> {
    let steps = prop_oneof![1..300_usize, Just(64), Just(128)];
    let noise = prop_oneof![0.0..0.2, 0.0..5.0];
    (steps, noise, 0.0..0.1, 0..3_usize, any::<u64>()).prop_map(
        move |(steps, noise, gaps, pick, seed)| {
            let values = grouped((4, steps), 1, noise, if with_gaps { gaps } else { 0.0 }, seed);
            [[0, 1, 3], [0, 2, 1], [0, 1, 2]][pick].map(|row| Bits::clip(&values.row(row).to_vec()))
        },
    )
}

pub(crate) fn plain_abc(x: &Bits, y: &Bits, alpha: f64, inverse: bool) -> f64 {
    let (mut sum, mut run) = (0.0, 0);
    for pair in x.iter().zip(y.iter()) {
        if matches!(pair, (Some(a), Some(b)) if (a != b) == inverse) {
            sum += (1.0 + alpha).powi(run);
            run += 1;
        } else {
            run = 0;
        }
    }
    sum
}
