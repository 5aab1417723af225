use crate::Error;

/// How symbols lie in bytes, and bytes in words: ⌊8 / bits⌋ symbols to a byte, the first lowest.
///
/// The distance of two bytes depends only on their XOR, so each table has 256 entries.
#[derive(Debug, Clone)]
pub(crate) struct Packing {
    length: usize,
    bits: u32,
    fields: Fields,
    /// The number of symbols in each byte that are not zero.
    weights: [u8; 256],
    /// The bytes that symbols can form, by rising weight.
    by_weight: Vec<u8>,
    /// How many of them have each weight or less.
    ends: [usize; 9],
}

/// The top bit of every symbol in a word, and the bits below those.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fields {
    top: u64,
    lower: u64,
}

impl Fields {
    /// The number of symbols in which two words differ.
    #[inline(always)]
    pub fn distance(self, a: u64, b: u64) -> u32 {
        // The sum carries into a symbol's top bit exactly if one of its lower bits differs.
        let differences = a ^ b;
        ((((differences & self.lower) + self.lower) | differences) & self.top).count_ones()
    }
}

pub(crate) fn symbols_per_byte(bits: u32) -> usize {
    8 / bits as usize
}

pub(crate) fn byte_count(length: usize, bits: u32) -> usize {
    length.div_ceil(symbols_per_byte(bits))
}

/// Rounded up to a width that the scan vectorises well.
pub(crate) fn word_count(length: usize, bits: u32) -> usize {
    match byte_count(length, bits).div_ceil(8) {
        words @ ..=2 => words,
        words => words.next_multiple_of(4),
    }
}

pub(crate) fn byte(words: &[u64], index: usize) -> u8 {
    (words[index / 8] >> (index % 8 * 8)) as u8
}

impl Packing {
    pub fn new(length: usize, bits: u32) -> Self {
        let used = u8::MAX >> (8 % bits);
        let top = (1..=8 / bits).fold(0, |top, symbol| top | 1 << (symbol * bits - 1));
        let [top, lower] = [top, used & !top].map(|byte| u64::from_le_bytes([byte; 8]));
        let fields = Fields { top, lower };
        let weights: [u8; 256] = std::array::from_fn(|byte| fields.distance(byte as u64, 0) as u8);
        let weight = |&byte: &u8| usize::from(weights[usize::from(byte)]);
        let mut by_weight: Vec<u8> = (0..=used).collect();
        by_weight.sort_by_key(weight);
        let ends = std::array::from_fn(|most| by_weight.partition_point(|b| weight(b) <= most));
        Self { length, bits, fields, weights, by_weight, ends }
    }

    pub fn fields(&self) -> Fields {
        self.fields
    }

    pub fn pack(&self, symbols: &[u8]) -> Result<Vec<u64>, Error> {
        let Self { length, bits, .. } = *self;
        if symbols.len() != length {
            return Err(Error::Length { expected: length, found: symbols.len() });
        }
        if let Some(position) = symbols.iter().position(|&symbol| u32::from(symbol) >> bits != 0) {
            return Err(Error::Symbol { position, symbol: symbols[position], bits });
        }
        let mut words = vec![0; word_count(length, bits)];
        for (index, group) in symbols.chunks(symbols_per_byte(bits)).enumerate() {
            let byte = group.iter().rfold(0, |byte, &symbol| byte << bits | u64::from(symbol));
            words[index / 8] |= byte << (index % 8 * 8);
        }
        Ok(words)
    }

    pub fn low_bits(&self, values: &[u32]) -> Vec<u8> {
        values.iter().map(|&value| value as u8 & u8::MAX >> (8 - self.bits)).collect()
    }

    /// The number of symbols in which two bytes differ.
    pub fn distance(&self, a: u8, b: u8) -> u32 {
        self.weights[usize::from(a ^ b)].into()
    }

    /// What to XOR a byte with to get all bytes within `radius` of it.
    pub fn changes_within(&self, radius: u32) -> &[u8] {
        &self.by_weight[..self.ends[radius.min(8) as usize]]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::hamming;

    #[test]
    fn every_pair_of_bytes_has_the_distance_of_its_symbols() {
        for bits in 1..=8 {
            let packing = Packing::new(symbols_per_byte(bits), bits);
            let bytes = || 0..=u8::MAX >> (8 % bits);
            let unpack = |byte: u8| -> Vec<u8> {
                (0..8 / bits).map(|i| (u32::from(byte >> (i * bits)) % (1 << bits)) as u8).collect()
            };
            let symbols: Vec<_> = bytes().map(unpack).collect();
            for (a, a_symbols) in bytes().zip(&symbols) {
                assert_eq!(packing.pack(a_symbols), Ok(vec![a.into()]));
                for (b, b_symbols) in bytes().zip(&symbols) {
                    let distance = hamming(a_symbols, b_symbols) as u32;
                    assert_eq!(packing.distance(a, b), distance);
                    let [x, y] = [a, b].map(|byte| u64::from_le_bytes([byte; 8]));
                    assert_eq!(packing.fields.distance(x, y), 8 * distance);
                }
            }
            for radius in 0..10 {
                let mut changes = packing.changes_within(radius).to_vec();
                changes.sort_unstable();
                assert!(bytes().filter(|&byte| packing.distance(byte, 0) <= radius).eq(changes));
            }
        }
    }
}
