use mergehash_minhash::{MAX_HASHES, MinHasher, Scheme, Signature, hash_words};

use crate::error::{check_rounds, check_setting};
use crate::passing::{Inbox, distinct, pass};
use crate::{Error, Graph};

const MAX_ARITY: usize = 1024;

/// How a [`KAryTreeHasher`] fills a node's row of neighbours.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Selection {
    /// The neighbours with the smallest labels, in order.
    #[default]
    Smallest = 0,
    /// Each slot takes the label that its own MinHash function picks. A label that wins several
    /// slots supplies different neighbours while it has any.
    MinHash = 1,
}

/// k-ary tree hashing (KATH; Wu and others 2018): MinHash signatures of whole graphs.
///
/// Each node gets a row of `arity` neighbours, padded with a dummy. Its pattern in round t is the
/// sequence of labels reached by following the rows t − 1 times. Position p belongs to round
/// p mod `rounds` and agrees as often as the Jaccard index of that round's pattern sets, so the
/// match rate is the rounds' mean, and a band of at least `rounds` rows mixes them all.
///
/// Neighbours with equal labels are ordered by their own patterns, so node order never matters.
#[derive(Debug, Clone)]
pub struct KAryTreeHasher {
    hashes: usize,
    seed: u64,
    selection: Selection,
    slots: MinHasher,
    rounds: Vec<MinHasher>,
}

impl KAryTreeHasher {
    /// The first of the `rounds` sees the labels; each later one looks one edge further. The
    /// `hashes` are shared among them.
    pub fn new(arity: usize, rounds: usize, hashes: usize, seed: u64) -> Result<Self, Error> {
        check_setting("the arity", arity, 1..=MAX_ARITY)?;
        check_rounds("the number of rounds", rounds, 1)?;
        check_setting("the number of hashes", hashes, rounds..=MAX_HASHES)?;
        let family = |round| MinHasher::new(hashes.div_ceil(rounds), hash_words(&[seed, round]));
        let rounds = (0..rounds as u64).map(family).collect::<Result<_, _>>()?;
        let slots = MinHasher::new(arity, seed)?;
        Ok(Self { hashes, seed, selection: Selection::default(), slots, rounds })
    }

    /// Sets how rows are filled.
    #[must_use]
    pub fn with_selection(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }

    /// The length of a signature.
    pub fn hashes(&self) -> usize {
        self.hashes
    }

    /// The scheme of this hasher's signatures.
    pub fn scheme(&self) -> Scheme {
        let shape = [self.slots.hashes(), self.rounds.len(), self.selection as usize, self.hashes];
        let settings = [hash_words(&shape.map(|setting| setting as u64)), self.seed];
        Scheme::new("k-ary-tree/1", &settings)
    }

    /// The signature of a graph.
    pub fn sign(&self, graph: &Graph) -> Signature {
        let labels = graph.labels();
        let mut patterns: Vec<_> = labels.iter().map(|&label| hash_words(&[label])).collect();
        let mut dummy = hash_words(&[]);
        let mut values = vec![0; self.hashes];
        for (round, hasher) in self.rounds.iter().enumerate() {
            if round > 0 {
                let message = |node: usize| (labels[node], patterns[node]);
                patterns = pass(graph, message, |_, inbox| hash_words(&self.row(&inbox, dummy)));
                dummy = hash_words(&vec![dummy; self.slots.hashes()]);
            }
            let minima = hasher.sign(&distinct(patterns.clone()));
            let positions = values.iter_mut().skip(round).step_by(self.rounds.len());
            positions.zip(minima.values()).for_each(|(value, minimum)| *value = *minimum);
        }
        Signature::new(self.scheme(), values)
    }

    /// The patterns of the chosen neighbours, each of which sent its label and its pattern.
    fn row(&self, inbox: &Inbox<'_, (u64, u64)>, dummy: u64) -> Vec<u64> {
        let mut neighbors: Vec<_> = inbox.iter().copied().collect();
        neighbors.sort_unstable();
        let mut row: Vec<_> = match self.selection {
            Selection::Smallest => neighbors.iter().map(|&(_, pattern)| pattern).collect(),
            Selection::MinHash => {
                let labels: Vec<_> = neighbors.iter().map(|&(label, _)| label).collect();
                let take = |winner| {
                    let place = neighbors.iter().position(|&(label, _)| label == winner);
                    place.map_or(dummy, |place| neighbors.remove(place).1)
                };
                self.slots.sample(&labels).into_iter().map(take).collect()
            }
        };
        row.resize(self.slots.hashes(), dummy);
        row
    }
}
