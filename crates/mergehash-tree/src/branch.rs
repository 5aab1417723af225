/// An extremum and the saddle at which it merges into an older one. Values are the field's own.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Branch {
    /// The value at the extremum.
    pub birth: f64,
    /// The value at the saddle; for the main branch, at the opposite end of the field's range.
    pub death: f64,
    /// The extremum's vertex.
    pub birth_vertex: u32,
    /// The saddle's vertex.
    pub death_vertex: u32,
    /// The index of the branch that this one merges into. The main branch has none.
    pub parent: Option<u32>,
    /// Where the extremum lies.
    pub position: [f64; 3],
}

impl Branch {
    /// A branch with its vertices and position at zero.
    pub fn new(birth: f64, death: f64, parent: Option<u32>) -> Self {
        Self { birth, death, birth_vertex: 0, death_vertex: 0, parent, position: [0.0; 3] }
    }

    /// Sets the vertices of the extremum and the saddle.
    #[must_use]
    pub fn with_vertices(self, birth_vertex: u32, death_vertex: u32) -> Self {
        Self { birth_vertex, death_vertex, ..self }
    }

    /// Sets where the extremum lies.
    #[must_use]
    pub fn with_position(self, position: [f64; 3]) -> Self {
        Self { position, ..self }
    }

    /// The branch's length.
    #[inline]
    pub fn persistence(&self) -> f64 {
        (self.death - self.birth).abs()
    }
}
