use crate::error::{check_hashes, check_table, check_vector};
use crate::random::Random;
use crate::{Error, Scheme, Signature};

const METHOD: &str = "bit-sampling/1";

/// Bit sampling (Indyk and Motwani 1998): a position records whether a random coordinate lies above
/// a random threshold in its range.
///
/// Vectors inside the ranges agree with probability 1 − mean(|xᵢ − yᵢ| / rangeᵢ). For zeros and ones
/// in the ranges `(0.0, 1.0)`, that is one minus the Hamming distance over the dimension.
#[derive(Debug, Clone)]
pub struct BitSampler {
    scheme: Scheme,
    dimension: usize,
    /// A coordinate and its threshold for each position.
    cuts: Vec<(usize, f64)>,
}

impl BitSampler {
    /// The `hashes` thresholds that `seed` selects, given each coordinate's `(low, high)` range.
    pub fn new(ranges: &[(f64, f64)], hashes: usize, seed: u64) -> Result<Self, Error> {
        check_hashes(hashes)?;
        check_table(ranges.len(), 1)?;
        let mut settings = vec![hashes as u64, seed];
        for &(low, high) in ranges {
            if !(low <= high && (high - low).is_finite()) {
                return Err(Error::Range(low, high));
            }
            settings.extend([low.to_bits(), high.to_bits()]);
        }
        let mut random = Random::new(METHOD, seed);
        let cuts = (0..hashes).map(|_| {
            let coordinate = random.below(ranges.len());
            let (low, high) = ranges[coordinate];
            (coordinate, low + (high - low) * random.uniform())
        });
        let scheme = Scheme::new(METHOD, &settings);
        Ok(Self { scheme, dimension: ranges.len(), cuts: cuts.collect() })
    }

    /// The length of a signature.
    pub fn hashes(&self) -> usize {
        self.cuts.len()
    }

    /// The scheme of this hasher's signatures.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The signature of a vector; each value is 0 or 1.
    pub fn sign(&self, vector: &[f64]) -> Result<Signature, Error> {
        check_vector(vector, self.dimension)?;
        let sides = self.cuts.iter().map(|&(coordinate, cut)| u32::from(vector[coordinate] > cut));
        Ok(Signature::new(self.scheme, sides.collect()))
    }
}
