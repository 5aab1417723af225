//! What the construction sees of a field, on a grid or a mesh.

/// The critical vertices among a run of consecutive ones.
#[derive(Debug, Default)]
pub(super) struct Slab {
    pub minima: Vec<u32>,
    /// Every saddle, and other vertices that only look like one from nearby.
    pub saddles: Vec<u32>,
    pub bridges: Vec<Bridge>,
}

pub(super) trait Terrain: Sync {
    fn vertex_count(&self) -> usize;

    /// Some lower neighbour of a vertex, or a minimum itself.
    fn downhill(&self, vertex: usize) -> usize;

    /// Like [`downhill`](Self::downhill), but as many steps down as are cheap to take.
    #[inline]
    fn slide(&self, vertex: usize) -> usize {
        self.downhill(vertex)
    }

    /// Visits a vertex from each piece of a saddle's lower neighbours.
    fn for_each_piece(&self, saddle: usize, visit: impl FnMut(usize));

    /// Present vertices, among them all that have no higher neighbour.
    fn possible_peaks(&self) -> impl Iterator<Item = usize>;
}

/// Two minima that are joined once the sweep reaches a saddle.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Bridge {
    /// Roughly how late the sweep reaches it.
    pub rank: u32,
    pub saddle: u32,
    pub ends: [u32; 2],
}
