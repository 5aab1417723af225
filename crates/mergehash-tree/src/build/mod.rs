//! The sort-free construction.
//!
//! Components meet only at vertices whose lower neighbours fall into several pieces. Any downhill
//! path from a piece ends at a minimum of the same component, so each such vertex becomes a few
//! *bridges* between minima, and the tree follows from the sorted bridges alone.

mod basins;
mod extremes;
mod grid;
mod link;
mod lower_masks;
mod merge;
mod mesh;

use std::sync::atomic::AtomicU32;

use mergehash_field::{Domain, Field, Values};
use rayon::prelude::*;

use self::basins::{Basins, Terrain};
use self::grid::GridTerrain;
use self::mesh::MeshTerrain;
use crate::error::check_persistence;
use crate::order::Scalar;
use crate::pairing::Pairing;
use crate::{Error, Features, MergeTree};

/// Fields with more vertices use several threads, and buffers that are freed afterwards.
const LARGE_FIELD: usize = 1 << 20;
/// Vertices per task.
const SLAB: usize = 1 << 16;

/// Builds merge trees, reusing its buffers from one field to the next.
#[derive(Debug, Default)]
pub struct TreeBuilder {
    masks: Vec<u16>,
    basins: Vec<AtomicU32>,
}

impl TreeBuilder {
    /// The field's tree, less the branches no longer than `persistence`.
    pub fn build(
        &mut self,
        field: &Field<'_>,
        features: Features,
        persistence: f64,
    ) -> Result<MergeTree, Error> {
        check_persistence(persistence)?;
        let tree = match field.values() {
            Values::F32(values) => self.build_from(values, field.domain(), features, persistence),
            Values::F64(values) => self.build_from(values, field.domain(), features, persistence),
        };
        if field.values().len() > LARGE_FIELD {
            *self = Self::default();
        }
        tree.ok_or(Error::AllMissing)
    }

    fn build_from<T: Scalar>(
        &mut self,
        values: &[T],
        domain: &Domain,
        features: Features,
        persistence: f64,
    ) -> Option<MergeTree> {
        let parallel = values.len() > LARGE_FIELD;
        let [lowest, highest] = extremes::find(values, parallel)?;
        if !values[lowest].is_present() || !values[highest].is_present() {
            // The kernels rely on a missing value failing every comparison, as only NaN does.
            let as_nan = |&value: &T| if value.is_present() { value } else { T::NAN };
            let values: Vec<T> = values.iter().map(as_nan).collect();
            return self.build_from(&values, domain, features, persistence);
        }
        let top = if features == Features::Minima { highest } else { lowest } as u32;

        self.basins.clear();
        if parallel {
            // A page that is read before it is first written is copied, which stalls every thread.
            self.basins.par_extend((0..values.len()).into_par_iter().map(|_| AtomicU32::new(0)));
        } else {
            self.basins.resize_with(values.len(), AtomicU32::default);
        }
        let pairing = Pairing { values, features, persistence, minima: &[], pairs: Vec::new() };
        match domain {
            Domain::Grid(grid) => {
                if self.masks.len() != values.len() {
                    self.masks = vec![0; values.len()];
                }
                let terrain = GridTerrain::survey(
                    values,
                    grid.lattice(),
                    features,
                    &mut self.masks,
                    parallel,
                );
                grow(&terrain, &self.basins, pairing, top, domain)
            }
            Domain::Mesh(mesh) => {
                let terrain = MeshTerrain::survey(values, mesh, features, parallel);
                grow(&terrain, &self.basins, pairing, top, domain)
            }
        }
    }
}

fn grow<T: Scalar>(
    terrain: &impl Terrain,
    memory: &[AtomicU32],
    pairing: Pairing<'_, T>,
    top: u32,
    domain: &Domain,
) -> Option<MergeTree> {
    let parallel = memory.len() > LARGE_FIELD;
    let minima: Vec<u32> = terrain.slabs().iter().flat_map(|slab| &slab.minima).copied().collect();
    let mut pairing = Pairing { minima: &minima, ..pairing };
    let basins = Basins::new(terrain, memory, &minima);
    let bridges = map_slabs(terrain.slabs().iter().collect(), parallel, |slab| {
        basins.bridges(&slab.saddles, |vertex| pairing.key(vertex))
    });
    let mut links = merge::cross_bridges(bridges, &mut pairing, parallel);
    let parts = merge::parts(&mut links, &basins, &pairing, top);
    pairing.into_tree(&parts, domain)
}

/// Small fields stay off the thread pool: their callers run many at once.
fn map_slabs<S: Send, R: Send>(
    slabs: Vec<S>,
    parallel: bool,
    work: impl Fn(S) -> R + Send + Sync,
) -> Vec<R> {
    if parallel {
        slabs.into_par_iter().map(work).collect()
    } else {
        slabs.into_iter().map(work).collect()
    }
}
