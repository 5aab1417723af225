//! Users store signatures, so these values must never change. A method that has to change takes a
//! new version in its scheme's name, and new values here.

use mergehash_minhash::*;

/// The scheme, and a digest of all values.
fn pin(signature: &Signature) -> [u64; 2] {
    let words: Vec<_> = signature.values().iter().map(|&value| u64::from(value)).collect();
    [signature.scheme().to_bits(), hash_words(&words)]
}

fn weights() -> Vec<(u64, f64)> {
    (1..=300_u64).map(|id| (13 * id, (id * id % 97) as f64 / 7.0)).collect()
}

#[test]
fn tokens() {
    assert_eq!(
        [hash_bytes("vortex"), hash_words(&[]), hash_words(&[1, 2, 3])],
        [0xe70d_bd3c_31c7_39fe, 0xe220_a839_7b1d_cdaf, 0x34ae_a908_bf28_00b6]
    );
}

#[test]
fn minhash() {
    let signature = MinHasher::new(1000, 42).unwrap().sign(&Vec::from_iter(0..300));
    assert_eq!(pin(&signature), [0x552c_d425_d171_e708, 0x566e_62e3_1a06_f7dd]);
}

#[test]
fn weighted_minhash() {
    let hasher = WeightedMinHasher::new(10_000, 42).unwrap();
    assert_eq!(
        pin(&hasher.sign(&weights()).unwrap()),
        [0x0a1c_a414_8ceb_fa01, 0x5275_6e12_7f1d_4488]
    );
}

#[test]
fn weighted_minhash_of_extreme_weights() {
    // Levels this far from zero change with the last bit of a logarithm.
    let hasher = WeightedMinHasher::new(10_000, 42).unwrap();
    let digest = |weight| pin(&hasher.sign(&[(1, weight), (2, weight)]).unwrap())[1];
    assert_eq!([5e-324, 1e300].map(digest), [0x77f1_aed9_216a_54e0, 0x298a_6746_9a48_9322]);
}

#[test]
fn probability_minhash() {
    let hasher = ProbabilityMinHasher::new(1000, 42).unwrap();
    assert_eq!(
        pin(&hasher.sign(&weights()).unwrap()),
        [0x8b3f_6de2_97d7_a794, 0x2007_5649_bc30_f41d]
    );
}

#[test]
fn b_bit() {
    let signature = BBitSignature::new(&MinHasher::new(12, 42).unwrap().sign(&[1, 2]), 2).unwrap();
    assert_eq!(
        (signature.scheme().to_bits(), signature.as_bytes()),
        (0xb5cf_9fe2_0ec5_76d7, &[17, 121, 104][..])
    );
}

#[test]
fn vector_families() {
    let vector: Vec<_> = weights().iter().map(|(_, weight)| weight - 7.0).take(20).collect();
    let p_stable = |norm| PStableHasher::new(20, norm, 1e-6, 1000, 42).unwrap().sign(&vector);
    let signatures = [
        SimHasher::new(20, 1000, 42).unwrap().sign(&vector),
        p_stable(Norm::L1),
        p_stable(Norm::L2),
        BitSampler::new(&[(-7.0, 7.0); 20], 1000, 42).unwrap().sign(&vector),
    ];
    assert_eq!(
        signatures.map(|signature| pin(&signature.unwrap())),
        [
            [0xddae_3d40_b0be_a76d, 0x5a6a_5767_c2bf_2835],
            [0x5971_1c01_e196_a5b1, 0xee7c_7bf1_0a39_dc4c],
            [0x5b14_e650_bb4f_8e95, 0xbbc8_d86c_ad8d_e323],
            [0xd256_18c5_3850_fea2, 0xf3bb_2d16_3605_f091]
        ]
    );
}

#[test]
fn feature_hashing() {
    let hasher = FeatureHasher::new(1000, 42).unwrap();
    assert_eq!([1, 2, 3].map(|feature| hasher.bucket(feature)), [(483, -1), (269, -1), (675, 1)]);
}
