use mergehash_minhash::{MinHasher, Scheme, Signature, hash_bytes, hash_words};

use crate::Error;
use crate::error::check_setting;

const MAX_WINDOW: usize = 4096;
const MAX_LAYERS: usize = 1024;
/// Features held at once while signing, so that a genome needs no more memory than a gene.
const BUFFER: usize = 1 << 16;

/// Gallager LSH (Luo and others 2016): long k-mers that tolerate substitutions.
///
/// A *mask* picks `weight` of a window's positions, and a *layer* of masks covers each position
/// once, like the rows of a low-density parity-check code. The first layer takes consecutive
/// positions, and the others shuffle them. Two windows that differ in fewer than `window / weight`
/// places therefore share a feature in every layer. The signature is MinHash of the set of features.
#[derive(Debug, Clone)]
pub struct GallagerHasher {
    window: usize,
    weight: usize,
    /// The masks end to end.
    positions: Vec<usize>,
    reverse_complement: bool,
    family: MinHasher,
}

impl GallagerHasher {
    /// `layers` layers of masks over windows of `window` letters; `weight` must divide `window`.
    pub fn new(
        window: usize,
        weight: usize,
        layers: usize,
        hashes: usize,
        seed: u64,
    ) -> Result<Self, Error> {
        check_setting("the window", window, 1..=MAX_WINDOW)?;
        check_setting("the number of layers", layers, 1..=MAX_LAYERS)?;
        if !window.is_multiple_of(weight) {
            return Err(Error::Indivisible { window, weight });
        }
        let mut positions: Vec<_> = (0..layers).flat_map(|_| 0..window).collect();
        for (layer, positions) in (0..).zip(positions.chunks_mut(window)).skip(1) {
            positions.sort_by_key(|&position| hash_words(&[seed, layer, position as u64]));
            positions.chunks_mut(weight).for_each(<[usize]>::sort_unstable);
        }
        let family = MinHasher::new(hashes, seed)?;
        Ok(Self { window, weight, positions, reverse_complement: false, family })
    }

    /// Whether to read the other strand of DNA too, so that both strands sign alike. A pairs with T
    /// and C with G, in either case; other letters stand for themselves.
    #[must_use]
    pub fn with_reverse_complement(self, reverse_complement: bool) -> Self {
        Self { reverse_complement, ..self }
    }

    /// The length of a signature.
    pub fn hashes(&self) -> usize {
        self.family.hashes()
    }

    /// The scheme of this hasher's signatures.
    pub fn scheme(&self) -> Scheme {
        let shape = [self.window, self.weight, self.masks().len(), self.reverse_complement.into()];
        let settings = [hash_words(&shape.map(|n| n as u64)), self.family.scheme().to_bits()];
        Scheme::new("gallager/1", &settings)
    }

    /// The positions in each mask, layer after layer.
    pub fn masks(&self) -> impl ExactSizeIterator<Item = &[usize]> {
        self.positions.chunks(self.weight)
    }

    /// The bag of features, for a classifier: window after window, a token for each mask's number
    /// and letters. Letters are bytes, so case matters.
    pub fn features(&self, sequence: &[u8]) -> Result<Vec<u64>, Error> {
        let mut features = Vec::new();
        self.for_each_feature(sequence, |feature| features.push(feature))?;
        Ok(features)
    }

    /// The signature of a sequence, which agrees as often as the Jaccard index of the features.
    pub fn sign(&self, sequence: &[u8]) -> Result<Signature, Error> {
        let mut features = Vec::new();
        self.for_each_feature(sequence, |feature| {
            if features.len() == BUFFER + self.family.hashes() {
                // A feature that leads no position now never will.
                features = self.family.sample(&features);
            }
            features.push(feature);
        })?;
        Ok(Signature::new(self.scheme(), self.family.sign(&features).into_values()))
    }

    fn for_each_feature(&self, sequence: &[u8], mut visit: impl FnMut(u64)) -> Result<(), Error> {
        if sequence.len() < self.window {
            return Err(Error::TooShort { length: sequence.len(), window: self.window });
        }
        let mut other_strand = Vec::new();
        if self.reverse_complement {
            other_strand.extend(sequence.iter().rev().map(|&letter| complement(letter)));
        }
        let mut letters = vec![0; self.positions.len()];
        for window in sequence.windows(self.window).chain(other_strand.windows(self.window)) {
            letters.iter_mut().zip(&self.positions).for_each(|(letter, &at)| *letter = window[at]);
            for (mask, letters) in (0..).zip(letters.chunks(self.weight)) {
                visit(hash_words(&[mask, hash_bytes(letters)]));
            }
        }
        Ok(())
    }
}

fn complement(letter: u8) -> u8 {
    b"ACGTacgt".iter().position(|&base| base == letter).map_or(letter, |base| b"TGCAtgca"[base])
}
