//! Lower bounds on the total cost of an edit, which ignore how branches nest.

use crate::{Cost, EditTree};

/// Changing a branch's length costs at least as much as deleting the difference, and lengths are
/// best matched in order. Takes linear time.
pub(crate) fn by_lengths(a: &EditTree, b: &EditTree, cost: Cost) -> f64 {
    let length =
        |tree: &EditTree, rank| if rank < tree.leaf_count() { tree.persistence(rank) } else { 0.0 };
    let ranks = 0..a.leaf_count().max(b.leaf_count());
    ranks.map(|rank| 2.0 * cost.delete((length(a, rank) - length(b, rank)).abs())).sum()
}
