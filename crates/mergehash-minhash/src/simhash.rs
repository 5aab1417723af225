use crate::projection::Projection;
use crate::random::Random;
use crate::{Error, Scheme, Signature};

const METHOD: &str = "simhash/1";

/// SimHash (Charikar 2002): a position records on which side of a random hyperplane a vector lies.
/// Vectors at an angle θ agree with probability 1 − θ/π.
#[derive(Debug, Clone)]
pub struct SimHasher {
    scheme: Scheme,
    normals: Projection,
}

impl SimHasher {
    /// The `hashes` hyperplanes that `seed` selects, for vectors of `dimension` coordinates.
    pub fn new(dimension: usize, hashes: usize, seed: u64) -> Result<Self, Error> {
        let mut random = Random::new(METHOD, seed);
        let normals = Projection::new(dimension, hashes, || random.normal())?;
        Ok(Self { scheme: Scheme::new(METHOD, &[dimension as u64, hashes as u64, seed]), normals })
    }

    /// The length of a signature.
    pub fn hashes(&self) -> usize {
        self.normals.hashes()
    }

    /// The scheme of this hasher's signatures.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The signature of a vector; each value is 0 or 1.
    pub fn sign(&self, vector: &[f64]) -> Result<Signature, Error> {
        let sides = self.normals.apply(vector)?.into_iter().map(|product| u32::from(product > 0.0));
        Ok(Signature::new(self.scheme, sides.collect()))
    }
}
