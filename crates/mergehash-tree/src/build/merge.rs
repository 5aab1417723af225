//! Union-find on the minima alone.

use std::hint::select_unpredictable;

use rayon::prelude::*;

use super::basins::Basins;
use super::terrain::{Bridge, Terrain};
use crate::order::{Scalar, Sweep};
use crate::pairing::{Death, find_root};
use crate::sorting::sort_by_rank;

/// The components of the minima, as bridges join them.
#[derive(Debug, Default)]
pub(super) struct Components {
    /// Each component's root is its oldest minimum.
    links: Vec<u32>,
    /// Each minimum's height.
    births: Vec<f64>,
    spare: Vec<Bridge>,
}

impl Components {
    /// Ends a branch wherever a bridge joins two components.
    pub fn cross<T: Scalar>(
        &mut self,
        bridges: &mut [Bridge],
        sweep: Sweep<'_, T>,
        minima: &[u32],
        deaths: &mut Vec<Death>,
        parallel: bool,
    ) {
        let key = |bridge: &Bridge| sweep.key(bridge.saddle);
        if parallel {
            let order =
                |a: &Bridge, b: &Bridge| a.rank.cmp(&b.rank).then_with(|| key(a).cmp(&key(b)));
            bridges.par_sort_unstable_by(order);
        } else {
            sort_by_rank(bridges, &mut self.spare, |bridge| bridge.rank, key);
        }

        self.links.clear();
        self.links.extend(0..minima.len() as u32);
        self.births.clear();
        self.births.extend(minima.iter().map(|&at| sweep.features.height(sweep.value(at))));
        deaths.resize(minima.len(), Death::default());
        let (links, births, mut count) = (&mut self.links[..], &self.births[..], 0);
        // A bridge within one component changes nothing here, which is cheaper than testing for it.
        for bridge in bridges {
            let (a, b) = (find_root(links, bridge.ends[0]), find_root(links, bridge.ends[1]));
            // Minima are numbered in the order of their vertices, which breaks ties.
            let (first, second) = sweep.features.tie_order(a, b);
            let is_reversed = births[second as usize] < births[first as usize];
            let (older, younger) =
                select_unpredictable(is_reversed, (second, first), (first, second));
            links[younger as usize] = older;
            deaths[count] = Death { minimum: younger, vertex: bridge.saddle, parent: older };
            count += usize::from(a != b);
        }
        deaths.truncate(count);
        // Where three components meet, the parent is the one that survives the last join.
        for later in (1..count).rev() {
            if deaths[later - 1].vertex == deaths[later].vertex {
                deaths[later - 1].parent = deaths[later].parent;
            }
        }
    }

    /// Each connected part's oldest minimum and last vertex. `top` is the last vertex of all.
    pub fn parts<T: Scalar>(
        &mut self,
        basins: &Basins<'_, impl Terrain>,
        sweep: Sweep<'_, T>,
        minima: &[u32],
        top: u32,
    ) -> Vec<(u32, u32)> {
        let links = &mut self.links;
        let roots: Vec<u32> = (0..links.len() as u32).filter(|&m| links[m as usize] == m).collect();
        if let [only] = roots[..] {
            return vec![(only, top)];
        }
        let (mut last_vertices, mut path) = (minima.to_vec(), Vec::new());
        for peak in basins.terrain.possible_peaks() {
            let root = find_root(links, basins.minimum_below(peak, &mut path));
            let last = &mut last_vertices[root as usize];
            if sweep.key(peak as u32) > sweep.key(*last) {
                *last = peak as u32;
            }
        }
        roots.into_iter().map(|root| (root, last_vertices[root as usize])).collect()
    }
}
