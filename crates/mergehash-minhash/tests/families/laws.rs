//! Collision laws, each within four standard deviations.

use std::f64::consts::PI;

use mergehash_minhash::*;

const HASHES: usize = 40_000;

#[track_caller]
fn assert_rate(rate: f64, law: f64, trials: usize) {
    let deviation = (law * (1.0 - law) / trials as f64).sqrt();
    assert!((rate - law).abs() <= 4.0 * deviation, "{rate} should be {law} ± {deviation}");
}

/// Checks the mean and the variance of match rates over `hashes` positions. Positions that depend
/// on each other would change the variance.
#[track_caller]
fn assert_binomial(rates: &[f64], law: f64, hashes: usize) {
    let (n, k) = (rates.len() as f64, hashes as f64);
    assert_rate(rates.iter().sum::<f64>() / n, law, rates.len() * hashes);
    let variance = rates.iter().map(|rate| (rate - law).powi(2)).sum::<f64>() / n;
    let ratio = variance * k / (law * (1.0 - law));
    let excess_kurtosis = (1.0 / (law * (1.0 - law)) - 6.0) / k;
    assert!((ratio - 1.0).abs() <= 4.0 * ((2.0 + excess_kurtosis) / n).sqrt(), "{ratio}");
}

fn sparse(weights: &[f64]) -> Vec<(u64, f64)> {
    (0..).zip(weights.iter().copied()).collect()
}

#[test]
fn minhash_is_binomial_over_seeds_on_regular_tokens() {
    for (size, shift, stride) in [(2, 1, 1), (3, 1, 1 << 32), (10, 9, 1 << 56), (40, 5, 1)] {
        let set =
            |start: u64| (start..start + size).map(|token| token * stride).collect::<Vec<u64>>();
        let (a, b) = (set(0), set(shift));
        let rate = |seed| {
            let hasher = MinHasher::new(128, seed).unwrap();
            hasher.sign(&a).similarity(&hasher.sign(&b)).unwrap()
        };
        assert_binomial(&(0..2000).map(rate).collect::<Vec<_>>(), jaccard(&a, &b), 128);
    }
}

#[test]
fn minhash_is_binomial_over_inputs_with_one_seed() {
    let hasher = MinHasher::new(128, 0).unwrap();
    let sign = |start: u64| hasher.sign(&Vec::from_iter(start..start + 6));
    let rates: Vec<_> =
        (0..4000).map(|at| sign(8 * at).similarity(&sign(8 * at + 2)).unwrap()).collect();
    assert_binomial(&rates, 0.5, 128);
}

#[test]
fn minhash_is_unbiased_on_large_sets() {
    let hasher = MinHasher::new(2048, 1).unwrap();
    let (a, b) = (Vec::from_iter(0..60_000), Vec::from_iter(40_000..100_000));
    assert_rate(hasher.sign(&a).similarity(&hasher.sign(&b)).unwrap(), 0.2, 2048);
}

#[test]
fn weighted_minhash_follows_weighted_jaccard_at_any_scale() {
    let hasher = WeightedMinHasher::new(HASHES, 2).unwrap();
    let cases: [(&[f64], &[f64], f64); 5] = [
        (&[3.0, 1.0, 0.0, 2.0], &[1.0, 1.0, 2.0, 2.0], 0.5),
        (&[3.0, 1.0, 0.0, 2.0], &[6.0, 2.0, 0.0, 4.0], 0.5),
        (&[1.0], &[0.99], 0.99),
        (&[1.0, 999.0], &[1.0], 0.001),
        (&[1.0], &[0.0, 1.0], 0.0),
    ];
    for (a, b, law) in cases {
        for scale in [1e-310, 1e-9, 1.0, 1e300] {
            let [a, b] = [a, b].map(|x| sparse(&Vec::from_iter(x.iter().map(|w| w * scale))));
            assert!((weighted_jaccard(&a, &b).unwrap() - law).abs() < 1e-9);
            let rate = hasher.sign(&a).unwrap().similarity(&hasher.sign(&b).unwrap()).unwrap();
            assert_rate(rate, law, HASHES);
        }
    }
}

#[test]
fn weighted_minhash_is_binomial_over_seeds() {
    let ramp = |period: usize| Vec::from_iter((0..20).map(|id| (id % period) as f64));
    for (a, b) in [(vec![1.0], vec![3.0]), (vec![1.0, 2.0], vec![2.0, 1.0]), (ramp(5), ramp(7))] {
        let (a, b) = (sparse(&a), sparse(&b));
        let rate = |seed| {
            let hasher = WeightedMinHasher::new(64, seed).unwrap();
            hasher.sign(&a).unwrap().similarity(&hasher.sign(&b).unwrap()).unwrap()
        };
        let rates: Vec<_> = (0..2000).map(rate).collect();
        assert_binomial(&rates, weighted_jaccard(&a, &b).unwrap(), 64);
    }
}

#[test]
fn probability_minhash_follows_probability_jaccard() {
    let (a, b) = (sparse(&[3.0, 1.0, 0.0, 2.0]), sparse(&[1e100, 1e100, 2e100, 2e100]));
    assert!((probability_jaccard(&a, &b).unwrap() - 13.0 / 24.0).abs() < 1e-12);
    let hasher = ProbabilityMinHasher::new(HASHES, 3).unwrap();
    let rate = hasher.sign(&a).unwrap().similarity(&hasher.sign(&b).unwrap()).unwrap();
    assert_rate(rate, 13.0 / 24.0, HASHES);
    let threes = hasher.sample(&a).unwrap().iter().filter(|&&id| id == 3).count();
    assert_rate(threes as f64 / HASHES as f64, 1.0 / 3.0, HASHES);
}

#[test]
fn the_b_bit_estimator_is_unbiased_even_on_values_of_one_bit() {
    let scheme = Scheme::new("test", &[]);
    let a = Signature::new(scheme, vec![1; HASHES]);
    let b = Signature::new(scheme, (0..HASHES).map(|at| u32::from(at % 4 == 0)).collect());
    for bits in 1..=8 {
        let [a, b] = [&a, &b].map(|signature| BBitSignature::new(signature, bits).unwrap());
        let chance = 0.5_f64.powi(bits as i32);
        // Only the unequal three quarters are random.
        let deviation = (0.75 * chance / (1.0 - chance) / HASHES as f64).sqrt();
        assert!((a.similarity(&b).unwrap() - 0.25).abs() <= 4.0 * deviation, "{bits} bits");
    }
}

#[test]
fn simhash_follows_the_angle() {
    let hasher = SimHasher::new(3, HASHES, 4).unwrap();
    let a = hasher.sign(&[2.0, 0.0, 0.0]).unwrap();
    for angle in [0.1, PI / 8.0, 1.0, 2.5_f64] {
        let b = hasher.sign(&[angle.cos(), 0.6 * angle.sin(), -0.8 * angle.sin()]).unwrap();
        assert_rate(a.similarity(&b).unwrap(), 1.0 - angle / PI, HASHES);
    }
}

#[test]
fn p_stable_hashing_follows_the_distance() {
    let cauchy = |s: f64| 2.0 * s.atan() / PI - (1.0 + s * s).ln() / (PI * s);
    // The two vectors are 5 apart in L2, and 7 in L1.
    let cases = [
        (Norm::L2, 20.0, 0.8005),
        (Norm::L2, 10.0, 0.6095),
        (Norm::L1, 28.0, cauchy(4.0)),
        (Norm::L1, 7.0, cauchy(1.0)),
    ];
    for (norm, width, law) in cases {
        let hasher = PStableHasher::new(3, norm, width, HASHES, 5).unwrap();
        let [a, b] = [[0.0, 0.0, 0.0], [3.0, 0.0, -4.0]].map(|x| hasher.sign(&x).unwrap());
        assert_rate(a.similarity(&b).unwrap(), law, HASHES);
    }
}

#[test]
fn bit_sampling_follows_the_scaled_l1_distance() {
    let hasher = BitSampler::new(&[(0.0, 1.0), (-5.0, 5.0), (2.0, 2.0)], HASHES, 6).unwrap();
    let [a, b] = [[0.0, -1.0, 2.0], [1.0, 1.0, 2.0]].map(|x| hasher.sign(&x).unwrap());
    assert_rate(a.similarity(&b).unwrap(), 1.0 - (1.0 + 0.2) / 3.0, HASHES);
}

#[test]
fn feature_hashing_keeps_inner_products_on_average() {
    const SEEDS: u64 = 10_000;
    let (a, b) = ([3.0, 1.0, 0.0, 2.0], [1.0, 1.0, 2.0, 2.0]);
    let product = |seed| {
        let hasher = FeatureHasher::new(3, seed).unwrap();
        let [a, b] = [a, b].map(|x| hasher.project(&sparse(&x)).unwrap());
        a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>()
    };
    let mean = (0..SEEDS).map(product).sum::<f64>() / SEEDS as f64;
    // (|a|²|b|² + ⟨a, b⟩² − 2 Σ aᵢ²bᵢ²) / dimension
    let variance = (14.0 * 10.0 + 64.0 - 2.0 * 26.0) / 3.0;
    assert!((mean - 8.0).abs() <= 4.0 * (variance / SEEDS as f64).sqrt(), "{mean}");
}
