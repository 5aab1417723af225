use mergehash_field::Mesh;

use super::terrain::{Slab, Terrain};
use super::{SLAB, map_slabs};
use crate::Features;
use crate::order::Scalar;

/// A field on a mesh. Links are not known here, so each lower neighbour counts as a piece.
pub(super) struct MeshTerrain<'a, T> {
    values: &'a [T],
    mesh: &'a Mesh,
    features: Features,
}

impl<'a, T: Scalar> MeshTerrain<'a, T> {
    pub fn survey(
        values: &'a [T],
        mesh: &'a Mesh,
        features: Features,
        slabs: &mut [Slab],
        parallel: bool,
    ) -> Self {
        let terrain = Self { values, mesh, features };
        map_slabs((0..).step_by(SLAB).zip(slabs).collect(), parallel, |(start, slab)| {
            for vertex in (start..values.len()).take(SLAB).filter(|&v| values[v].is_present()) {
                match terrain.lower_neighbors(vertex).take(2).count() {
                    0 => slab.minima.push(vertex as u32),
                    1 => {}
                    _ => slab.saddles.push(vertex as u32),
                }
            }
        });
        terrain
    }

    #[inline]
    fn lower_neighbors(&self, vertex: usize) -> impl Iterator<Item = usize> {
        let key = |v: usize| self.features.key(self.values[v], v as u32);
        let own = key(vertex);
        let neighbors = self.mesh.neighbors(vertex).iter().map(|&neighbor| neighbor as usize);
        neighbors.filter(move |&neighbor| self.values[neighbor].is_present() && key(neighbor) < own)
    }
}

impl<T: Scalar> Terrain for MeshTerrain<'_, T> {
    fn vertex_count(&self) -> usize {
        self.values.len()
    }

    fn downhill(&self, vertex: usize) -> usize {
        self.lower_neighbors(vertex).next().unwrap_or(vertex)
    }

    fn for_each_piece(&self, saddle: usize, visit: impl FnMut(usize)) {
        self.lower_neighbors(saddle).for_each(visit);
    }

    fn possible_peaks(&self) -> impl Iterator<Item = usize> {
        (0..self.values.len()).filter(|&vertex| self.values[vertex].is_present())
    }
}
