//! The part of a signature that is kept in memory and scanned.

use multiversion::multiversion;

/// The two lowest bits of a signature's first 256 bytes: all lowest bits, then all second bits.
/// Two sketches differ in no more places than their signatures do.
pub(crate) type Sketch = [u8; 2 * PLANE];

pub(crate) const PLACES: usize = 256;
const PLANE: usize = PLACES / 8;

pub(crate) fn sketch_of(signature: &[u8]) -> Sketch {
    let mut sketch = [0; 2 * PLANE];
    for (place, byte) in signature.iter().take(PLACES).enumerate() {
        sketch[place / 8] |= (byte & 1) << (place % 8);
        sketch[PLANE + place / 8] |= (byte >> 1 & 1) << (place % 8);
    }
    sketch
}

/// The two bits at each place.
pub(crate) fn symbols(sketch: &Sketch) -> [u8; PLACES] {
    let bit = |byte: usize, place: usize| sketch[byte + place / 8] >> (place % 8) & 1;
    std::array::from_fn(|place| bit(0, place) | bit(PLANE, place) << 1)
}

/// In how many places each sketch differs from the query, up to 255.
#[multiversion(targets("x86_64+popcnt"))]
pub(crate) fn count_differences(query: &Sketch, sketches: &[Sketch], counts: &mut [u8]) {
    let query = query.as_chunks().0;
    for (sketch, count) in sketches.iter().zip(counts) {
        let other = sketch.as_chunks().0;
        let bits = |word: usize| u64::from_le_bytes(query[word]) ^ u64::from_le_bytes(other[word]);
        let places = |word: usize| (bits(word) | bits(word + 4)).count_ones();
        *count = (places(0) + places(1) + places(2) + places(3)).min(255) as u8;
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn the_scan_equals_comparing_byte_by_byte(pairs in vec(any::<(u8, u8)>(), 1..300)) {
            let (a, b): (Vec<u8>, Vec<u8>) = pairs.iter().copied().unzip();
            let mut count = [0];
            count_differences(&sketch_of(&a), &[sketch_of(&b)], &mut count);
            let plain = pairs.iter().take(PLACES).filter(|(a, b)| a % 4 != b % 4).count();
            prop_assert_eq!(usize::from(count[0]), plain);
            prop_assert!(symbols(&sketch_of(&a)).iter().zip(&a).all(|(symbol, byte)| *symbol == byte % 4));
        }
    }
}
