use xxhash_rust::xxh3::Xxh3;

use crate::{Error, count_matches_u32};

/// A fingerprint of everything that two signatures must share to be comparable.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Scheme(u64);

impl Scheme {
    /// The scheme of a method, named with its version (`"minhash/1"`), under its settings and seed.
    pub fn new(method: &str, settings: &[u64]) -> Self {
        let mut hasher = Xxh3::new();
        hasher.update(&(method.len() as u64).to_le_bytes());
        hasher.update(method.as_bytes());
        settings.iter().for_each(|setting| hasher.update(&setting.to_le_bytes()));
        Self(hasher.digest())
    }

    /// The scheme that [`to_bits`](Self::to_bits) stored.
    pub fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    /// The fingerprint as a number, for storing.
    pub fn to_bits(self) -> u64 {
        self.0
    }
}

/// Hash values that agree, position by position, as often as their inputs are similar.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Signature {
    scheme: Scheme,
    values: Vec<u32>,
}

impl Signature {
    /// Wraps hash values made under `scheme`.
    pub fn new(scheme: Scheme, values: Vec<u32>) -> Self {
        Self { scheme, values }
    }

    /// How the values were made.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The hash values.
    pub fn values(&self) -> &[u32] {
        &self.values
    }

    /// Takes the hash values out.
    pub fn into_values(self) -> Vec<u32> {
        self.values
    }

    /// The share of positions at which two signatures agree.
    pub fn similarity(&self, other: &Self) -> Result<f64, Error> {
        if self.scheme != other.scheme || self.values.len() != other.values.len() {
            return Err(Error::Incomparable);
        }
        let matches = count_matches_u32(&self.values, &other.values);
        Ok(matches as f64 / self.values.len().max(1) as f64)
    }
}
