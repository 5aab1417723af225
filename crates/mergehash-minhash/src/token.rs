//! Tokens, and the integer mixers under every family. Stored signatures depend on each constant.

use xxhash_rust::xxh3::xxh3_64;

/// 2³² divided by the golden ratio: its multiples are spread evenly.
pub(crate) const GOLDEN: u32 = 0x9e37_79b9;

/// The token of a string or any other bytes: their XXH3 hash.
#[inline]
pub fn hash_bytes(bytes: impl AsRef<[u8]>) -> u64 {
    xxh3_64(bytes.as_ref())
}

/// One token for a sequence of words. Their order and number matter.
#[inline]
pub fn hash_words(words: &[u64]) -> u64 {
    let start = mix64(0x9e37_79b9_7f4a_7c15 ^ words.len() as u64);
    words.iter().fold(start, |state, &word| mix64(state ^ word))
}

/// The finalizer of SplitMix64, a bijection.
#[inline(always)]
pub(crate) fn mix64(word: u64) -> u64 {
    let word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// The finalizer of MurmurHash3, a bijection.
#[inline(always)]
pub(crate) fn mix32(word: u32) -> u32 {
    let word = (word ^ (word >> 16)).wrapping_mul(0x85eb_ca6b);
    let word = (word ^ (word >> 13)).wrapping_mul(0xc2b2_ae35);
    word ^ (word >> 16)
}

/// 32 bits that look random however regular the tokens are.
#[inline(always)]
pub(crate) fn key(token: u64, salt: u64) -> u32 {
    (mix64(token ^ salt) >> 32) as u32
}
