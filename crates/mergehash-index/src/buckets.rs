use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::groups::Group;

const ALONE: u32 = u32::MAX;

/// A short hash of some values. It only steers the search: equality is decided on the values.
pub(crate) type Tag = u32;

pub(crate) fn tag(values: &[u32]) -> Tag {
    let step = |state: u64, word: u64| spread(state.rotate_left(29) ^ word);
    let (pairs, rest) = values.as_chunks::<2>();
    let words = pairs.iter().map(|&[low, high]| u64::from(low) | u64::from(high) << 32);
    let state = words.chain(rest.iter().map(|&value| value.into())).fold(0, step);
    (spread(state ^ state >> 32) >> 32) as Tag
}

/// Carries every bit into the high bits, which the hash tables also use.
pub(crate) fn spread(word: impl Into<u64>) -> u64 {
    word.into().wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// The hash buckets of one band. Most hold a single group, and those need no list.
///
/// Callers pass `agrees`, which says whether a stored group has the values in question on this band.
#[derive(Debug, Clone, Default)]
pub(crate) struct Buckets {
    /// Any one group of each bucket.
    table: HashTable<(Tag, Group)>,
    /// For each group, its bucket's place in `lists`, or `ALONE`.
    list_of: Vec<u32>,
    lists: Vec<Vec<Group>>,
    free_lists: Vec<u32>,
}

impl Buckets {
    pub(crate) fn with_capacity(groups: usize) -> Self {
        let (table, list_of) = (HashTable::with_capacity(groups), vec![ALONE; groups]);
        Self { table, list_of, ..Self::default() }
    }

    pub(crate) fn insert(&mut self, tag: Tag, group: Group, agrees: impl Fn(Group) -> bool) {
        if self.list_of.len() <= group as usize {
            self.list_of.resize(group as usize + 1, ALONE);
        }
        let is_bucket = |entry: &(Tag, Group)| entry.0 == tag && agrees(entry.1);
        let resident = match self.table.entry(spread(tag), is_bucket, |entry| spread(entry.0)) {
            Entry::Occupied(entry) => entry.get().1,
            Entry::Vacant(entry) => {
                entry.insert((tag, group));
                return;
            }
        };
        let mut list = self.list_of[resident as usize];
        if list == ALONE {
            list = self.free_lists.pop().unwrap_or_else(|| {
                self.lists.push(Vec::new());
                self.lists.len() as u32 - 1
            });
            self.lists[list as usize].push(resident);
            self.list_of[resident as usize] = list;
        }
        self.lists[list as usize].push(group);
        self.list_of[group as usize] = list;
    }

    pub(crate) fn remove(&mut self, tag: Tag, group: Group) {
        let named = self.table.find_entry(spread(tag), |entry| entry.1 == group);
        let list = std::mem::replace(&mut self.list_of[group as usize], ALONE);
        if list == ALONE {
            if let Ok(entry) = named {
                entry.remove();
            }
            return;
        }
        let others = &mut self.lists[list as usize];
        if let Some(place) = others.iter().position(|&other| other == group) {
            others.swap_remove(place);
        }
        if let Ok(entry) = named {
            entry.into_mut().1 = others[0];
        }
        if let [last] = others[..] {
            *others = Vec::new();
            self.list_of[last as usize] = ALONE;
            self.free_lists.push(list);
        }
    }

    /// The groups in the bucket of some values.
    pub(crate) fn find(&self, tag: Tag, agrees: impl Fn(Group) -> bool) -> &[Group] {
        match self.table.find(spread(tag), |entry| entry.0 == tag && agrees(entry.1)) {
            None => &[],
            Some((_, group)) => self.shared_by(*group).unwrap_or(std::slice::from_ref(group)),
        }
    }

    /// The groups in a stored group's bucket, unless it is alone there.
    pub(crate) fn shared_by(&self, group: Group) -> Option<&[Group]> {
        let list = self.list_of[group as usize];
        (list != ALONE).then(|| &self.lists[list as usize][..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_tags_do_not_merge_buckets() {
        let mut buckets = Buckets::default();
        (0..5).for_each(|group| buckets.insert(7, group, |other| other % 2 == group % 2));
        buckets.remove(7, 1);
        assert_eq!(buckets.find(7, |other| other % 2 == 0), [0, 2, 4]);
        assert_eq!(buckets.find(7, |other| other % 2 == 1), [3]);
    }

    #[test]
    fn tags_of_single_bits_are_as_distinct_as_random_ones() {
        let patterns = (0..1_u32 << 16).map(|bits| (0..16).map(|at| bits >> at & 1).collect());
        let tags: std::collections::HashSet<_> = patterns.map(|bits: Vec<_>| tag(&bits)).collect();
        // Random tags would have half a coincidence on average.
        assert!(tags.len() > (1 << 16) - 6, "{}", tags.len());
    }
}
