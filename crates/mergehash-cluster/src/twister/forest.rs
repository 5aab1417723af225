use std::borrow::Cow;
use std::mem;

use rayon::prelude::*;

use super::trie::{Key, Trie};
use crate::distance::mismatch_rate;
use crate::random::Random;

const MAX_BUILDERS: usize = 4;

#[derive(Default)]
pub(super) struct Cluster<'a> {
    /// Its number in the dendrogram.
    pub id: usize,
    pub size: usize,
    /// At each position, the value of one of its items, each as likely as any other.
    pub values: Cow<'a, [u32]>,
}

/// The clusters that are left, each in the slot of one of its first parts, and their tries.
pub(super) struct Forest<'a> {
    clusters: Vec<Cluster<'a>>,
    tries: Vec<Trie>,
    height: usize,
    random: Random,
}

impl<'a> Forest<'a> {
    /// Needs at least one cluster.
    pub fn new(clusters: Vec<Cluster<'a>>, tries: usize, height: usize, seed: u64) -> Self {
        let build = |bands: &mut Vec<u32>, trie: usize| {
            bands.clear();
            bands.reserve_exact(clusters.len() * height);
            for cluster in &clusters {
                bands.extend_from_slice(&cluster.values[trie * height..][..height]);
            }
            Trie::new(bands, height)
        };
        // Each builder copies its band of every cluster, so their number bounds the extra memory.
        let tries = (0..tries).into_par_iter().with_min_len(tries.div_ceil(MAX_BUILDERS));
        let tries = tries.map_init(Vec::new, build).collect();
        Self { clusters, tries, height, random: Random::new(seed) }
    }

    /// The slots of two clusters that share the longest prefix in any trie.
    pub fn deepest_pair(&mut self) -> Option<[u32; 2]> {
        let depths = self.tries.iter_mut().filter_map(|trie| Some((trie.deepest()?, trie)));
        depths.max_by_key(|(depth, _)| *depth)?.1.deepest_pair()
    }

    /// Joins two slots into cluster `id`. Returns their old ids and estimated average distance.
    pub fn merge(&mut self, [a, b]: [u32; 2], id: usize) -> ([usize; 2], f64) {
        // Most values come from the larger cluster, so its leaves have the least way to move.
        let size = |slot: u32| self.clusters[slot as usize].size;
        let (slot, freed) = if size(a) >= size(b) { (a, b) } else { (b, a) };
        let [kept, gone] = [slot, freed].map(|slot| mem::take(&mut self.clusters[slot as usize]));
        let size = kept.size + gone.size;
        let mut draw = |(&kept_value, &gone_value)| {
            if self.random.below(size) < gone.size { gone_value } else { kept_value }
        };
        let values: Vec<u32> = kept.values.iter().zip(gone.values.iter()).map(&mut draw).collect();

        // The removals are independent, so in a loop of their own their cache misses overlap.
        for trie in &mut self.tries {
            trie.remove(freed);
        }
        for (index, trie) in self.tries.iter_mut().enumerate() {
            let band = index * self.height..(index + 1) * self.height;
            let [old, new] = [&*kept.values, &values].map(|v| Key { band: &v[band.clone()], slot });
            let clusters = &self.clusters;
            trie.rekey(old, new, |slot| Key {
                band: &clusters[slot as usize].values[band.clone()],
                slot,
            });
        }
        self.clusters[slot as usize] = Cluster { id, size, values: values.into() };
        ([kept.id, gone.id], mismatch_rate(&kept.values, &gone.values))
    }
}
