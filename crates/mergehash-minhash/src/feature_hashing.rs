use crate::Error;
use crate::error::{check_finite, check_table};
use crate::random::Random;
use crate::token::mix64;

/// Feature hashing (Weinberger and others 2009): sparse features become a short, dense vector, and
/// inner products are kept in expectation.
///
/// The result is a vector, not a signature; [`SimHasher`](crate::SimHasher) or
/// [`PStableHasher`](crate::PStableHasher) can sign it.
#[derive(Debug, Clone)]
pub struct FeatureHasher {
    dimension: usize,
    salt: u64,
}

impl FeatureHasher {
    /// The map into `dimension` coordinates that `seed` selects.
    pub fn new(dimension: usize, seed: u64) -> Result<Self, Error> {
        check_table(dimension, 1)?;
        Ok(Self { dimension, salt: Random::new("feature-hashing/1", seed).word() })
    }

    /// The length of a hashed vector.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The coordinate to which a feature adds, and the sign (1 or −1) with which it does. The two
    /// are independent, so features that collide cancel on average.
    #[inline]
    pub fn bucket(&self, feature: u64) -> (usize, i8) {
        let hash = mix64(feature ^ self.salt);
        let coordinate = ((u128::from(hash) * self.dimension as u128) >> 64) as usize;
        (coordinate, if hash & 1 == 0 { 1 } else { -1 })
    }

    /// The hashed vector of `(feature, value)` pairs.
    pub fn project(&self, features: &[(u64, f64)]) -> Result<Vec<f64>, Error> {
        let mut vector = vec![0.0; self.dimension];
        for &(feature, value) in features {
            let (coordinate, sign) = self.bucket(feature);
            vector[coordinate] += f64::from(sign) * value;
        }
        check_finite(&vector)?;
        Ok(vector)
    }
}
