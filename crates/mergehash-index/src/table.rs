//! A hash table of groups, by linear probing.
//!
//! A large index spends its time waiting for memory. Here a search touches one cache line, and
//! [`prefetch`] lets many searches wait at once, which general-purpose tables do not offer.

use crate::groups::Group;

/// A short hash of some values. It only steers the search: equality is decided on the values.
pub(crate) type Tag = u32;

/// A tag in the high half, and one more than its group in the low half.
type Slot = u64;

const EMPTY: Slot = 0;

pub(crate) fn tag(values: &[u32]) -> Tag {
    let spread = |word: u64| word.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let step = |state: u64, word: u64| spread(state.rotate_left(29) ^ word);
    let (pairs, rest) = values.as_chunks::<2>();
    let words = pairs.iter().map(|&[low, high]| u64::from(low) | u64::from(high) << 32);
    let state = words.chain(rest.iter().map(|&value| value.into())).fold(0, step);
    (spread(state ^ state >> 32) >> 32) as Tag
}

/// Brings the slots of several coming searches into the cache, side by side.
pub(crate) fn prefetch<'a>(searches: impl Iterator<Item = (&'a Table, Tag)>) {
    std::hint::black_box(searches.fold(0, |sum, (table, tag)| sum ^ table.slots[table.home(tag)]));
}

/// Groups filed under tags. At least a quarter of the slots are always empty.
#[derive(Debug, Clone)]
pub(crate) struct Table {
    slots: Vec<Slot>,
    len: usize,
}

impl Table {
    /// How many searches are worth prefetching together.
    pub(crate) const BATCH: usize = 64;

    pub(crate) fn with_capacity(groups: usize) -> Self {
        // Writing the zeros maps each page once; reading them first would map it twice.
        let mut slots = Vec::new();
        slots.resize(groups + groups / 2 + 4, std::hint::black_box(EMPTY));
        Self { slots, len: 0 }
    }

    /// The group under this tag that `is_it` accepts.
    pub(crate) fn find(&self, tag: Tag, is_it: impl Fn(Group) -> bool) -> Option<Group> {
        self.search(tag, is_it).ok().map(|place| group_in(self.slots[place]))
    }

    /// As [`find`](Self::find), but files `group` if there is none.
    pub(crate) fn find_or_insert(
        &mut self,
        tag: Tag,
        group: Group,
        is_it: impl Fn(Group) -> bool,
    ) -> Option<Group> {
        match self.search(tag, is_it) {
            Ok(place) => return Some(group_in(self.slots[place])),
            Err(place) => self.slots[place] = slot(tag, group),
        }
        self.len += 1;
        if self.len > self.slots.len() / 4 * 3 {
            self.grow();
        }
        None
    }

    fn grow(&mut self) {
        let old = std::mem::replace(&mut self.slots, Self::with_capacity(2 * self.len).slots);
        for slot in old.into_iter().filter(|&slot| slot != EMPTY) {
            let (Ok(place) | Err(place)) = self.search(tag_in(slot), |_| false);
            self.slots[place] = slot;
        }
    }

    /// Puts `heir` in the place of `group`, if that is filed.
    pub(crate) fn replace(&mut self, tag: Tag, group: Group, heir: Group) {
        if let Ok(place) = self.search(tag, |other| other == group) {
            self.slots[place] = slot(tag, heir);
        }
    }

    pub(crate) fn remove(&mut self, tag: Tag, group: Group) {
        let Ok(mut hole) = self.search(tag, |other| other == group) else { return };
        self.len -= 1;
        // Entries whose search passes the hole move back into it.
        let mut place = self.next(hole);
        while self.slots[place] != EMPTY {
            let steps_from = |start| (place + self.slots.len() - start) % self.slots.len();
            if steps_from(self.home(tag_in(self.slots[place]))) >= steps_from(hole) {
                self.slots[hole] = self.slots[place];
                hole = place;
            }
            place = self.next(place);
        }
        self.slots[hole] = EMPTY;
    }

    /// The place of the accepted group, or else of the empty slot that ended the search.
    fn search(&self, tag: Tag, is_it: impl Fn(Group) -> bool) -> Result<usize, usize> {
        let mut place = self.home(tag);
        loop {
            match self.slots[place] {
                EMPTY => return Err(place),
                slot if tag_in(slot) == tag && is_it(group_in(slot)) => return Ok(place),
                _ => place = self.next(place),
            }
        }
    }

    fn home(&self, tag: Tag) -> usize {
        ((u128::from(tag) * self.slots.len() as u128) >> Tag::BITS) as usize
    }

    fn next(&self, place: usize) -> usize {
        if place + 1 == self.slots.len() { 0 } else { place + 1 }
    }
}

fn slot(tag: Tag, group: Group) -> Slot {
    Slot::from(tag) << 32 | Slot::from(group + 1)
}

fn tag_in(slot: Slot) -> Tag {
    (slot >> 32) as Tag
}

fn group_in(slot: Slot) -> Group {
    slot as Group - 1
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), ..ProptestConfig::default() })]

        #[test]
        fn a_table_is_a_set_even_when_tags_collide_and_wrap(edits in vec((0..24_u32, any::<bool>()), 0..150)) {
            let tag = |group: Group| [0, 1 << 30, 7 << 29, Tag::MAX][group as usize % 4];
            let (mut table, mut set) = (Table::with_capacity(0), HashSet::new());
            for (group, insert) in edits {
                if insert {
                    let found = table.find_or_insert(tag(group), group, |other| other == group);
                    prop_assert_eq!(found.is_none(), set.insert(group));
                } else {
                    table.remove(tag(group), group);
                    set.remove(&group);
                }
                prop_assert_eq!(table.len, set.len());
                for group in 0..24 {
                    prop_assert_eq!(table.find(tag(group), |other| other == group), set.get(&group).copied());
                }
            }
        }
    }

    #[test]
    fn tags_of_single_bits_are_as_distinct_as_random_ones() {
        let patterns = (0..1_u32 << 16).map(|bits| (0..16).map(|at| bits >> at & 1).collect());
        let tags: HashSet<_> = patterns.map(|bits: Vec<_>| tag(&bits)).collect();
        // Random tags would have half a coincidence on average.
        assert!(tags.len() > (1 << 16) - 6, "{}", tags.len());
    }
}
