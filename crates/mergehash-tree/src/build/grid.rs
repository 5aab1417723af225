use mergehash_field::Lattice;

use super::critical::{BLOCK, critical_places};
use super::link::{self, NEIGHBORS, PieceTable};
use super::lower_masks::{LowerMasks, ON_SEAM};
use super::terrain::{Slab, Terrain};
use super::{SLAB, map_slabs};
use crate::Features;
use crate::order::Scalar;

/// A slide passes what others have remembered, so it must end soon.
const LONGEST_SLIDE: usize = 32;

/// A field on a grid, known by its masks of lower neighbours.
pub(super) struct GridTerrain<'a, T> {
    lower: LowerMasks<'a, T>,
    masks: &'a [u16],
    pieces: &'static PieceTable,
}

impl<'a, T: Scalar> GridTerrain<'a, T> {
    pub fn survey(
        values: &'a [T],
        lattice: Lattice,
        features: Features,
        masks: &'a mut [u16],
        slabs: &mut [Slab],
        parallel: bool,
    ) -> Self {
        let lower = LowerMasks::new(values, lattice, features);
        let pieces = link::piece_table(&lattice);
        let planar = link::planar_table(&lattice);
        let tasks = masks.chunks_mut(SLAB).zip(slabs).enumerate().collect();
        map_slabs(tasks, parallel, |(number, (masks, slab)): (usize, (&mut [u16], &mut Slab))| {
            let (slab_start, mut places) = (number * SLAB, [0; BLOCK]);
            for (masks, start) in masks.chunks_mut(BLOCK).zip((slab_start..).step_by(BLOCK)) {
                lower.fill(start, masks);
                let critical = critical_places(masks, pieces, planar, &mut places);
                // Each is written to both lists and kept in one, again so as not to branch.
                let (mut saddles, mut minima) = (slab.saddles.len(), slab.minima.len());
                slab.saddles.resize(saddles + critical.len(), 0);
                slab.minima.resize(minima + critical.len(), 0);
                for &place in critical {
                    let vertex = start + usize::from(place);
                    let is_lowest = masks[usize::from(place)] & NEIGHBORS == 0;
                    (slab.saddles[saddles], slab.minima[minima]) = (vertex as u32, vertex as u32);
                    saddles += usize::from(!is_lowest);
                    minima += usize::from(is_lowest & values[vertex].is_present());
                }
                slab.saddles.truncate(saddles);
                slab.minima.truncate(minima);
            }
        });
        Self { lower, masks, pieces }
    }

    #[inline]
    fn neighbor(&self, vertex: usize, mask: u16, bit: u32) -> usize {
        if mask & ON_SEAM == 0 {
            vertex.wrapping_add_signed(self.lower.offsets[bit as usize % 16])
        } else {
            self.neighbor_on_seam(vertex, bit)
        }
    }

    #[cold]
    fn neighbor_on_seam(&self, vertex: usize, bit: u32) -> usize {
        let lattice = &self.lower.lattice;
        let step = self.lower.steps.get(bit as usize);
        step.and_then(|&step| lattice.step(lattice.indices(vertex), step)).unwrap_or(vertex)
    }
}

impl<T: Scalar> Terrain for GridTerrain<'_, T> {
    fn vertex_count(&self) -> usize {
        self.masks.len()
    }

    #[inline]
    fn downhill(&self, vertex: usize) -> usize {
        let mask = self.masks[vertex];
        // A minimum's lowest bit is this one, which stands for no step.
        self.neighbor(vertex, mask, (mask | 1 << 14).trailing_zeros())
    }

    /// Going straight on needs no mask to find the next vertex, so the processor can run ahead.
    #[inline]
    fn slide(&self, vertex: usize) -> usize {
        let bit = (self.masks[vertex] | 1 << 14).trailing_zeros();
        let (offset, way) = (self.lower.offsets[bit as usize % 16], 1 << bit & NEIGHBORS);
        let mut below = self.downhill(vertex);
        for _ in 0..if way == 0 { 0 } else { LONGEST_SLIDE } {
            if self.masks[below] & (way | ON_SEAM) != way {
                break;
            }
            below = below.wrapping_add_signed(offset);
        }
        below
    }

    #[inline]
    fn for_each_piece(&self, saddle: usize, mut visit: impl FnMut(usize)) {
        let mask = self.masks[saddle];
        let mut leaders = self.pieces[usize::from(mask & NEIGHBORS)];
        while leaders != 0 {
            visit(self.neighbor(saddle, mask, leaders.trailing_zeros()));
            leaders &= leaders - 1;
        }
    }

    fn possible_peaks(&self) -> impl Iterator<Item = usize> {
        // A vertex is no peak if a neighbour along x counts it as lower.
        const BEHIND_X: u16 = 2;
        const AHEAD_X: u16 = 1;
        let holds = |vertex: usize, bit: u16| {
            self.masks.get(vertex).is_some_and(|mask| mask & (bit | ON_SEAM) == bit)
        };
        (0..self.masks.len())
            .filter(move |&v| !holds(v + 1, BEHIND_X) && !holds(v.wrapping_sub(1), AHEAD_X))
            .filter(|&vertex| self.lower.values[vertex].is_present())
    }
}
