//! Unusual and bad input, and the match counts against plain loops.

use mergehash_minhash::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn matches<T: Eq>(a: impl IntoIterator<Item = T>, b: impl IntoIterator<Item = T>) -> usize {
    a.into_iter().zip(b).filter(|(a, b)| a == b).count()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), ..ProptestConfig::default() })]

    #[test]
    fn match_counts_equal_a_plain_loop(a in vec(0..2_u8, 0..700), b in vec(0..2_u8, 0..700)) {
        prop_assert_eq!(count_matches_u8(&a, &b), matches(&a, &b));
        let [a, b] = [a, b].map(|x| Vec::from_iter(x.into_iter().map(|value| u32::from(value) << 31)));
        prop_assert_eq!(count_matches_u32(&a, &b), matches(&a, &b));
    }

    #[test]
    fn packed_symbols_are_compared_one_by_one(pairs in vec((0..3_u32, 0..3_u32), 1..300), bits in 1..=8_u32) {
        let hashes = pairs.len();
        let (a, b) = pairs.into_iter().unzip();
        let [a, b] = [a, b].map(|x| BBitSignature::new(&Signature::new(Scheme::from_bits(0), x), bits).unwrap());
        prop_assert_eq!(a.as_bytes().len(), hashes.div_ceil(8 / bits as usize));
        prop_assert_eq!(a.match_rate(&b)?, matches(a.symbols(), b.symbols()) as f64 / hashes as f64);
    }
}

#[test]
fn a_set_signs_the_same_in_every_form() {
    let hasher = MinHasher::new(70, 1).unwrap();
    let signature = hasher.sign_bytes(["a", "b"]);
    assert_eq!(hasher.sign(&["b", "a", "b"].map(hash_bytes)), signature);
    for length in [0, 5, 70, 90] {
        let (mut out, written) = (vec![7; length], length.min(70));
        hasher.sign_into(&["a", "b"].map(hash_bytes), &mut out);
        assert_eq!(out[..written], signature.values()[..written]);
        assert!(out[written..].iter().all(|&value| value == 7));
    }
    assert_eq!(hasher.sign(&[]).similarity(&signature), Ok(0.0));
    assert_eq!(hasher.sample(&[]), []);
}

#[test]
fn repeated_weights_add_up_and_zeros_vanish() {
    let hasher = WeightedMinHasher::new(70, 1).unwrap();
    let signature = hasher.sign(&[(1, 3.0), (u64::MAX, 1.0)]).unwrap();
    let scattered = [(1, 1.0), (u64::MAX, 1.0), (5, 0.0), (1, 2.0)];
    assert_eq!(hasher.sign(&scattered).unwrap(), signature);
    assert_eq!(hasher.sign(&[(5, -0.0)]), hasher.sign(&[]));
    assert_eq!(hasher.sign(&[]).unwrap().similarity(&signature), Ok(0.0));
}

#[test]
fn different_settings_refuse_comparison() {
    let vector = [1.0, 2.0];
    let p_stable = |norm, width| PStableHasher::new(2, norm, width, 8, 1).unwrap().sign(&vector);
    let bits = |high| BitSampler::new(&[(0.0, high); 2], 8, 1).unwrap().sign(&vector);
    let signatures = [
        Ok(MinHasher::new(8, 1).unwrap().sign(&[1])),
        Ok(MinHasher::new(8, 2).unwrap().sign(&[1])),
        Ok(MinHasher::new(9, 1).unwrap().sign(&[1])),
        WeightedMinHasher::new(8, 1).unwrap().sign(&[(1, 1.0)]),
        ProbabilityMinHasher::new(8, 1).unwrap().sign(&[(1, 1.0)]),
        SimHasher::new(2, 8, 1).unwrap().sign(&vector),
        p_stable(Norm::L1, 1.0),
        p_stable(Norm::L2, 1.0),
        p_stable(Norm::L2, 2.0),
        bits(2.0),
        bits(3.0),
    ]
    .map(Result::unwrap);
    let cut = |signature, bits| BBitSignature::new(signature, bits).unwrap();
    for (at, a) in signatures.iter().enumerate() {
        assert_eq!(cut(a, 7).similarity(&cut(a, 8)), Err(Error::Incomparable));
        for b in &signatures[..at] {
            assert_eq!(a.similarity(b), Err(Error::Incomparable));
            assert_eq!(cut(a, 8).similarity(&cut(b, 8)), Err(Error::Incomparable));
        }
    }
}

#[test]
fn bad_input_is_refused() {
    for hashes in [0, usize::MAX] {
        assert_eq!(MinHasher::new(hashes, 0).err(), Some(Error::HashCount(hashes)));
        assert_eq!(WeightedMinHasher::new(hashes, 0).err(), Some(Error::HashCount(hashes)));
        assert!(matches!(SimHasher::new(hashes, 8, 0), Err(Error::Dimension { .. })));
        assert!(matches!(FeatureHasher::new(hashes, 0), Err(Error::Dimension { .. })));
    }
    let weighted = WeightedMinHasher::new(8, 0).unwrap();
    for weight in [-1.0, f64::NAN, f64::INFINITY, f64::MAX] {
        let result = weighted.sign(&[(4, weight), (4, weight)]);
        assert!(matches!(result, Err(Error::Weight { id: 4, .. })));
    }
    let signature = weighted.sign(&[]).unwrap();
    assert_eq!(BBitSignature::new(&signature, 9), Err(Error::Bits(9)));
    assert!(matches!(weighted.with_table(usize::MAX), Err(Error::Dimension { .. })));

    let simhash = SimHasher::new(2, 64, 0).unwrap();
    assert!(matches!(simhash.sign(&[1.0]), Err(Error::Length { expected: 2, found: 1, .. })));
    assert_eq!(simhash.sign(&[1.0, f64::NAN]), Err(Error::NonFinite));
    assert_eq!(simhash.sign(&[f64::MAX; 2]), Err(Error::NonFinite));
    assert_eq!(PStableHasher::new(2, Norm::L2, 0.0, 8, 0).err(), Some(Error::Width(0.0)));
    assert_eq!(BitSampler::new(&[(1.0, 0.0)], 8, 0).err(), Some(Error::Range(1.0, 0.0)));
}
