//! Inner nodes that adapt to their number of children, after the adaptive radix tree.
//!
//! All nodes of a trie lie in one array of words. Each has a header (capacity and length), then its
//! labels, then one *cell* per child, which holds a link:
//!
//! | Capacity | Labels |
//! |---|---|
//! | 2 to 32 | a list, one byte per child |
//! | 64, 128 | 256 bytes: for each label, its cell's position plus one, or zero |
//! | 256 | none: the label is the position |

/// The link in a cell that has no child.
pub(crate) const EMPTY: u32 = u32::MAX;
/// The cell that holds the root's link.
pub(crate) const ROOT: usize = 0;
const LARGEST_LIST: usize = 32;

#[derive(Debug, Clone)]
pub(crate) struct Nodes {
    words: Vec<u32>,
    /// Nodes to reuse, by the logarithm of their capacity.
    free: [Vec<usize>; 9],
}

/// A node's place in the array, with its header.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub start: usize,
    pub len: usize,
    capacity: usize,
}

impl Node {
    /// Whether reading all labels is cheaper than probing for some.
    pub fn is_list(self) -> bool {
        self.capacity <= LARGEST_LIST
    }

    fn cell(self, position: usize) -> usize {
        let label_words = match self.capacity {
            ..=LARGEST_LIST => self.capacity.div_ceil(4),
            256 => 0,
            _ => 64,
        };
        self.start + 1 + label_words + position
    }
}

impl Nodes {
    pub fn new() -> Self {
        Self { words: vec![EMPTY], free: Default::default() }
    }

    pub fn word_count(&self) -> usize {
        self.words.len()
    }

    pub fn link(&self, cell: usize) -> u32 {
        self.words[cell]
    }

    pub fn set_link(&mut self, cell: usize, link: u32) {
        self.words[cell] = link;
    }

    pub fn node(&self, start: usize) -> Node {
        let header = self.words[start] as usize;
        Node { start, len: header & 0xffff, capacity: header >> 16 }
    }

    /// The cell of the child under `label`.
    #[inline]
    pub fn find(&self, node: Node, label: u8) -> Option<usize> {
        let position = match node.capacity {
            ..=LARGEST_LIST => (0..node.len).find(|&index| self.byte(node, index) == label)?,
            256 => label.into(),
            _ => usize::from(self.byte(node, label.into())).checked_sub(1)?,
        };
        Some(node.cell(position)).filter(|&cell| self.words[cell] != EMPTY)
    }

    /// The labels and links of a node that [is a list](Node::is_list).
    pub fn list(&self, node: Node) -> impl Iterator<Item = (u8, u32)> {
        let links = self.words[node.cell(0)..][..node.len].iter().enumerate();
        links.map(move |(index, &link)| (self.byte(node, index), link))
    }

    pub fn edges(&self, node: Node) -> Vec<(u8, u32)> {
        if node.is_list() {
            return self.list(node).collect();
        }
        (0..=255).filter_map(|label| Some((label, self.link(self.find(node, label)?)))).collect()
    }

    /// The smallest node that holds `edges`, whose labels must differ.
    pub fn create(&mut self, edges: &[(u8, u32)]) -> Node {
        let capacity = edges.len().next_power_of_two().max(2);
        let start = self.free[capacity.ilog2() as usize].pop().unwrap_or(self.words.len());
        let node = Node { start, len: 0, capacity };
        self.words.resize(self.words.len().max(node.cell(capacity)), 0);
        self.words[start..node.cell(0)].fill(0);
        self.words[node.cell(0)..node.cell(capacity)].fill(EMPTY);
        let node = self.set_len(node, 0);
        edges.iter().fold(node, |node, &(label, link)| self.add(node, label, link))
    }

    /// Gives a node up for reuse, and returns its edges.
    pub fn dissolve(&mut self, node: Node) -> Vec<(u8, u32)> {
        self.free[node.capacity.ilog2() as usize].push(node.start);
        self.edges(node)
    }

    /// Adds a child under a new label. The node moves if it has to grow.
    pub fn add(&mut self, node: Node, label: u8, link: u32) -> Node {
        if node.len == node.capacity {
            let mut edges = self.dissolve(node);
            edges.push((label, link));
            return self.create(&edges);
        }
        let position = match node.capacity {
            ..=LARGEST_LIST => {
                self.set_byte(node, node.len, label);
                node.len
            }
            256 => label.into(),
            _ => {
                let cells = &self.words[node.cell(0)..node.cell(node.capacity)];
                let position = cells.iter().take_while(|&&link| link != EMPTY).count();
                self.set_byte(node, label.into(), position as u8 + 1);
                position
            }
        };
        self.words[node.cell(position)] = link;
        self.set_len(node, node.len + 1)
    }

    /// Removes the child that has `label` and `cell`. The node moves if it shrinks, which it does at
    /// a quarter full, so that adding and removing one child never resizes it each time.
    pub fn remove(&mut self, node: Node, label: u8, cell: usize) -> Node {
        let len = node.len - 1;
        match node.capacity {
            ..=LARGEST_LIST => {
                self.set_byte(node, cell - node.cell(0), self.byte(node, len));
                self.words[cell] = self.words[node.cell(len)];
            }
            256 => self.words[cell] = EMPTY,
            _ => {
                self.set_byte(node, label.into(), 0);
                self.words[cell] = EMPTY;
            }
        }
        let node = self.set_len(node, len);
        if len > node.capacity / 4 {
            return node;
        }
        let edges = self.dissolve(node);
        self.create(&edges)
    }

    fn set_len(&mut self, node: Node, len: usize) -> Node {
        self.words[node.start] = (node.capacity << 16 | len) as u32;
        Node { len, ..node }
    }

    fn byte(&self, node: Node, index: usize) -> u8 {
        (self.words[node.start + 1 + index / 4] >> (index % 4 * 8)) as u8
    }

    fn set_byte(&mut self, node: Node, index: usize, byte: u8) {
        let change = u32::from(self.byte(node, index) ^ byte) << (index % 4 * 8);
        self.words[node.start + 1 + index / 4] ^= change;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::prelude::*;

    use super::*;
    use crate::testing::config;

    proptest! {
        #![proptest_config(config(12))]

        #[test]
        fn a_node_is_a_map_at_every_capacity(
            labels in Just((0..=255).collect::<Vec<u8>>()).prop_shuffle(),
            toggles in prop::collection::vec(any::<u8>(), 0..200),
        ) {
            let mut nodes = Nodes::new();
            let mut node = nodes.create(&[]);
            let mut model = BTreeMap::new();
            // Each label is added or removed: fill and empty, churn, then do it all again.
            let steps = labels.iter().copied().chain(0..=255).chain(toggles).chain(labels.clone());
            for (link, label) in (0..).zip(steps) {
                node = match nodes.find(node, label) {
                    Some(cell) => {
                        prop_assert_eq!(model.remove(&label), Some(nodes.link(cell)));
                        nodes.remove(node, label, cell)
                    }
                    None => {
                        prop_assert_eq!(model.insert(label, link), None);
                        nodes.add(node, label, link)
                    }
                };
                let mut edges = nodes.edges(nodes.node(node.start));
                edges.sort_unstable();
                prop_assert!(model.iter().map(|(&label, &link)| (label, link)).eq(edges));
                prop_assert!(node.len == model.len() && node.capacity <= (4 * node.len).max(2));
            }
        }
    }
}
