use mergehash_tree::MergeTree;

use crate::Error;

/// A merge tree with labels on its leaves. A leaf may hold several labels, or none.
#[derive(Debug, Clone, PartialEq)]
pub struct LabeledTree {
    tree: MergeTree,
    labels: Vec<(u32, u32)>,
}

impl LabeledTree {
    /// Puts labels on leaves, given as (label, leaf). A leaf is known by its branch's index.
    pub fn new(
        tree: MergeTree,
        labels: impl IntoIterator<Item = (u32, u32)>,
    ) -> Result<Self, Error> {
        let mut labels: Vec<_> = labels.into_iter().collect();
        labels.sort_unstable();
        if let Some(&(label, leaf)) = labels.iter().find(|l| l.1 as usize >= tree.leaf_count()) {
            return Err(Error::NoSuchLeaf { label, leaf });
        }
        if let Some(twice) = labels.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::RepeatedLabel(twice[0].0));
        }
        Ok(Self { tree, labels })
    }

    /// Numbers the leaves from 0 in the order in which their branches die, as a pivot's are.
    pub fn pivot(tree: MergeTree) -> Self {
        let labels = (0..).zip(leaves_by_death(&tree)).collect();
        Self { tree, labels }
    }

    /// The tree.
    pub fn tree(&self) -> &MergeTree {
        &self.tree
    }

    /// Each (label, leaf), by ascending label.
    pub fn labels(&self) -> &[(u32, u32)] {
        &self.labels
    }

    /// Each leaf's labels, ascending.
    pub fn labels_by_leaf(&self) -> Vec<Vec<u32>> {
        let mut by_leaf = vec![Vec::new(); self.tree.leaf_count()];
        self.labels.iter().for_each(|&(label, leaf)| by_leaf[leaf as usize].push(label));
        by_leaf
    }

    /// Where a label's extremum lies, if the tree has that label.
    pub fn position(&self, label: u32) -> Option<[f64; 3]> {
        let found = self.labels.binary_search_by_key(&label, |entry| entry.0).ok()?;
        Some(self.tree.branches()[self.labels[found].1 as usize].position)
    }
}

/// Labels that share a leaf tie in the next assignment, and the order of leaves decides such ties.
/// This order reproduces the published results.
pub(crate) fn leaves_by_death(tree: &MergeTree) -> Vec<u32> {
    tree.nodes()[tree.leaf_count()..].iter().map(|node| node.branch).collect()
}

#[cfg(test)]
mod tests {
    use mergehash_tree::{Branch, Features};

    use super::*;

    #[test]
    fn supplied_labels_are_checked() {
        let tree = MergeTree::from_branches(Features::Minima, vec![Branch::new(0.0, 1.0, None)]);
        let label =
            |labels: &[(u32, u32)]| LabeledTree::new(tree.clone().unwrap(), labels.to_vec());
        assert_eq!(label(&[(7, 0), (3, 0)]).unwrap().labels_by_leaf(), [[3, 7]]);
        assert_eq!(label(&[(7, 1)]), Err(Error::NoSuchLeaf { label: 7, leaf: 1 }));
        assert_eq!(label(&[(7, 0), (7, 0)]), Err(Error::RepeatedLabel(7)));
    }
}
