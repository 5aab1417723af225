use std::hint::{black_box, select_unpredictable};
use std::mem;
use std::ops::Range;

use crate::cost::Prices;
use crate::nodes::{EMPTY, Nodes, ROOT};
use crate::packing::{Packing, byte};
use crate::store::Store;

/// Slots, lists and nodes are numbered below this, which leaves two bits of a link for its kind.
pub(crate) const LIMIT: usize = 1 << 30;
/// More words than one insertion or removal can add.
const HEADROOM: usize = 1 << 10;

const SINGLE: u32 = 0;
const LIST: u32 = 1;
const INNER: u32 = 2;

/// What a cell holds. Most leaves have one slot, which needs no memory of its own.
#[derive(Clone, Copy, PartialEq)]
enum Link {
    Single(u32),
    List(usize),
    Inner(usize),
    Empty,
}

impl Link {
    fn decode(link: u32) -> Self {
        match link & 3 {
            SINGLE => Self::Single(link >> 2),
            LIST => Self::List(link as usize >> 2),
            INNER => Self::Inner(link as usize >> 2),
            _ => Self::Empty,
        }
    }

    fn encode(self) -> u32 {
        match self {
            Self::Single(slot) => slot << 2 | SINGLE,
            Self::List(list) => (list as u32) << 2 | LIST,
            Self::Inner(start) => (start as u32) << 2 | INNER,
            Self::Empty => EMPTY,
        }
    }
}

/// The filter trie of one block of bytes. It is only as deep as pays: a leaf holds all slots with
/// its prefix, and splits when they become too many.
#[derive(Debug, Clone)]
pub(crate) struct Trie {
    bytes: Range<usize>,
    /// The most slots that a leaf keeps without splitting, by depth.
    capacities: Vec<usize>,
    nodes: Nodes,
    /// The leaves of two or more slots.
    lists: Vec<Vec<u32>>,
    free_lists: Vec<usize>,
}

/// The state of one query, across all blocks.
pub(crate) struct Search<'a> {
    pub packing: &'a Packing,
    pub query: &'a [u64],
    pub prices: Prices,
    /// What may still be spent, verification of the candidates included.
    pub budget: f64,
    pub candidates: Vec<u32>,
    /// Links that were reached, each with the mismatches that are left to spend below it.
    pub queue: Vec<(u32, u32)>,
}

impl Trie {
    pub fn new(bytes: Range<usize>, capacities: Vec<usize>) -> Self {
        Self { bytes, capacities, nodes: Nodes::new(), lists: Vec::new(), free_lists: Vec::new() }
    }

    pub fn is_full(&self) -> bool {
        self.nodes.word_count() > LIMIT - HEADROOM
    }

    /// Adds a slot whose sketch is in the store.
    pub fn insert(&mut self, slot: u32, store: &Store) {
        let (mut cell, mut depth) = (ROOT, 0);
        let slots = loop {
            match self.link(cell) {
                Link::Empty => break vec![slot],
                Link::Single(other) => break vec![other, slot],
                Link::List(list) => {
                    self.lists[list].push(slot);
                    break self.take_list(list);
                }
                Link::Inner(start) => {
                    let (node, label) = (self.nodes.node(start), self.label(store, slot, depth));
                    let Some(child) = self.nodes.find(node, label) else {
                        let node = self.nodes.add(node, label, Link::Single(slot).encode());
                        return self.set_link(cell, Link::Inner(node.start));
                    };
                    (cell, depth) = (child, depth + 1);
                }
            }
        };
        let link = if self.capacities.get(depth).is_some_and(|&most| slots.len() > most) {
            self.split(slots, depth, store)
        } else {
            self.leaf(slots)
        };
        self.set_link(cell, link);
    }

    /// Removes a slot whose sketch is still in the store.
    pub fn remove(&mut self, slot: u32, store: &Store) {
        let mut path = self.path(slot, store);
        let mut cell = path.pop().unwrap_or(ROOT);
        let mut link = match self.link(cell) {
            Link::List(list) => {
                let mut slots = self.take_list(list);
                slots.retain(|&other| other != slot);
                self.leaf(slots)
            }
            _ => Link::Empty,
        };
        self.set_link(cell, link);
        // A node that leads to one slot becomes that slot's leaf, so none is ever left childless.
        while let (Link::Empty | Link::Single(_), Some(above)) = (link, path.pop()) {
            let Link::Inner(start) = self.link(above) else { break };
            let mut node = self.nodes.node(start);
            if link == Link::Empty {
                node = self.nodes.remove(node, self.label(store, slot, path.len()), cell);
            }
            link = Link::Inner(node.start);
            if node.len == 1
                && let only @ Link::Single(_) = Link::decode(self.nodes.edges(node)[0].1)
            {
                self.nodes.dissolve(node);
                link = only;
            }
            cell = above;
            self.set_link(cell, link);
        }
    }

    /// Notes that the sketch in `slot` is about to move to `new`.
    pub fn renumber(&mut self, slot: u32, new: u32, store: &Store) {
        let cell = self.path(slot, store).pop().unwrap_or(ROOT);
        if let Link::List(list) = self.link(cell) {
            if let Some(entry) = self.lists[list].iter_mut().rfind(|entry| **entry == slot) {
                *entry = new;
            }
        } else {
            self.set_link(cell, Link::Single(new));
        }
    }

    /// Gathers every slot within `radius` of the query on this block, and maybe more. Gives `None`
    /// once the budget is spent.
    pub fn search(&self, search: &mut Search, radius: u32) -> Option<()> {
        let Search { packing, query, prices, budget, candidates, queue } = search;
        queue.clear();
        queue.push((self.nodes.link(ROOT), radius));
        let (mut position, mut level) = (self.bytes.start, 0..1);
        while !level.is_empty() {
            self.preload(&queue[level.clone()]);
            for index in level.clone() {
                let (link, left) = queue[index];
                match Link::decode(link) {
                    Link::Empty => {}
                    Link::Single(slot) => {
                        *budget -= prices.candidate;
                        candidates.push(slot);
                    }
                    Link::List(list) => {
                        *budget -= prices.node + prices.candidate * self.lists[list].len() as f64;
                        if *budget >= 0.0 {
                            candidates.extend_from_slice(&self.lists[list]);
                        }
                    }
                    Link::Inner(start) => {
                        let edges = self.expand(start, byte(query, position), left, packing, queue);
                        *budget -= prices.node + prices.edge * edges as f64;
                    }
                }
                if *budget < 0.0 {
                    return None;
                }
            }
            (position, level) = (position + 1, level.end..queue.len());
        }
        Some(())
    }

    /// Reads the head of every node of a level without a branch, so that their cache misses overlap.
    /// This is why the search goes breadth first.
    fn preload(&self, level: &[(u32, u32)]) {
        for &(link, _) in level {
            black_box(self.nodes.link(select_unpredictable(
                link & 3 == INNER,
                link as usize >> 2,
                ROOT,
            )));
        }
    }

    /// Queues the children within `left` mismatches of `wanted`. Returns how many labels it tried.
    fn expand(
        &self,
        start: usize,
        wanted: u8,
        left: u32,
        packing: &Packing,
        queue: &mut Vec<(u32, u32)>,
    ) -> usize {
        let node = self.nodes.node(start);
        if node.is_list() {
            for (label, link) in self.nodes.list(node) {
                if let Some(left) = left.checked_sub(packing.distance(label, wanted)) {
                    queue.push((link, left));
                }
            }
            return node.len;
        }
        let changes = packing.changes_within(left);
        for &change in changes {
            if let Some(cell) = self.nodes.find(node, wanted ^ change) {
                queue.push((self.nodes.link(cell), left - packing.distance(change, 0)));
            }
        }
        changes.len()
    }

    /// The cells from the root to the leaf of a stored slot.
    fn path(&self, slot: u32, store: &Store) -> Vec<usize> {
        let mut path = Vec::with_capacity(8);
        let mut next = Some(ROOT);
        while let Some(cell) = next {
            next = match self.link(cell) {
                Link::Inner(start) => {
                    self.nodes.find(self.nodes.node(start), self.label(store, slot, path.len()))
                }
                _ => None,
            };
            path.push(cell);
        }
        path
    }

    /// Makes a node over one leaf per label. Those leaves split only on a later insertion.
    fn split(&mut self, mut slots: Vec<u32>, depth: usize, store: &Store) -> Link {
        let position = self.bytes.start + depth;
        let label = |&slot: &u32| byte(store.sketch(slot), position);
        slots.sort_by_key(label);
        let groups = slots.chunk_by(|a, b| label(a) == label(b));
        let edges: Vec<_> =
            groups.map(|group| (label(&group[0]), self.leaf(group.to_vec()).encode())).collect();
        Link::Inner(self.nodes.create(&edges).start)
    }

    fn leaf(&mut self, slots: Vec<u32>) -> Link {
        if let [slot] = slots[..] {
            return Link::Single(slot);
        }
        let list = self.free_lists.pop().unwrap_or_else(|| {
            self.lists.push(Vec::new());
            self.lists.len() - 1
        });
        self.lists[list] = slots;
        Link::List(list)
    }

    fn take_list(&mut self, list: usize) -> Vec<u32> {
        self.free_lists.push(list);
        mem::take(&mut self.lists[list])
    }

    fn label(&self, store: &Store, slot: u32, depth: usize) -> u8 {
        byte(store.sketch(slot), self.bytes.start + depth)
    }

    fn link(&self, cell: usize) -> Link {
        Link::decode(self.nodes.link(cell))
    }

    fn set_link(&mut self, cell: usize, link: Link) {
        self.nodes.set_link(cell, link.encode());
    }

    /// Checks that each slot hangs under its own prefix and that nothing is kept in vain. Returns
    /// the slots, sorted.
    #[cfg(test)]
    pub fn checked_slots(&self, store: &Store) -> Vec<u32> {
        let (mut found, mut lists) = (Vec::new(), 0);
        let mut pending = vec![(self.link(ROOT), Vec::new())];
        while let Some((link, prefix)) = pending.pop() {
            let first = found.len();
            match link {
                Link::Empty => assert!(prefix.is_empty()),
                Link::Single(slot) => found.push(slot),
                Link::List(list) => {
                    assert!(self.lists[list].len() >= 2);
                    found.extend(&self.lists[list]);
                    lists += 1;
                }
                Link::Inner(start) => {
                    let edges = self.nodes.edges(self.nodes.node(start));
                    assert!(prefix.len() < self.bytes.len());
                    assert!(
                        edges.len() > 1 || !matches!(Link::decode(edges[0].1), Link::Single(_))
                    );
                    for (label, child) in edges {
                        pending.push((Link::decode(child), [&prefix[..], &[label]].concat()));
                    }
                }
            }
            for &slot in &found[first..] {
                assert!((0..prefix.len()).all(|d| self.label(store, slot, d) == prefix[d]));
            }
        }
        assert_eq!(lists + self.free_lists.len(), self.lists.len());
        found.sort_unstable();
        found
    }
}
