use multiversion::multiversion;

use crate::token::{GOLDEN, mix32};
use crate::{Error, Scheme, Signature, count_matches_u8};

/// A signature cut down to b bits per position (Li and König 2010).
///
/// Each value is hashed with its position first, so unequal values of any family agree by chance
/// with probability 2⁻ᵇ, independently, and one correction fits all.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct BBitSignature {
    scheme: Scheme,
    bits: u32,
    hashes: usize,
    bytes: Vec<u8>,
}

impl BBitSignature {
    /// Keeps `bits` bits, from 1 to 8, of each position.
    pub fn new(signature: &Signature, bits: u32) -> Result<Self, Error> {
        if !(1..=8).contains(&bits) {
            return Err(Error::Bits(bits));
        }
        let hashes = signature.values().len();
        let symbols = signature.values().iter().enumerate().map(|(position, value)| {
            (mix32(value ^ GOLDEN.wrapping_mul(position as u32)) >> (32 - bits)) as u8
        });
        let mut bytes: Vec<u8> = symbols.collect();
        if bits <= 4 {
            let pack = |group: &[u8]| group.iter().rfold(0, |byte, symbol| byte << bits | symbol);
            bytes = bytes.chunks(8 / bits as usize).map(pack).collect();
        }
        let scheme = Scheme::new("b-bit/1", &[signature.scheme().to_bits(), bits.into()]);
        Ok(Self { scheme, bits, hashes, bytes })
    }

    /// The signature of `hashes` positions that [`as_bytes`](Self::as_bytes) stored.
    pub fn from_bytes(
        scheme: Scheme,
        bits: u32,
        hashes: usize,
        bytes: Vec<u8>,
    ) -> Result<Self, Error> {
        if !(1..=8).contains(&bits) {
            return Err(Error::Bits(bits));
        }
        let per_byte = 8 / bits as usize;
        let has_no_spare_bits = |(at, &byte): (usize, &u8)| {
            u32::from(byte) >> (per_byte.min(hashes - at * per_byte) * bits as usize) == 0
        };
        if bytes.len() != hashes.div_ceil(per_byte)
            || !bytes.iter().enumerate().all(has_no_spare_bits)
        {
            return Err(Error::Packing { hashes, bits });
        }
        Ok(Self { scheme, bits, hashes, bytes })
    }

    /// The number of positions.
    pub fn hashes(&self) -> usize {
        self.hashes
    }

    /// How the symbols were made.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The bits per position.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// The packed symbols: ⌊8 / b⌋ to a byte, the first in the lowest bits. From five bits up, a
    /// byte is a symbol.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The symbol at each position.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = u8> + '_ {
        let (bits, per_byte) = (self.bits as usize, 8 / self.bits as usize);
        (0..self.hashes).map(move |position| {
            self.bytes[position / per_byte] >> (position % per_byte * bits) & u8::MAX >> (8 - bits)
        })
    }

    /// The share of positions at which the symbols agree, chance agreements included.
    pub fn match_rate(&self, other: &Self) -> Result<f64, Error> {
        if self.scheme != other.scheme || self.hashes != other.hashes {
            return Err(Error::Incomparable);
        }
        let matches = match self.bits {
            5.. => count_matches_u8(&self.bytes, &other.bytes),
            bits => self.hashes - count_packed_mismatches(&self.bytes, &other.bytes, bits),
        };
        Ok(matches as f64 / self.hashes.max(1) as f64)
    }

    /// The unbiased estimate (p − 2⁻ᵇ) / (1 − 2⁻ᵇ) of the similarity, from the match rate p. It can
    /// be negative; clamping it would bias it.
    pub fn similarity(&self, other: &Self) -> Result<f64, Error> {
        let chance = 1.0 / f64::from(1_u32 << self.bits);
        Ok((self.match_rate(other)? - chance) / (1.0 - chance))
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn count_packed_mismatches(a: &[u8], b: &[u8], bits: u32) -> usize {
    let lowest = (0..8 / bits).fold(0_u8, |mask, symbol| mask | 1 << (symbol * bits));
    let highest = lowest << (bits - 1);
    let others = highest - lowest;
    // Adding ones to a symbol's other bits carries into its highest unless they are all zero.
    let differing = |x: u8| ((((x & others) + others) | x) & highest).count_ones();
    a.iter().zip(b).map(|(a, b)| differing(a ^ b)).sum::<u32>() as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stored_bytes_come_back_and_others_are_refused() {
        let signature = Signature::new(Scheme::from_bits(1), (0..13).collect());
        for bits in 1..=8 {
            let short = BBitSignature::new(&signature, bits).unwrap();
            let restore =
                |bytes: &[u8]| BBitSignature::from_bytes(short.scheme(), bits, 13, bytes.to_vec());
            let bytes = short.as_bytes();
            assert_eq!(restore(bytes).as_ref(), Ok(&short));
            assert!(restore(&bytes[1..]).is_err());
            assert_eq!(restore(&vec![u8::MAX; bytes.len()]).is_ok(), bits == 8);
        }
    }
}
