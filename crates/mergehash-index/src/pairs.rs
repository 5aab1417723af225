use mergehash_minhash::count_matches_u32;

use crate::BandedIndex;

/// Two stored items that collide.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// The lower item number.
    pub a: usize,
    /// The higher item number.
    pub b: usize,
    /// The share of positions at which their signatures agree.
    pub similarity: f64,
}

impl BandedIndex {
    /// Every colliding pair once, ordered by `a` and then `b`.
    ///
    /// There can be n(n − 1)/2 of them. They are found one item at a time, so stopping early saves
    /// the rest of the work, and [`count_pairs`](Self::count_pairs) tells beforehand.
    pub fn pairs(&self) -> impl Iterator<Item = Pair> + '_ {
        (0..self.groups.item_bound()).flat_map(|a| self.pairs_from(a))
    }

    /// The number of colliding pairs, or `None` as soon as it is known to exceed `limit`. No
    /// signatures are compared, and identical items are counted at once.
    pub fn count_pairs(&self, limit: u64) -> Option<u64> {
        // Each pair is met from both ends.
        let mut twice = 0;
        for group in (0..self.groups.item_bound()).filter_map(|item| self.groups.led_by(item)) {
            let colliding = self.colliding_with_group(group);
            let reached: usize = colliding.iter().map(|&other| self.groups.size(other)).sum();
            twice += self.groups.size(group) as u64 * (reached as u64 - 1);
            if twice / 2 > limit {
                return None;
            }
        }
        Some(twice / 2)
    }

    fn pairs_from(&self, a: usize) -> Vec<Pair> {
        let Some(group) = self.groups.group_of(a) else { return Vec::new() };
        let values = self.groups.values(group);
        let mut pairs = Vec::new();
        for other in self.colliding_with_group(group) {
            let mut later = self.groups.items(other, a + 1).peekable();
            if later.peek().is_some() {
                let matches = count_matches_u32(values, self.groups.values(other));
                let similarity = matches as f64 / values.len() as f64;
                pairs.extend(later.map(|b| Pair { a, b, similarity }));
            }
        }
        pairs.sort_unstable_by_key(|pair| pair.b);
        pairs
    }
}
