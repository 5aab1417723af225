use std::ops::Range;

use crate::Error;
use crate::cost::{Prices, block_cost, leaf_capacity};
use crate::packing::{byte_count, symbols_per_byte};

const MAX_LENGTH: usize = 4096;

/// The shape of the sketches in a [`Dyft`](crate::Dyft), and the radius that it is fastest for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tuning {
    length: usize,
    bits: u32,
    radius: usize,
    blocks: usize,
    weight: f64,
}

fn check_range(name: &'static str, value: usize, max: usize) -> Result<(), Error> {
    if (1..=max).contains(&value) {
        Ok(())
    } else {
        Err(Error::Setting { name, value, least: 1, most: max })
    }
}

impl Tuning {
    /// For sketches of `length` symbols (1 to 4,096) of `bits` bits (1 to 8), and queries of about
    /// `radius`. A radius beyond the length counts as the length.
    pub fn new(length: usize, bits: u32, radius: usize) -> Result<Self, Error> {
        check_range("the length of a sketch", length, MAX_LENGTH)?;
        check_range("the number of bits per symbol", bits as usize, 8)?;
        let radius = radius.min(length);
        let blocks = (radius / 2 + 1).min(byte_count(length, bits));
        Ok(Self { length, bits, radius, blocks, weight: 1.0 })
    }

    /// Sets the number of blocks, each with a trie of its own: from 1 to the bytes of a packed
    /// sketch, and by default `radius / 2 + 1`.
    ///
    /// `radius + 1` blocks need only exact look-ups. They are faster on uniform sketches, but take
    /// twice the memory and let more candidates through where sketches are alike.
    pub fn with_blocks(self, blocks: usize) -> Result<Self, Error> {
        check_range("the number of blocks", blocks, byte_count(self.length, self.bits))?;
        Ok(Self { blocks, ..self })
    }

    /// Scales the size at which leaves split, 1 by default. More gives smaller tries and more
    /// candidates to verify.
    pub fn with_weight(self, weight: f64) -> Result<Self, Error> {
        if weight.is_finite() && weight >= 0.0 {
            Ok(Self { weight, ..self })
        } else {
            Err(Error::Weight(weight))
        }
    }

    /// The symbols in a sketch.
    pub fn length(&self) -> usize {
        self.length
    }

    /// The bits in a symbol.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// The radius that the tries are shaped for.
    pub fn radius(&self) -> usize {
        self.radius
    }

    /// The number of blocks.
    pub fn blocks(&self) -> usize {
        self.blocks
    }

    /// Whether the tries are expected to answer faster than a scan of `sketches` sketches.
    ///
    /// The estimate is for uniformly random sketches, the best case, and leaves out the time to
    /// build the index, which only many queries repay.
    pub fn beats_scan(&self, sketches: usize) -> bool {
        self.beats_scan_at(sketches, self.radius)
    }

    pub(crate) fn beats_scan_at(&self, sketches: usize, radius: usize) -> bool {
        let prices = self.prices();
        let mut budget = sketches as f64 * prices.scanned;
        // Runs of blocks are alike, and this is worked out for every query.
        let mut previous = None;
        for block in 0..self.blocks {
            let Some(radius) = self.block_radius(block, radius) else { continue };
            let (bytes, per_byte) = (self.block_bytes(block), symbols_per_byte(self.bits));
            let symbols = (bytes.end * per_byte).min(self.length) - bytes.start * per_byte;
            let shape = (symbols, radius, self.block_radius(block, self.radius));
            let cost = match previous {
                Some((known, cost)) if known == shape => cost,
                _ => {
                    let capacity = |depth| self.leaf_capacity(block, depth);
                    block_cost(sketches as f64, symbols, self.bits, radius, capacity, prices)
                }
            };
            previous = Some((shape, cost));
            budget -= cost;
        }
        budget > 0.0
    }

    pub(crate) fn prices(&self) -> Prices {
        Prices::new(self.length, self.bits)
    }

    /// The later blocks are the longer ones, as they get the greater radii.
    pub(crate) fn block_bytes(&self, block: usize) -> Range<usize> {
        let bytes = byte_count(self.length, self.bits);
        let short_blocks = self.blocks - bytes % self.blocks;
        let start =
            |block: usize| block * (bytes / self.blocks) + block.saturating_sub(short_blocks);
        start(block)..start(block + 1)
    }

    /// A block's share of `radius`, or `None` if it need not be searched.
    ///
    /// The shares, each plus one, sum to `radius + 1`. So a sketch that exceeds its share in every
    /// block is out of range.
    pub(crate) fn block_radius(&self, block: usize, radius: usize) -> Option<usize> {
        ((radius + 1 + block) / self.blocks).checked_sub(1)
    }

    pub(crate) fn leaf_capacity(&self, block: usize, depth: usize) -> usize {
        let radius = self.block_radius(block, self.radius).unwrap_or(0);
        leaf_capacity(radius, depth, self.bits, self.weight)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_share_out_the_bytes_and_the_radius() {
        let tuning = Tuning::new(64, 4, 4).unwrap();
        assert_eq!([0, 1, 2].map(|block| tuning.block_bytes(block)), [0..10, 10..21, 21..32]);
        assert_eq!([0, 1, 2].map(|block| tuning.block_radius(block, 4)), [0, 1, 1].map(Some));
        for blocks in 1..=32 {
            let tuning = tuning.with_blocks(blocks).unwrap();
            assert!((0..blocks).flat_map(|block| tuning.block_bytes(block)).eq(0..32));
            for radius in 0..=64 {
                let shares = (0..blocks).filter_map(|block| tuning.block_radius(block, radius));
                assert_eq!(shares.map(|share| share + 1).sum::<usize>(), radius + 1);
            }
        }
    }

    #[test]
    fn tries_pay_for_many_sketches_and_small_radii() {
        let beats_scan = |n, length, bits, r| Tuning::new(length, bits, r).unwrap().beats_scan(n);
        assert!(beats_scan(200_000, 64, 4, 4) && beats_scan(1_000_000, 256, 8, 32));
        assert!(!beats_scan(0, 64, 4, 4) && !beats_scan(100, 64, 4, 4));
        assert!(!beats_scan(200_000, 64, 1, 20));
        for (length, bits) in [(1, 1), (64, 4), (MAX_LENGTH, 1), (MAX_LENGTH, 8)] {
            assert!(!beats_scan(usize::MAX, length, bits, usize::MAX));
        }
    }

    #[test]
    fn bad_settings_are_refused() {
        let message = |result: Result<Tuning, Error>| result.unwrap_err().to_string();
        assert_eq!(
            message(Tuning::new(0, 4, 1)),
            "the length of a sketch must be from 1 to 4096, not 0"
        );
        let tuning = Tuning::new(64, 4, 4).unwrap();
        assert_eq!(
            message(tuning.with_blocks(33)),
            "the number of blocks must be from 1 to 32, not 33"
        );
        for bad in [
            Tuning::new(4097, 4, 1),
            Tuning::new(8, 0, 1),
            Tuning::new(8, 9, 1),
            tuning.with_blocks(0),
        ] {
            assert!(matches!(bad, Err(Error::Setting { .. })));
        }
        for weight in [-1.0, f64::NAN, f64::INFINITY] {
            assert!(matches!(tuning.with_weight(weight), Err(Error::Weight(_))));
        }
    }
}
