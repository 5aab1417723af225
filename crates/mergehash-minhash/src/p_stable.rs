use crate::error::check_finite;
use crate::projection::Projection;
use crate::random::Random;
use crate::token::key;
use crate::{Error, Scheme, Signature};

const METHOD: &str = "p-stable/1";

/// The distance to which a [`PStableHasher`] is sensitive.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Norm {
    /// The sum of absolute differences.
    L1 = 1,
    /// The Euclidean distance.
    L2 = 2,
}

/// p-stable LSH (Datar, Immorlica, Indyk and Mirrokni 2004): a position records the bucket into
/// which a random projection of the vector falls.
///
/// With s the bucket width over the distance, two vectors agree with probability
/// 2 atan(s)/π − ln(1 + s²)/(πs) under [`Norm::L1`], and erf(s/√2) − 2(1 − exp(−s²/2))/(s√(2π))
/// under [`Norm::L2`]. A width of about four times the distance of near neighbours suits most uses.
#[derive(Debug, Clone)]
pub struct PStableHasher {
    scheme: Scheme,
    directions: Projection,
    width: f64,
    offsets: Vec<f64>,
}

impl PStableHasher {
    /// The `hashes` projections that `seed` selects, for vectors of `dimension` coordinates.
    pub fn new(
        dimension: usize,
        norm: Norm,
        width: f64,
        hashes: usize,
        seed: u64,
    ) -> Result<Self, Error> {
        if !(width.is_finite() && width > 0.0) {
            return Err(Error::Width(width));
        }
        let mut random = Random::new(METHOD, seed);
        let directions = Projection::new(dimension, hashes, || match norm {
            Norm::L1 => random.cauchy(),
            Norm::L2 => random.normal(),
        })?;
        let offsets = (0..hashes).map(|_| random.uniform()).collect();
        let settings = [dimension as u64, norm as u64, width.to_bits(), hashes as u64, seed];
        Ok(Self { scheme: Scheme::new(METHOD, &settings), directions, width, offsets })
    }

    /// The length of a signature.
    pub fn hashes(&self) -> usize {
        self.offsets.len()
    }

    /// The scheme of this hasher's signatures.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The signature of a vector; each value is a hash of a bucket's number.
    pub fn sign(&self, vector: &[f64]) -> Result<Signature, Error> {
        let mut buckets = self.directions.apply(vector)?;
        for (bucket, offset) in buckets.iter_mut().zip(&self.offsets) {
            *bucket = (*bucket / self.width + offset).floor();
        }
        check_finite(&buckets)?;
        let values = buckets.iter().map(|bucket| key(bucket.to_bits(), 0));
        Ok(Signature::new(self.scheme, values.collect()))
    }
}
