//! A compressed trie over one band of every cluster's hash values.
//!
//! It branches on single bits (a PATRICIA trie), so a node has two children and a fixed size
//! whatever the alphabet. A cluster's key is its band followed by its slot number, which keeps keys
//! distinct: equal bands part at a depth of the full height.

use std::collections::VecDeque;

/// Set in a link to a leaf, whose other bits are a slot. Any other link is an index of a fork.
pub(super) const LEAF: u32 = 1 << 31;
const NONE: u32 = u32::MAX;
pub(super) const MAX_SLOTS: usize = LEAF as usize - 1;

#[derive(Clone, Copy)]
pub(super) struct Key<'a> {
    pub band: &'a [u32],
    pub slot: u32,
}

impl Key<'_> {
    fn value(self, position: usize) -> u32 {
        self.band.get(position).copied().unwrap_or(self.slot)
    }

    /// Bits count from the top of the first value, which is the order in which keys sort.
    fn bit(self, bit: u32) -> usize {
        (self.value(bit as usize / 32) >> (31 - bit % 32)) as usize & 1
    }

    /// Lies past the last bit for equal keys.
    fn first_difference(self, other: Self) -> u32 {
        let position = self.band.iter().zip(other.band).take_while(|(a, b)| a == b).count();
        position as u32 * 32 + (self.value(position) ^ other.value(position)).leading_zeros()
    }
}

#[derive(Clone, Copy)]
struct Fork {
    /// The first bit in which the two sides differ; `NONE` in a fork that is not in use.
    bit: u32,
    parent: u32,
    children: [u32; 2],
}

impl Fork {
    /// The number of hash values that everything below shares.
    fn depth(self) -> usize {
        self.bit as usize / 32
    }
}

pub(super) struct Trie {
    forks: Vec<Fork>,
    leaf_parents: Vec<u32>,
    root: u32,
    /// The paper's splitmap: the forks at each depth, up to the deepest that has any. Entries are
    /// not removed with their forks, but skipped when they come up.
    by_depth: Vec<VecDeque<u32>>,
}

impl Trie {
    /// Builds the trie of at least one slot, from `bands` of `height` values laid end to end.
    ///
    /// Forks are stored in key order, which keeps those that a merge touches close in memory.
    pub fn new(bands: &[u32], height: usize) -> Self {
        let key = |slot: u32| Key { band: &bands[slot as usize * height..][..height], slot };
        let sorted = sort_keys(bands.len() / height, key);
        let mut trie = Self {
            forks: Vec::with_capacity(sorted.len() - 1),
            leaf_parents: vec![NONE; sorted.len()],
            root: LEAF | sorted[0].slot,
            by_depth: Vec::new(),
        };
        for (fork, pair) in (0..).zip(sorted.windows(2)) {
            trie.forks.push(Fork { bit: NONE, parent: NONE, children: [NONE; 2] });
            trie.attach(fork, pair[1].slot, pair[0].slot, pair[1].mark, 1);
        }
        trie
    }

    /// The most hash values that any two clusters share from the start; `None` for one cluster.
    pub fn deepest(&mut self) -> Option<usize> {
        loop {
            let depth = self.by_depth.len().checked_sub(1)?;
            let queue = &mut self.by_depth[depth];
            while let Some(&fork) = queue.front() {
                if self.forks[fork as usize].depth() == depth {
                    return Some(depth);
                }
                queue.pop_front();
            }
            self.by_depth.pop();
        }
    }

    /// The slots of two clusters that share the most hash values from the start.
    pub fn deepest_pair(&mut self) -> Option<[u32; 2]> {
        let depth = self.deepest()?;
        let mut children = self.forks[self.by_depth[depth][0] as usize].children;
        while let Some(&fork) = children.iter().find(|&&child| child & LEAF == 0) {
            children = self.forks[fork as usize].children;
        }
        Some(children.map(|leaf| leaf & !LEAF))
    }

    /// Replaces the leaves of `kept` and `gone` by one for `new`, which has the slot of `kept`.
    ///
    /// The new key follows one of the old ones past the point where they part. That one's leaf is
    /// reused, and moves only from where the new key leaves it, which is often not at all.
    pub fn join<'a>(&mut self, kept: Key, gone: Key, new: Key, key_of: impl Fn(u32) -> Key<'a>) {
        let [from_kept, from_gone] =
            [kept, Key { slot: new.slot, ..gone }].map(|old| old.first_difference(new));
        if from_kept >= from_gone {
            self.remove(gone.slot);
            self.relocate(new, from_kept, key_of);
        } else {
            self.remove(kept.slot);
            self.replace_child(self.parent(LEAF | gone.slot), LEAF | gone.slot, LEAF | new.slot);
            self.relocate(new, from_gone.min(new.band.len() as u32 * 32), key_of);
        }
    }

    /// Removes a slot, which must not be the last. Returns the fork that this sets free.
    fn remove(&mut self, slot: u32) -> u32 {
        let fork = self.leaf_parents[slot as usize];
        let Fork { parent, children, .. } = self.forks[fork as usize];
        self.replace_child(parent, fork, children[usize::from(children[0] == LEAF | slot)]);
        self.forks[fork as usize].bit = NONE;
        fork
    }

    /// Moves the leaf of `key`, whose place is right for the bits before `changed`.
    fn relocate<'a>(&mut self, key: Key, changed: u32, key_of: impl Fn(u32) -> Key<'a>) {
        let leaf = LEAF | key.slot;
        let top = self.highest_from(leaf, changed);
        if top == leaf {
            return;
        }
        let anchor = self.parent(top);
        let fork = self.remove(key.slot);
        let mut link = if anchor == NONE { self.root } else { anchor };
        while link & LEAF == 0 {
            let Fork { bit, children, .. } = self.forks[link as usize];
            link = children[key.bit(bit)];
        }
        let closest = link & !LEAF;
        let bit = key.first_difference(key_of(closest));
        self.attach(fork, key.slot, closest, bit, key.bit(bit));
    }

    /// The links that the removal of a slot touches.
    pub fn surroundings(&self, slot: u32) -> [u32; 3] {
        let Fork { parent, children, .. } = self.forks[self.leaf_parents[slot as usize] as usize];
        [if parent == NONE { self.root } else { parent }, children[0], children[1]]
    }

    /// Hangs `slot` on one `side` of the free `fork`. No key shares more leading bits with it than
    /// that of `closest`, from which it first differs at `bit`.
    fn attach(&mut self, fork: u32, slot: u32, closest: u32, bit: u32, side: usize) {
        let sibling = self.highest_from(LEAF | closest, bit);
        self.replace_child(self.parent(sibling), sibling, fork);
        self.set_parent(sibling, fork);
        self.set_parent(LEAF | slot, fork);
        let node = &mut self.forks[fork as usize];
        node.bit = bit;
        node.children = [sibling; 2];
        node.children[side] = LEAF | slot;
        let depth = node.depth();
        if self.by_depth.len() <= depth {
            self.by_depth.resize_with(depth + 1, VecDeque::new);
        }
        self.by_depth[depth].push_back(fork);
    }

    /// The highest link, from `link` upwards, below which all keys agree before `bit`.
    fn highest_from(&self, mut link: u32, bit: u32) -> u32 {
        loop {
            match self.parent(link) {
                parent if parent != NONE && self.forks[parent as usize].bit >= bit => link = parent,
                _ => return link,
            }
        }
    }

    pub fn parent(&self, link: u32) -> u32 {
        if link & LEAF == 0 {
            self.forks[link as usize].parent
        } else {
            self.leaf_parents[(link & !LEAF) as usize]
        }
    }

    fn set_parent(&mut self, link: u32, parent: u32) {
        if link & LEAF == 0 {
            self.forks[link as usize].parent = parent;
        } else {
            self.leaf_parents[(link & !LEAF) as usize] = parent;
        }
    }

    fn replace_child(&mut self, parent: u32, old: u32, new: u32) {
        self.set_parent(new, parent);
        if parent == NONE {
            self.root = new;
        } else {
            let children = &mut self.forks[parent as usize].children;
            children[usize::from(children[1] == old)] = new;
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// While sorting, the value at the position in hand. Afterwards, the first bit in which the key
    /// differs from the one before.
    mark: u32,
    slot: u32,
}

/// Sorts one position at a time, so that keys are read once per shared value and not per comparison.
fn sort_keys<'a>(slots: usize, key: impl Fn(u32) -> Key<'a>) -> Vec<Entry> {
    let mut entries: Vec<_> = (0..slots as u32).map(|slot| Entry { mark: 0, slot }).collect();
    let mut pending = vec![(0..slots, 0)];
    while let Some((range, position)) = pending.pop() {
        let mut start = range.start;
        let run = &mut entries[range];
        let mut mark = run[0].mark;
        run.iter_mut().for_each(|entry| entry.mark = key(entry.slot).value(position));
        run.sort_unstable();
        let mut previous = None;
        for equal in run.chunk_by_mut(|a, b| a.mark == b.mark) {
            if let Some(previous) = previous.replace(equal[0].mark) {
                mark = position as u32 * 32 + (previous ^ equal[0].mark).leading_zeros();
            }
            equal[0].mark = mark;
            if equal.len() > 1 {
                pending.push((start..start + equal.len(), position + 1));
            }
            start += equal.len();
        }
    }
    entries
}
