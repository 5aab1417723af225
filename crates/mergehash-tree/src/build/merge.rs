//! Union-find on the minima alone.

use rayon::prelude::*;

use super::basins::{Basins, Bridge, Terrain};
use crate::Features;
use crate::order::{Scalar, sort_in_two_steps};
use crate::pairing::{Pairing, find_root};

/// Ends a branch wherever a bridge joins two components. Returns the union-find's links, in which
/// each component's root is its oldest minimum.
pub(super) fn cross_bridges<T: Scalar>(
    slabs: Vec<Vec<Bridge<T::Key>>>,
    pairing: &mut Pairing<'_, T>,
    parallel: bool,
) -> Vec<u32> {
    let mut bridges = Vec::with_capacity(slabs.iter().map(Vec::len).sum());
    slabs.into_iter().for_each(|slab| bridges.extend(slab));
    if parallel {
        bridges.par_sort_unstable_by_key(|bridge| bridge.key);
    } else {
        sort_in_two_steps(&mut bridges, |bridge| Features::coarse(bridge.key), |bridge| bridge.key);
    }

    let mut links: Vec<u32> = (0..pairing.minima.len() as u32).collect();
    let births: Vec<T::Key> = links.iter().map(|&minimum| pairing.birth_key(minimum)).collect();
    let mut ended = Vec::new();
    for saddle in bridges.chunk_by(|a, b| a.key == b.key) {
        for bridge in saddle {
            let [a, b] = bridge.ends.map(|end| find_root(&mut links, end));
            if a != b {
                let is_a_older = births[a as usize] < births[b as usize];
                let (older, younger) = std::hint::select_unpredictable(is_a_older, (a, b), (b, a));
                links[younger as usize] = older;
                ended.push(younger);
            }
        }
        // Where three components meet, the parent is known only when all are joined.
        for younger in ended.drain(..) {
            let survivor = find_root(&mut links, younger);
            pairing.end(younger, pairing.features.vertex(saddle[0].key), survivor);
        }
    }
    links
}

/// Each connected part's oldest minimum and last vertex. `top` is the last vertex of all.
pub(super) fn parts<T: Scalar>(
    links: &mut [u32],
    basins: &Basins<'_, impl Terrain>,
    pairing: &Pairing<'_, T>,
    top: u32,
) -> Vec<(u32, u32)> {
    let roots: Vec<u32> = (0..links.len() as u32).filter(|&m| links[m as usize] == m).collect();
    if let [only] = roots[..] {
        return vec![(only, top)];
    }
    let (mut last_vertices, mut path) = (pairing.minima.to_vec(), Vec::new());
    for peak in basins.terrain.possible_peaks() {
        let root = find_root(links, basins.minimum_below(peak, &mut path));
        let last = &mut last_vertices[root as usize];
        if pairing.key(peak as u32) > pairing.key(*last) {
            *last = peak as u32;
        }
    }
    roots.into_iter().map(|root| (root, last_vertices[root as usize])).collect()
}
