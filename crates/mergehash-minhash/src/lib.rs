#![doc = include_str!("../README.md")]

mod b_bit;
mod bit_sampling;
mod error;
mod exact;
mod feature_hashing;
mod matches;
mod minhash;
mod p_stable;
mod probability;
mod projection;
mod random;
mod signature;
mod simhash;
mod token;
mod weighted;
mod weights;

pub use b_bit::BBitSignature;
pub use bit_sampling::BitSampler;
pub use error::{Error, MAX_HASHES};
pub use exact::{jaccard, probability_jaccard, weighted_jaccard};
pub use feature_hashing::FeatureHasher;
pub use matches::{count_matches_u8, count_matches_u32};
pub use minhash::MinHasher;
pub use p_stable::{Norm, PStableHasher};
pub use probability::ProbabilityMinHasher;
pub use signature::{Scheme, Signature};
pub use simhash::SimHasher;
pub use token::{hash_bytes, hash_words};
pub use weighted::WeightedMinHasher;
