//! The edit distance's fast form.
//!
//! Instead of costs it tabulates *savings*: how much less an edit costs than deleting one side and
//! inserting the other. Deletions then drop out of the recurrence, which leaves sums and maxima.
//! A row, one node of the first tree against every node of the second, is needed only by its parent's.

use multiversion::multiversion;

use crate::cost::larger;
use crate::{Cost, EditTree};

/// The most that can be saved between two subtrees, and between the forests below their roots.
#[derive(Debug, Clone, Copy, Default)]
struct Cell {
    tree: f64,
    forest: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Savings {
    /// By join of the first tree: its row, from when it is made until its parent's is.
    rows: Vec<Vec<Cell>>,
    spare: Vec<Vec<Cell>>,
    /// By branch of the second tree: what matching it with the current branch saves.
    gains: Vec<f64>,
}

impl Savings {
    pub fn between(&mut self, a: &EditTree, b: &EditTree, cost: Cost) -> f64 {
        match cost {
            Cost::Linf => best_saving::<false>(self, a, b),
            Cost::Ttk => best_saving::<true>(self, a, b),
        }
    }

    /// A row with a last cell of zeros, for the root's absent child. Its other cells are stale.
    fn take_spare(&mut self, nodes: usize) -> Vec<Cell> {
        let mut row = self.spare.pop().unwrap_or_default();
        row.resize(nodes + 1, Cell::default());
        row[nodes] = Cell::default();
        row
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn best_saving<const TTK: bool>(savings: &mut Savings, a: &EditTree, b: &EditTree) -> f64 {
    let cost = if TTK { Cost::Ttk } else { Cost::Linf };
    let (leaves, nodes) = (a.leaf_count(), 2 * b.leaf_count());
    savings.rows.resize_with(savings.rows.len().max(leaves), Vec::new);
    savings.gains.resize(b.leaf_count(), 0.0);
    let mut gains_for = usize::MAX;
    let mut set_gains = |gains: &mut [f64], branch: usize| {
        if std::mem::replace(&mut gains_for, branch) != branch {
            fill_gains(gains, a.births[branch], a.deaths[branch], b, cost);
        }
    };

    for (index, join) in a.joins.iter().enumerate() {
        let mut below = [Vec::new(), Vec::new()];
        for (row, child) in below.iter_mut().zip(join.children.map(|child| child as usize)) {
            if (leaves..2 * leaves).contains(&child) {
                *row = std::mem::take(&mut savings.rows[child - leaves]);
                continue;
            }
            *row = savings.take_spare(nodes);
            if child < leaves {
                set_gains(&mut savings.gains, child);
                fill_leaf_row(row, &savings.gains, b);
            } else {
                row.fill(Cell::default());
            }
        }
        let mut row = savings.take_spare(nodes);
        set_gains(&mut savings.gains, join.branch as usize);
        fill_join_row(&mut row, [&below[0], &below[1]], &savings.gains, b);
        savings.rows[index] = row;
        savings.spare.extend(below);
    }
    let roots = std::mem::take(&mut savings.rows[leaves - 1]);
    let saving = roots[nodes - 1].tree;
    savings.spare.push(roots);
    saving
}

#[inline(always)]
pub(crate) fn fill_gains(gains: &mut [f64], birth: f64, death: f64, b: &EditTree, cost: Cost) {
    let own = cost.delete((death - birth).abs());
    for ((gain, other_birth), other_death) in gains.iter_mut().zip(&b.births).zip(&b.deaths) {
        let replace = own + cost.delete((other_death - other_birth).abs());
        *gain = larger(replace - cost.relabel(birth - other_birth, death - other_death), 0.0);
    }
}

/// A leaf takes the best leaf of a subtree: a saddle offers nothing that its own leaf does not.
#[inline(always)]
fn fill_leaf_row(row: &mut [Cell], gains: &[f64], b: &EditTree) {
    for (cell, &tree) in row.iter_mut().zip(gains) {
        *cell = Cell { tree, forest: 0.0 };
    }
    for (join, node) in b.joins.iter().zip(gains.len()..) {
        let [left, right] = join.children.map(|child| row[child as usize].tree);
        row[node] = Cell { tree: larger(left, right), forest: 0.0 };
    }
}

#[inline(always)]
fn fill_join_row(row: &mut [Cell], [first, second]: [&[Cell]; 2], gains: &[f64], b: &EditTree) {
    let (first, second) = (&first[..row.len()], &second[..row.len()]);
    let best = |x: Cell, y: Cell| Cell {
        tree: larger(x.tree, y.tree),
        forest: larger(x.forest, y.forest),
    };
    for ((cell, &x), &y) in row.iter_mut().zip(first).zip(second) {
        *cell = best(x, y);
    }
    for (join, node) in b.joins.iter().zip(gains.len()..) {
        let [left, right] = join.children.map(|child| child as usize);
        let straight = first[left].tree + second[right].tree;
        let crossed = first[right].tree + second[left].tree;
        let inherited = best(best(row[node], row[right]), row[left]);
        let forest = larger(larger(straight, crossed), inherited.forest);
        row[node] =
            Cell { tree: larger(forest + gains[join.branch as usize], inherited.tree), forest };
    }
}
