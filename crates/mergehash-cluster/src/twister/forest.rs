use std::borrow::Cow;
use std::hint::black_box;
use std::mem;

use rayon::prelude::*;

use super::trie::{Key, LEAF, Trie};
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
    pub fn merge(&mut self, [slot, freed]: [u32; 2], id: usize) -> ([usize; 2], f64) {
        let [kept, gone] = [slot, freed].map(|slot| mem::take(&mut self.clusters[slot as usize]));
        let size = kept.size + gone.size;
        let mut draw = |(&kept_value, &gone_value)| {
            if self.random.below(size) < gone.size { gone_value } else { kept_value }
        };
        let values: Vec<u32> = kept.values.iter().zip(gone.values.iter()).map(&mut draw).collect();

        self.preload([slot, freed]);
        for (index, trie) in self.tries.iter_mut().enumerate() {
            let band = index * self.height..(index + 1) * self.height;
            let [kept, gone, new] = [(&*kept.values, slot), (&gone.values, freed), (&values, slot)]
                .map(|(values, slot)| Key { band: &values[band.clone()], slot });
            let clusters = &self.clusters;
            trie.join(kept, gone, new, |slot| Key {
                band: &clusters[slot as usize].values[band.clone()],
                slot,
            });
        }
        self.clusters[slot as usize] = Cluster { id, size, values: values.into() };
        ([kept.id, gone.id], mismatch_rate(&kept.values, &gone.values))
    }

    /// Reads the nodes around two leaves, a step at a time across all tries. The cache misses of a
    /// step overlap, where the updates would wait for each in turn.
    fn preload(&self, slots: [u32; 2]) {
        let leaves = || self.tries.iter().flat_map(|trie| slots.map(|slot| (trie, slot)));
        leaves().for_each(|(trie, slot)| _ = black_box(trie.parent(LEAF | slot)));
        leaves().for_each(|(trie, slot)| _ = black_box(trie.surroundings(slot)));
        leaves().for_each(|(trie, slot)| {
            black_box(trie.surroundings(slot).map(|link| trie.parent(link)));
        });
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::config;

    fn rows() -> impl Strategy<Value = Vec<Vec<u32>>> {
        let alphabets = prop::collection::vec(prop_oneof![0..4_u32, any::<u32>()], 1..5);
        alphabets.prop_flat_map(|alphabet| {
            prop::collection::vec(prop::collection::vec(prop::sample::select(alphabet), 24), 1..32)
        })
    }

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn each_pair_is_as_deep_as_a_search_of_all_pairs_finds(
            rows in rows(), tries in 1..4_usize, height in 1..9_usize, seed: u64,
        ) {
            let clusters = rows.iter().enumerate();
            let clusters = clusters.map(|(id, row)| Cluster { id, size: 1, values: row.into() });
            let mut forest = Forest::new(clusters.collect(), tries, height, seed);
            for id in rows.len()..2 * rows.len() - 1 {
                let pair = forest.deepest_pair().unwrap();
                let depth = |a: &Cluster, b: &Cluster| {
                    let bands = a.values.chunks(height).zip(b.values.chunks(height)).take(tries);
                    bands.map(|(a, b)| a.iter().zip(b).take_while(|(a, b)| a == b).count()).max()
                };
                let live: Vec<_> = forest.clusters.iter().filter(|c| c.size > 0).collect();
                let pairs = live.iter().enumerate().flat_map(|(i, a)| live[..i].iter().map(move |b| (a, b)));
                let [a, b] = pair.map(|slot| &forest.clusters[slot as usize]);
                prop_assert!(a.id != b.id && a.size > 0 && b.size > 0);
                prop_assert_eq!(depth(a, b), pairs.filter_map(|(a, b)| depth(a, b)).max());
                forest.merge(pair, id);
            }
            prop_assert_eq!(forest.deepest_pair(), None);
        }
    }
}
