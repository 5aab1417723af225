/// The triangulation of the Topology ToolKit, so that results can be compared with it.
const FORWARD_1D: [[isize; 3]; 1] = [[1, 0, 0]];
const FORWARD_2D: [[isize; 3]; 3] = [[1, 0, 0], [0, 1, 0], [-1, 1, 0]];
const FORWARD_3D: [[isize; 3]; 7] =
    [[1, 0, 0], [0, 1, 0], [-1, 1, 0], [0, 0, 1], [-1, 0, 1], [0, 1, 1], [-1, 1, 1]];

/// Which vertices of a [`Grid`](crate::Grid) are neighbours.
///
/// Axes of length one are left out, so a slice of a volume is triangulated like any plane.
/// Here axes are numbered x, y, z: fastest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Lattice {
    sizes: [usize; 3],
    wraps: [bool; 3],
}

impl Lattice {
    pub(crate) fn new(sizes: [usize; 3], periodic: [bool; 3]) -> Self {
        let mut lattice = Self { sizes: [1; 3], wraps: [false; 3] };
        for (slot, axis) in (0..3).filter(|&axis| sizes[axis] > 1).enumerate() {
            lattice.sizes[slot] = sizes[axis];
            // The two ends of a shorter axis are neighbours already.
            lattice.wraps[slot] = periodic[axis] && sizes[axis] > 2;
        }
        lattice
    }

    /// Vertices along x, y and z.
    pub fn sizes(&self) -> [usize; 3] {
        self.sizes
    }

    /// Whether x, y and z wrap.
    pub fn wraps(&self) -> [bool; 3] {
        self.wraps
    }

    /// The steps to the neighbours with higher vertex ids; their negatives lead to the others.
    pub fn forward_steps(&self) -> &'static [[isize; 3]] {
        match self.sizes {
            [_, 1, 1] => &FORWARD_1D,
            [_, _, 1] => &FORWARD_2D,
            _ => &FORWARD_3D,
        }
    }

    /// The (x, y, z) indices of a vertex.
    #[inline]
    pub fn indices(&self, vertex: usize) -> [usize; 3] {
        indices(self.sizes, vertex)
    }

    /// The vertex one `step` away from (x, y, z), unless that is off the grid.
    #[inline]
    pub fn step(&self, from: [usize; 3], step: [isize; 3]) -> Option<usize> {
        let mut vertex = 0;
        for axis in (0..3).rev() {
            let size = self.sizes[axis];
            let mut index = from[axis].wrapping_add_signed(step[axis]);
            if index >= size {
                if !self.wraps[axis] {
                    return None;
                }
                index = (index as isize).rem_euclid(size as isize) as usize;
            }
            vertex = vertex * size + index;
        }
        Some(vertex)
    }

    /// Every neighbour of a vertex.
    pub fn neighbors(self, vertex: usize) -> impl Iterator<Item = usize> {
        let from = self.indices(vertex);
        let steps = self.forward_steps().iter().flat_map(|&step| [step, step.map(|d| -d)]);
        steps.filter_map(move |step| self.step(from, step))
    }
}

#[inline]
pub(crate) fn indices([nx, ny, _]: [usize; 3], vertex: usize) -> [usize; 3] {
    // Vertex ids fit in 32 bits, which divide faster.
    let [vertex, nx, ny] = [vertex as u32, nx as u32, ny as u32];
    let row = vertex / nx;
    [(vertex % nx) as usize, (row % ny) as usize, (row / ny) as usize]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn neighbors(lattice: Lattice, vertex: usize) -> Vec<usize> {
        let mut all: Vec<_> = lattice.neighbors(vertex).collect();
        all.sort_unstable();
        all
    }

    #[test]
    fn a_slice_is_triangulated_like_a_plane() {
        for sizes in [[3, 3, 1], [1, 3, 3], [3, 1, 3]] {
            assert_eq!(neighbors(Lattice::new(sizes, [false; 3]), 4), [1, 2, 3, 5, 6, 7]);
        }
    }

    #[test]
    fn a_periodic_axis_joins_its_ends() {
        assert_eq!(neighbors(Lattice::new([4, 2, 1], [false; 3]), 0), [1, 4]);
        assert_eq!(neighbors(Lattice::new([4, 2, 1], [true, true, false]), 0), [1, 3, 4, 7]);
    }
}
