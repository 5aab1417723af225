use std::collections::BTreeSet;

use mergehash_minhash::Signature;
use rayon::prelude::*;

use crate::table::{Table, Tag, prefetch};

/// The number of a distinct signature. Numbers of groups that have emptied are used again.
pub(crate) type Group = u32;

const REMOVED: Group = Group::MAX;
pub(crate) const MAX_ITEMS: usize = REMOVED as usize;

/// The stored items, grouped by signature, so that any number of identical items are stored, put
/// into buckets and scored as one.
#[derive(Debug, Clone)]
pub(crate) struct Groups {
    hashes: usize,
    /// A row of `hashes` values for each group.
    values: Vec<u32>,
    members: Vec<Members>,
    table: Table,
    free: Vec<Group>,
    /// For each item number ever given out, its group or `REMOVED`.
    group_of: Vec<Group>,
    len: usize,
}

/// A group's items. The least is kept apart, so a group of one allocates nothing.
#[derive(Debug, Clone)]
struct Members {
    first: u32,
    others: BTreeSet<u32>,
}

impl Members {
    fn only(item: u32) -> Self {
        Self { first: item, others: BTreeSet::new() }
    }
}

impl Groups {
    /// Groups signatures of `hashes` values each, given the tag of each whole signature.
    pub(crate) fn new(hashes: usize, signatures: &[Signature], tags: &[Tag]) -> Self {
        let mut table = Table::with_capacity(signatures.len());
        let mut members: Vec<Members> = Vec::new();
        let mut group_of = Vec::with_capacity(signatures.len());
        for (item, (signature, &tag)) in signatures.iter().zip(tags).enumerate() {
            if item.is_multiple_of(Table::BATCH) {
                prefetch(tags[item..].iter().take(Table::BATCH).map(|&tag| (&table, tag)));
            }
            let is_same = |group| signatures[members[group as usize].first as usize] == *signature;
            let new = members.len() as Group;
            let group = table.find_or_insert(tag, new, is_same).unwrap_or(new);
            match members.get_mut(group as usize) {
                Some(members) => _ = members.others.insert(item as u32),
                None => members.push(Members::only(item as u32)),
            }
            group_of.push(group);
        }
        let mut values = vec![0; members.len() * hashes];
        values.par_chunks_mut(hashes).zip(&members).for_each(|(row, members)| {
            row.copy_from_slice(signatures[members.first as usize].values());
        });
        Self { hashes, values, members, table, free: Vec::new(), group_of, len: signatures.len() }
    }

    /// Adds the next item, and returns its group if that is new.
    pub(crate) fn insert(&mut self, values: &[u32], tag: Tag) -> Option<Group> {
        let item = self.group_of.len() as u32;
        self.len += 1;
        if let Some(group) = self.table.find(tag, |group| self.values(group) == values) {
            self.members[group as usize].others.insert(item);
            self.group_of.push(group);
            return None;
        }
        let group = if let Some(group) = self.free.pop() {
            self.values[group as usize * self.hashes..][..self.hashes].copy_from_slice(values);
            self.members[group as usize] = Members::only(item);
            group
        } else {
            self.values.extend_from_slice(values);
            self.members.push(Members::only(item));
            self.members.len() as Group - 1
        };
        self.table.find_or_insert(tag, group, |_| false);
        self.group_of.push(group);
        Some(group)
    }

    /// Removes a stored item, and says whether that empties its group.
    pub(crate) fn remove(&mut self, item: usize, tag: Tag) -> bool {
        let group = std::mem::replace(&mut self.group_of[item], REMOVED);
        self.len -= 1;
        let members = &mut self.members[group as usize];
        if members.others.remove(&(item as u32)) {
            return false;
        }
        if let Some(next) = members.others.pop_first() {
            members.first = next;
            return false;
        }
        self.table.remove(tag, group);
        self.free.push(group);
        true
    }

    /// The number of stored items.
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// One more than the highest item number ever given out.
    pub(crate) fn item_bound(&self) -> usize {
        self.group_of.len()
    }

    /// One more than the highest group number.
    pub(crate) fn group_bound(&self) -> usize {
        self.members.len()
    }

    pub(crate) fn group_of(&self, item: usize) -> Option<Group> {
        self.group_of.get(item).copied().filter(|&group| group != REMOVED)
    }

    /// The group of an item that is its group's first. Each group has one such item.
    pub(crate) fn led_by(&self, item: usize) -> Option<Group> {
        self.group_of(item).filter(|&group| self.first(group) == item)
    }

    pub(crate) fn values(&self, group: Group) -> &[u32] {
        &self.values[group as usize * self.hashes..][..self.hashes]
    }

    pub(crate) fn first(&self, group: Group) -> usize {
        self.members[group as usize].first as usize
    }

    pub(crate) fn size(&self, group: Group) -> usize {
        1 + self.members[group as usize].others.len()
    }

    /// A group's items from the number `start` on, ascending.
    pub(crate) fn items(&self, group: Group, start: usize) -> impl Iterator<Item = usize> + '_ {
        let Members { first, others } = &self.members[group as usize];
        let first = Some(first).filter(|&&first| first as usize >= start);
        first.into_iter().chain(others.range(start as u32..)).map(|&item| item as usize)
    }
}
