//! How a vertex's lower neighbours fall into pieces, for every possible set of them.
//!
//! A set is a mask: bit 2k stands for the lattice's forward step k, and bit 2k + 1 for its negative.

use std::sync::OnceLock;

use mergehash_field::Lattice;

/// The bits of a mask that stand for neighbours.
pub(super) const NEIGHBORS: u16 = (1 << 14) - 1;
/// The table's entry for a vertex with no lower neighbour.
const MINIMUM: u16 = 1 << 15;

/// By mask: zero for one piece, [`MINIMUM`] for none, and else one neighbour's bit for each piece.
pub(super) type PieceTable = [u16; NEIGHBORS as usize + 1];

/// The step that each bit of a mask stands for.
pub(super) fn steps(lattice: &Lattice) -> Vec<[isize; 3]> {
    lattice.forward_steps().iter().flat_map(|&step| [step, step.map(|d| -d)]).collect()
}

pub(super) fn piece_table(lattice: &Lattice) -> &'static PieceTable {
    static TABLES: [OnceLock<PieceTable>; 3] = [const { OnceLock::new() }; 3];
    let dimensions = lattice.sizes().iter().filter(|&&size| size > 1).count();
    TABLES[dimensions.saturating_sub(1)].get_or_init(|| {
        let steps = steps(lattice);
        let touch = |a: [isize; 3], b: [isize; 3]| steps.contains(&[0, 1, 2].map(|c| a[c] - b[c]));
        let touching = |&a| (0..steps.len()).map(|b| u16::from(touch(a, steps[b])) << b).sum();
        let touching: Vec<u16> = steps.iter().map(touching).collect();
        let mut table = [0; _];
        table[0] = MINIMUM;
        for mask in 1..1 << steps.len() {
            let leaders = piece_leaders(mask, &touching);
            table[usize::from(mask)] = if leaders.is_power_of_two() { 0 } else { leaders };
        }
        table
    })
}

/// Where there are six neighbours or fewer: a bit for each mask, set unless it is one piece.
pub(super) fn planar_table(lattice: &Lattice) -> Option<[u32; 2]> {
    let pieces = piece_table(lattice);
    let bits = |first: usize| (0..32).map(|bit| u32::from(pieces[first + bit] != 0) << bit).sum();
    (lattice.forward_steps().len() <= 3).then(|| [bits(0), bits(32)])
}

fn piece_leaders(mut unvisited: u16, touching: &[u16]) -> u16 {
    let mut leaders = 0;
    while unvisited != 0 {
        let mut frontier: u16 = 1 << unvisited.trailing_zeros();
        leaders |= frontier;
        while frontier != 0 {
            let bit = frontier.trailing_zeros();
            unvisited &= !(1 << bit);
            frontier = (frontier | touching[bit as usize]) & unvisited;
        }
    }
    leaders
}
