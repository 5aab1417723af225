//! The vectorised pass: each vertex's set of lower neighbours, as a mask.

use mergehash_field::Lattice;
use multiversion::multiversion;

use super::link;
use crate::Features;
use crate::order::Scalar;

/// Set where some step crosses a periodic seam, so that a neighbour is not at its usual offset.
pub(super) const ON_SEAM: u16 = 1 << 14;

pub(super) struct LowerMasks<'a, T> {
    pub values: &'a [T],
    pub lattice: Lattice,
    pub features: Features,
    /// By bit: the step, and the change of vertex id that it makes away from a seam.
    pub steps: Vec<[isize; 3]>,
    pub offsets: [isize; 16],
    /// By axis: the bits that stay on the grid at its first index, and at its last.
    inward: [[u16; 2]; 3],
}

impl<'a, T: Scalar> LowerMasks<'a, T> {
    pub fn new(values: &'a [T], lattice: Lattice, features: Features) -> Self {
        let steps = link::steps(&lattice);
        let [nx, ny, _] = lattice.sizes().map(|size| size as isize);
        let offset =
            |bit| steps.get(bit).map_or(0, |&[x, y, z]: &[isize; 3]| x + nx * (y + ny * z));
        let without = |axis: usize, outward: isize| -> u16 {
            (0..steps.len()).map(|bit| u16::from(steps[bit][axis] != outward) << bit).sum()
        };
        let inward = [0, 1, 2].map(|axis| [without(axis, -1), without(axis, 1)]);
        Self { values, lattice, features, offsets: std::array::from_fn(offset), steps, inward }
    }

    /// Writes the masks of the vertices from `start` on.
    pub fn fill(&self, start: usize, masks: &mut [u16]) {
        // The array is compared with shifted copies of itself as if it had no borders.
        let offsets = &self.offsets[..self.steps.len()];
        match self.features {
            Features::Minima => compare_shifted::<T, false>(self.values, offsets, start, masks),
            Features::Maxima => compare_shifted::<T, true>(self.values, offsets, start, masks),
        }
        self.mend_borders(start, masks);
    }

    fn mend_borders(&self, start: usize, masks: &mut [u16]) {
        let (sizes, wraps) = (self.lattice.sizes(), self.lattice.wraps());
        let end = start + masks.len();
        // The vertices with one index along an axis come in runs, a period apart.
        let axes = [(0, 1), (1, sizes[0]), (2, sizes[0] * sizes[1])];
        for (axis, run) in axes.into_iter().filter(|&(axis, _)| axis == 0 || sizes[axis] > 1) {
            let period = run * sizes[axis];
            for (first, inward) in [0, period - run].into_iter().zip(self.inward[axis]) {
                for from in (start / period * period + first..end).step_by(period) {
                    for vertex in from.max(start)..(from + run).min(end) {
                        let mask = &mut masks[vertex - start];
                        if wraps[axis] {
                            *mask = self.mask_of(vertex) | ON_SEAM;
                        } else {
                            *mask &= inward | ON_SEAM;
                        }
                    }
                }
            }
        }
    }

    fn mask_of(&self, vertex: usize) -> u16 {
        let key = |v: usize| {
            self.values[v].is_present().then(|| self.features.key(self.values[v], v as u32))
        };
        let (at, own) = (self.lattice.indices(vertex), key(vertex));
        let is_lower =
            |step| self.lattice.step(at, step).and_then(key).is_some_and(|other| Some(other) < own);
        (0..self.steps.len()).map(|bit| u16::from(is_lower(self.steps[bit])) << bit).sum()
    }
}

/// Of two equal values, the one with the lesser vertex id is lower, or for maxima higher.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn compare_shifted<T: Scalar, const MAXIMA: bool>(
    values: &[T],
    offsets: &[isize],
    start: usize,
    masks: &mut [u16],
) {
    let ahead_is_lower = |own: T, ahead: T| if MAXIMA { own <= ahead } else { ahead < own };
    let behind_is_lower = |own: T, behind: T| if MAXIMA { own < behind } else { behind <= own };
    let end = start + masks.len();
    masks.fill(0);
    for (bit, &offset) in offsets.iter().enumerate().step_by(2) {
        let (offset, ahead_bit, behind_bit) = (offset as usize, 1_u16 << bit, 2_u16 << bit);
        let first = offset.clamp(start, end);
        let last = values.len().saturating_sub(offset).clamp(first, end);
        if first < last {
            let neighbors = values[first + offset..].iter().zip(&values[first - offset..]);
            let own = masks[first - start..last - start].iter_mut().zip(&values[first..]);
            for ((mask, &own), (&ahead, &behind)) in own.zip(neighbors) {
                *mask |= if ahead_is_lower(own, ahead) { ahead_bit } else { 0 }
                    | if behind_is_lower(own, behind) { behind_bit } else { 0 };
            }
        }
        // Near the array's ends only one of the two neighbours exists.
        let aheads = values.get(start + offset..).unwrap_or_default();
        for ((mask, &own), &ahead) in masks.iter_mut().zip(&values[start..first]).zip(aheads) {
            *mask |= if ahead_is_lower(own, ahead) { ahead_bit } else { 0 };
        }
        let behinds = &values[last.saturating_sub(offset)..];
        for ((mask, &own), &behind) in
            masks[last - start..].iter_mut().zip(&values[last..]).zip(behinds)
        {
            *mask |= if behind_is_lower(own, behind) { behind_bit } else { 0 };
        }
    }
}
