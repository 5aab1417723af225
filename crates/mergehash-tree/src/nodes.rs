use std::cmp::Reverse;

use crate::{Error, MergeTree};

/// A node of a merge tree seen as a binary tree. See [`MergeTree::nodes`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// The field's value here.
    pub value: f64,
    /// The branch that is born at this leaf, or dies at this saddle or root.
    pub branch: u32,
    /// The node above. The root has none.
    pub parent: Option<u32>,
    children: [u32; 2],
    child_count: u8,
}

impl Node {
    /// None for a leaf and one for the root. A saddle has two: the side that lives on, then the
    /// side that dies.
    pub fn children(&self) -> &[u32] {
        &self.children[..usize::from(self.child_count)]
    }
}

impl MergeTree {
    /// The tree as 2L nodes, children before parents: the L leaves in the order of their branches,
    /// the L − 1 saddles in the order of the sweep, and the root. Branches that die at one vertex
    /// join one after another, the least persistent first.
    pub fn nodes(&self) -> Vec<Node> {
        let leaves = self.branches.len() as u32;
        let mut nodes = Vec::with_capacity(2 * self.branches.len());
        nodes.extend(self.branches.iter().zip(0..).map(|(branch, index)| Node {
            value: branch.birth,
            branch: index,
            parent: None,
            children: [0; 2],
            child_count: 0,
        }));

        let mut by_death: Vec<u32> = (0..leaves).collect();
        by_death
            .sort_unstable_by_key(|&b| (self.death_key(&self.branches[b as usize]), Reverse(b)));
        let mut tops: Vec<u32> = (0..leaves).collect();
        for (index, node) in by_death.into_iter().zip(leaves..) {
            let (branch, dying) = (&self.branches[index as usize], tops[index as usize]);
            let (children, child_count) = match branch.parent {
                Some(parent) => ([std::mem::replace(&mut tops[parent as usize], node), dying], 2),
                None => ([dying; 2], 1),
            };
            children.iter().for_each(|&child| nodes[child as usize].parent = Some(node));
            nodes.push(Node {
                value: branch.death,
                branch: index,
                parent: None,
                children,
                child_count,
            });
        }
        nodes
    }

    /// The value at the lowest common ancestor of every two leaves, as L rows of L. The diagonal
    /// holds the leaves' own values.
    pub fn meeting_values(&self) -> Result<Vec<f64>, Error> {
        let (count, mut values) = (self.branches.len(), Vec::new());
        let cells = count.saturating_mul(count);
        values.try_reserve_exact(cells).map_err(|_| Error::TooManyLeaves(count))?;
        values.resize(cells, 0.0);
        for (leaf, branch) in self.branches.iter().enumerate() {
            let parent = branch.parent.unwrap_or(0) as usize;
            // An earlier branch is no descendant, so the way to it leads through the parent.
            for earlier in 0..leaf {
                let onward = values[parent * count + earlier];
                let is_higher = self.features.height(onward) > self.features.height(branch.death);
                let meeting = if is_higher { onward } else { branch.death };
                values[leaf * count + earlier] = meeting;
                values[earlier * count + leaf] = meeting;
            }
            values[leaf * count + leaf] = branch.birth;
        }
        Ok(values)
    }
}
