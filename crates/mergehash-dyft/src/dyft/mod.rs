#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use mergehash_minhash::{Scheme, Signature};

use crate::packing::{Packing, word_count};
use crate::store::{Hit, Store};
use crate::trie::{LIMIT, Search, Trie};
use crate::{Error, Tuning};

/// A stored sketch within the radius of a query. Matches order by distance, then id.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Match {
    /// The number of symbols in which it differs from the query.
    pub distance: usize,
    /// The id under which the sketch was inserted.
    pub id: u64,
}

/// A changing set of sketches that finds all those within a Hamming distance of a query.
///
/// A call that fails leaves the index as it was.
#[derive(Debug, Clone)]
pub struct Dyft {
    tuning: Tuning,
    packing: Packing,
    store: Store,
    tries: Vec<Trie>,
    /// The id in each slot, and the slot of each id.
    ids: Vec<u64>,
    slots: HashMap<u64, u32>,
    scheme: Option<Scheme>,
}

impl Dyft {
    /// An empty index.
    pub fn new(tuning: Tuning) -> Self {
        let packing = Packing::new(tuning.length(), tuning.bits());
        let store = Store::new(word_count(tuning.length(), tuning.bits()), packing.fields());
        let trie = |block| {
            let bytes = tuning.block_bytes(block);
            let capacities = (0..bytes.len()).map(|depth| tuning.leaf_capacity(block, depth));
            Trie::new(bytes, capacities.collect())
        };
        let tries = (0..tuning.blocks()).map(trie).collect();
        Self { tuning, packing, store, tries, ids: Vec::new(), slots: HashMap::new(), scheme: None }
    }

    /// What the index was made for.
    pub fn tuning(&self) -> Tuning {
        self.tuning
    }

    /// The number of sketches.
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// Whether there are no sketches.
    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    /// Whether a sketch is stored under `id`.
    pub fn contains(&self, id: u64) -> bool {
        self.slots.contains_key(&id)
    }

    /// Stores a sketch, given as one symbol per byte, under an id that is not in use.
    pub fn insert(&mut self, id: u64, symbols: &[u8]) -> Result<(), Error> {
        let sketch = self.packing.pack(symbols)?;
        let Entry::Vacant(entry) = self.slots.entry(id) else { return Err(Error::DuplicateId(id)) };
        if self.ids.len() == LIMIT || self.tries.iter().any(Trie::is_full) {
            return Err(Error::Full);
        }
        let slot = *entry.insert(self.ids.len() as u32);
        self.ids.push(id);
        self.store.push(&sketch);
        self.tries.iter_mut().for_each(|trie| trie.insert(slot, &self.store));
        Ok(())
    }

    /// Stores the low bits of a signature's values. The first signature fixes the scheme for good.
    ///
    /// These are not the symbols of a `BBitSignature`, so do not mix the two in one index.
    pub fn insert_signature(&mut self, id: u64, signature: &Signature) -> Result<(), Error> {
        self.insert(id, &self.symbols(signature)?)?;
        self.scheme = Some(signature.scheme());
        Ok(())
    }

    /// Removes the sketch under `id`, and tells whether there was one. Its memory is kept for reuse.
    ///
    /// Takes time in proportion to the sketches that share a whole block with it.
    pub fn remove(&mut self, id: u64) -> bool {
        let Some(slot) = self.slots.remove(&id) else { return false };
        self.tries.iter_mut().for_each(|trie| trie.remove(slot, &self.store));
        // The last sketch fills the gap, so that a scan meets none.
        self.ids.swap_remove(slot as usize);
        if let Some(&moved) = self.ids.get(slot as usize) {
            let last = self.ids.len() as u32;
            self.tries.iter_mut().for_each(|trie| trie.renumber(last, slot, &self.store));
            self.slots.insert(moved, slot);
        }
        self.store.swap_remove(slot);
        true
    }

    /// All sketches that differ from `symbols` in at most `radius` places, nearest first.
    ///
    /// Any radius gives the exact answer. The search is a [`scan`](Self::scan) where that is
    /// expected to be faster, and turns into one once the tries would cost more, as they do when a
    /// large share of the sketches resembles the query.
    pub fn search(&self, symbols: &[u8], radius: usize) -> Result<Vec<Match>, Error> {
        let (query, radius) = (self.packing.pack(symbols)?, radius.min(self.tuning.length()));
        Ok(self.matches(match self.affordable_candidates(&query, radius) {
            Some(candidates) => self.store.verify(&candidates, &query, radius as u32),
            None => self.store.scan(&query, radius as u32),
        }))
    }

    /// [`search`](Self::search) for the low bits of a signature's values.
    ///
    /// Unequal values can share their low bits, so the matches include every signature within
    /// `radius` on whole values, and maybe more.
    pub fn search_signature(
        &self,
        signature: &Signature,
        radius: usize,
    ) -> Result<Vec<Match>, Error> {
        self.search(&self.symbols(signature)?, radius)
    }

    /// The answer of [`search`](Self::search), from a vectorised pass over all sketches.
    pub fn scan(&self, symbols: &[u8], radius: usize) -> Result<Vec<Match>, Error> {
        let radius = radius.min(self.tuning.length()) as u32;
        Ok(self.matches(self.store.scan(&self.packing.pack(symbols)?, radius)))
    }

    fn symbols(&self, signature: &Signature) -> Result<Vec<u8>, Error> {
        match self.scheme {
            Some(scheme) if scheme != signature.scheme() => Err(Error::Incomparable),
            _ => Ok(self.packing.low_bits(signature.values())),
        }
    }

    fn affordable_candidates(&self, query: &[u64], radius: usize) -> Option<Vec<u32>> {
        if !self.tuning.beats_scan_at(self.len(), radius) {
            return None;
        }
        self.candidates(query, radius, self.len() as f64 * self.tuning.prices().scanned)
    }

    /// The slots that pass some block's filter, with repeats; `None` if they exceed the budget.
    fn candidates(&self, query: &[u64], radius: usize, budget: f64) -> Option<Vec<u32>> {
        let mut search = Search {
            packing: &self.packing,
            query,
            prices: self.tuning.prices(),
            budget,
            candidates: Vec::with_capacity(128),
            queue: Vec::with_capacity(256),
        };
        for (block, trie) in self.tries.iter().enumerate() {
            if let Some(radius) = self.tuning.block_radius(block, radius) {
                trie.search(&mut search, radius as u32)?;
            }
        }
        Some(search.candidates)
    }

    fn matches(&self, hits: Vec<Hit>) -> Vec<Match> {
        let named = |(distance, slot): Hit| Match {
            distance: distance as usize,
            id: self.ids[slot as usize],
        };
        let mut matches: Vec<Match> = hits.into_iter().map(named).collect();
        matches.sort_unstable();
        matches.dedup();
        matches
    }
}
