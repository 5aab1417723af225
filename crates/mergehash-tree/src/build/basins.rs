//! Following vertices downhill to their minima.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// The critical vertices among a run of consecutive ones.
#[derive(Default)]
pub(super) struct Slab {
    pub minima: Vec<u32>,
    /// Every saddle, and other vertices that only look like one from nearby.
    pub saddles: Vec<u32>,
}

/// What the construction needs to know of a field.
pub(super) trait Terrain: Sync {
    fn slabs(&self) -> &[Slab];

    /// Some lower neighbour of a vertex, or a minimum itself.
    fn downhill(&self, vertex: usize) -> usize;

    /// Visits a vertex from each piece of a saddle's lower neighbours.
    fn for_each_piece(&self, saddle: usize, visit: impl FnMut(usize));

    /// Present vertices, among them all that have no higher neighbour.
    fn possible_peaks(&self) -> impl Iterator<Item = usize>;
}

/// Two minima that are joined once the sweep reaches the saddle with this key.
#[derive(Clone, Copy)]
pub(super) struct Bridge<K> {
    pub key: K,
    pub ends: [u32; 2],
}

pub(super) struct Basins<'a, G> {
    pub terrain: &'a G,
    /// By vertex: one more than its minimum's number, or zero while unknown. Threads that race
    /// here write the same value, since the way down from a vertex is fixed.
    memory: &'a [AtomicU32],
    is_rugged: bool,
}

impl<'a, G: Terrain> Basins<'a, G> {
    /// `memory` must be all zeros.
    pub fn new(terrain: &'a G, memory: &'a [AtomicU32], minima: &[u32]) -> Self {
        for (&vertex, mark) in minima.iter().zip(1..) {
            memory[vertex as usize].store(mark, Relaxed);
        }
        Self { terrain, memory, is_rugged: minima.len() > memory.len() / 32 }
    }

    /// The number of the minimum that a vertex leads down to. `path` is scratch space.
    #[inline(always)]
    pub fn minimum_below(&self, mut vertex: usize, path: &mut Vec<u32>) -> u32 {
        // In noise most ways are this short, and taking them without a test beats guessing wrong.
        if self.is_rugged {
            for _ in 0..3 {
                vertex = self.terrain.downhill(vertex);
            }
        }
        path.clear();
        let mut mark = self.memory[vertex].load(Relaxed);
        while mark == 0 {
            path.push(vertex as u32);
            vertex = self.terrain.downhill(vertex);
            mark = self.memory[vertex].load(Relaxed);
        }
        path.iter().for_each(|&passed| self.memory[passed as usize].store(mark, Relaxed));
        mark - 1
    }

    pub fn bridges<K>(&self, saddles: &[u32], key: impl Fn(u32) -> K) -> Vec<Bridge<K>> {
        let (mut bridges, mut path) = (Vec::with_capacity(saddles.len()), Vec::new());
        for &saddle in saddles {
            let mut previous = None;
            self.terrain.for_each_piece(saddle as usize, |piece| {
                let minimum = self.minimum_below(piece, &mut path);
                if let Some(other) = previous.replace(minimum).filter(|&other| other != minimum) {
                    bridges.push(Bridge { key: key(saddle), ends: [other, minimum] });
                }
            });
        }
        bridges
    }
}
