//! Following vertices downhill to their minima.

use std::hint::select_unpredictable;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::terrain::{Bridge, Slab, Terrain};
use super::{SLAB, map_slabs};

/// Marks a minimum's number. No vertex id has this bit.
const KNOWN: u32 = 1 << 31;
/// A field is rugged if it has a saddle for so many vertices.
const RUGGED: usize = 16;
/// On a smooth field only one vertex in each run of this many remembers its minimum.
const RUN: usize = 8;

/// Which minimum each vertex leads down to.
pub(super) struct Basins<'a, G> {
    pub terrain: &'a G,
    minima: &'a [u32],
    /// A minimum's number, once [`KNOWN`]: for every vertex of a rugged field, and else for one in
    /// each run. Races here change no tree, since any minimum below a vertex will do.
    memory: &'a [AtomicU32],
    is_rugged: bool,
}

impl<'a, G: Terrain> Basins<'a, G> {
    /// `minima` are in ascending order.
    pub fn new(
        terrain: &'a G,
        minima: &'a [u32],
        saddles: usize,
        memory: &'a mut Vec<AtomicU32>,
        parallel: bool,
    ) -> Self {
        let vertices = terrain.vertex_count();
        let is_rugged = saddles > vertices / RUGGED;
        if is_rugged {
            refill(memory, vertices, parallel, |vertex| terrain.downhill(vertex) as u32);
            for (&vertex, number) in minima.iter().zip(0..) {
                memory[vertex as usize].store(number | KNOWN, Relaxed);
            }
            (0..3).for_each(|_| double_steps(memory, parallel));
        } else {
            refill(memory, vertices.div_ceil(RUN), parallel, |_| 0);
        }
        Self { terrain, minima, memory, is_rugged }
    }

    /// The number of the minimum that a present vertex leads down to. `path` is scratch space.
    #[inline(always)]
    pub fn minimum_below(&self, vertex: usize, path: &mut Vec<u32>) -> u32 {
        let entry = if self.is_rugged { self.memory[vertex].load(Relaxed) } else { 0 };
        (if entry & KNOWN == 0 { self.descend(vertex, path) } else { entry }) & !KNOWN
    }

    #[inline(never)]
    fn descend(&self, vertex: usize, path: &mut Vec<u32>) -> u32 {
        path.clear();
        let entry = if self.is_rugged { self.leap(vertex, path) } else { self.walk(vertex, path) };
        path.iter().for_each(|&passed| self.memory[passed as usize].store(entry, Relaxed));
        entry
    }

    fn leap(&self, vertex: usize, path: &mut Vec<u32>) -> u32 {
        let mut entry = vertex as u32;
        while entry & KNOWN == 0 {
            path.push(entry);
            entry = self.memory[entry as usize].load(Relaxed);
        }
        entry
    }

    fn walk(&self, mut vertex: usize, path: &mut Vec<u32>) -> u32 {
        loop {
            let run = vertex / RUN;
            if vertex % RUN == remembering_place(run) {
                let entry = self.memory[run].load(Relaxed);
                if entry & KNOWN != 0 {
                    return entry;
                }
                path.push(run as u32);
            }
            let below = self.terrain.slide(vertex);
            if below == vertex {
                return self.minima.partition_point(|&other| other < vertex as u32) as u32 | KNOWN;
            }
            vertex = below;
        }
    }

    /// Finds the bridges over a slab's saddles.
    pub fn bridge(&self, slab: &mut Slab, rank: impl Fn(u32) -> u32) {
        let (bridges, mut path) = (&mut slab.bridges, Vec::new());
        bridges.clear();
        for &saddle in &slab.saddles {
            let mut previous = None;
            self.terrain.for_each_piece(saddle as usize, |piece| {
                let minimum = self.minimum_below(piece, &mut path);
                if let Some(other) = previous.replace(minimum).filter(|&other| other != minimum) {
                    bridges.push(Bridge { rank: rank(saddle), saddle, ends: [other, minimum] });
                }
            });
        }
    }
}

/// Scattered, or a way down along a slow axis might never meet one.
#[inline]
fn remembering_place(run: usize) -> usize {
    ((run as u32).wrapping_mul(0x9e37_79b9) >> (u32::BITS - RUN.ilog2())) as usize
}

fn refill(
    memory: &mut Vec<AtomicU32>,
    length: usize,
    parallel: bool,
    entry: impl Fn(usize) -> u32 + Sync,
) {
    memory.clear();
    let entry = |at| AtomicU32::new(entry(at));
    if parallel {
        // Zeros too: a page that is read before it is first written is copied, which stalls every thread.
        memory.par_extend((0..length).into_par_iter().map(entry));
    } else {
        memory.extend((0..length).map(entry));
    }
}

/// Points each vertex to where its target points. Doing so for all of them, without a test, is
/// cheaper than guessing wrong where each short way ends.
fn double_steps(memory: &[AtomicU32], parallel: bool) {
    map_slabs(memory.chunks(SLAB).enumerate().collect(), parallel, |(number, slab)| {
        for (own, vertex) in slab.iter().zip(number * SLAB..) {
            let entry = own.load(Relaxed);
            let target = select_unpredictable(entry & KNOWN == 0, entry as usize, vertex);
            own.store(memory[target].load(Relaxed), Relaxed);
        }
    });
}
