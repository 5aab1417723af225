//! Cells of several kinds, and the graphs that fields on their points or on themselves lie on.

use mergehash_field::Mesh;

use crate::Error;

/// Cells around one point are all joined to each other. Real meshes need under 200 such pairs
/// per cell; the allowance beyond that is for the poles of small ones.
const MAX_PAIRS_PER_CELL: usize = 1000;
const SPARE_PAIRS: usize = 1 << 24;

/// The kinds of cell. Corners come in VTK's order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(feature = "vtk"), allow(dead_code))]
pub(crate) enum CellKind {
    /// Points without edges.
    Points,
    Line,
    Polygon,
    Strip,
    Pixel,
    Tetrahedron,
    Voxel,
    Hexahedron,
    Wedge,
    Pyramid,
}

impl CellKind {
    fn corner_count(self) -> Option<usize> {
        match self {
            Self::Points | Self::Line | Self::Polygon | Self::Strip => None,
            Self::Pixel | Self::Tetrahedron => Some(4),
            Self::Pyramid => Some(5),
            Self::Wedge => Some(6),
            Self::Voxel | Self::Hexahedron => Some(8),
        }
    }

    /// A solid's faces, each as a ring of corners. Other cells have none.
    #[rustfmt::skip]
    fn faces(self) -> &'static [&'static [usize]] {
        match self {
            Self::Tetrahedron => &[&[0, 1, 2], &[0, 1, 3], &[1, 2, 3], &[2, 0, 3]],
            Self::Pyramid => &[&[0, 1, 2, 3], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
            Self::Wedge => &[&[0, 1, 2], &[3, 4, 5], &[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5]],
            Self::Hexahedron => &[
                &[0, 1, 2, 3], &[4, 5, 6, 7], &[0, 1, 5, 4], &[1, 2, 6, 5], &[2, 3, 7, 6], &[3, 0, 4, 7],
            ],
            Self::Voxel => &[
                &[0, 1, 3, 2], &[4, 5, 7, 6], &[0, 1, 5, 4], &[1, 3, 7, 5], &[3, 2, 6, 7], &[2, 0, 4, 6],
            ],
            Self::Points | Self::Line | Self::Polygon | Self::Strip | Self::Pixel => &[],
        }
    }
}

/// A list of cells, each a kind and its corners.
#[derive(Debug, Default)]
pub(crate) struct Cells {
    kinds: Vec<CellKind>,
    ends: Vec<usize>,
    corners: Vec<u32>,
}

impl Cells {
    pub fn push(
        &mut self,
        kind: CellKind,
        corners: impl IntoIterator<Item = u32>,
    ) -> Result<(), Error> {
        let start = self.corners.len();
        self.corners.extend(corners);
        let found = self.corners.len() - start;
        if let Some(needed) = kind.corner_count().filter(|&needed| needed != found) {
            let kind = format!("{kind:?}").to_lowercase();
            return Err(Error::malformed(format!("a {kind} has {found} corners, not {needed}")));
        }
        self.kinds.push(kind);
        self.ends.push(self.corners.len());
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.kinds.len()
    }

    fn corners(&self, cell: usize) -> &[u32] {
        &self.corners[cell.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[cell]]
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (CellKind, &[u32])> {
        self.kinds.iter().enumerate().map(|(cell, &kind)| (kind, self.corners(cell)))
    }

    /// Replaces every corner by its entry in `ids`, which has one entry per point.
    pub fn renumber(&mut self, ids: &[u32]) -> Result<(), Error> {
        for corner in &mut self.corners {
            *corner = *ids.get(*corner as usize).ok_or_else(|| {
                let count = ids.len();
                Error::malformed(format!("a cell names point {corner}, of {count} counted from 0"))
            })?;
        }
        Ok(())
    }

    /// The points, joined by the edges of the cells once these are split into simplices.
    /// The corners must have been through [`Self::renumber`].
    pub fn point_graph(&self, points: Vec<[f64; 3]>) -> Result<Mesh, Error> {
        let has_solids = self.kinds.iter().any(|kind| !kind.faces().is_empty());
        let (mut triangles, mut edges) = (Vec::new(), Vec::new());
        let mut fan = |ring: &[u32]| {
            // The second corner gives a grid written as quads the diagonals of a `Lattice`. Beside
            // solids, a polygon may be the face of one, and must be split like it.
            let hub = if has_solids { first_corner(ring, &points) } else { 1 };
            let at = |step: usize| ring[(hub + step) % ring.len()];
            triangles.extend((2..ring.len()).map(|step| [at(0), at(step - 1), at(step)]));
        };
        let mut strips = Vec::new();
        for cell in self.iter() {
            match cell {
                (CellKind::Points, _) => {}
                (CellKind::Line, line) | (CellKind::Polygon | CellKind::Strip, line @ [_, _]) => {
                    edges.extend(line.array_windows::<2>());
                }
                (CellKind::Polygon, ring) => fan(ring),
                (CellKind::Pixel, &[a, b, c, d]) => fan(&[a, b, d, c]),
                (CellKind::Strip, strip) => strips.extend(strip.array_windows::<3>()),
                (kind, corners) => split_solid(kind, corners, &points, &mut edges),
            }
        }
        triangles.append(&mut strips);
        if triangles.is_empty() && edges.is_empty() {
            return Err(Error::unsupported(
                "the points are not joined by any faces or cells; triangulate them first",
            ));
        }
        Ok(Mesh::new(points, triangles, &edges)?)
    }

    /// A vertex at the middle of each cell, joined to the cells that it shares a point with:
    /// the parts of a level set that is made of whole cells meet wherever those touch.
    /// The corners must have been through [`Self::renumber`].
    #[cfg_attr(not(feature = "vtk"), allow(dead_code))]
    pub fn cell_graph(&self, points: &[[f64; 3]]) -> Result<Mesh, Error> {
        let mut around = vec![Vec::new(); points.len()];
        for cell in 0..self.len() {
            self.corners(cell).iter().for_each(|&corner| around[corner as usize].push(cell as u32));
        }
        let pairs = around.iter().map(|cells| cells.len().saturating_pow(2) / 2);
        if pairs.fold(0, usize::saturating_add) > SPARE_PAIRS + MAX_PAIRS_PER_CELL * self.len() {
            return Err(Error::unsupported(
                "too many cells meet at one point; convert the cell data to point data",
            ));
        }
        let (mut edges, mut last_joined_to) = (Vec::new(), vec![u32::MAX; self.len()]);
        let mut centers = Vec::with_capacity(self.len());
        for cell in 0..self.len() as u32 {
            let corners = self.corners(cell as usize);
            let sum = |c: usize| corners.iter().map(|&at| points[at as usize][c]).sum::<f64>();
            centers.push([0, 1, 2].map(|c| sum(c) / corners.len().max(1) as f64));
            for &other in corners.iter().flat_map(|&corner| &around[corner as usize]) {
                if other > cell && last_joined_to[other as usize] != cell {
                    last_joined_to[other as usize] = cell;
                    edges.push([cell, other]);
                }
            }
        }
        if edges.is_empty() && self.iter().filter(|(_, corners)| !corners.is_empty()).count() > 1 {
            return Err(Error::unsupported("no two cells touch; triangulate the points first"));
        }
        Ok(Mesh::new(centers, Vec::new(), &edges)?)
    }
}

/// Which corner comes first in one order of all points. Any order makes neighbouring cells agree;
/// this one splits boxes as a `Lattice` does, however their points are numbered.
fn first_corner(corners: &[u32], points: &[[f64; 3]]) -> usize {
    let key = |slot: usize| {
        let [x, y, z] = points[corners[slot] as usize];
        y + z - x
    };
    let order =
        |&a: &usize, &b: &usize| key(a).total_cmp(&key(b)).then(corners[a].cmp(&corners[b]));
    (0..corners.len()).min_by(order).unwrap_or(0)
}

/// The edges of a pulling triangulation: the first corner of the solid, and that of each face,
/// is joined to all its other corners.
fn split_solid(kind: CellKind, corners: &[u32], points: &[[f64; 3]], edges: &mut Vec<[u32; 2]>) {
    if let (CellKind::Tetrahedron, &[a, b, c, d]) = (kind, corners) {
        return edges.extend([[a, b], [a, c], [a, d], [b, c], [b, d], [c, d]]);
    }
    let hub = corners[first_corner(corners, points)];
    edges.extend(corners.iter().filter(|&&corner| corner != hub).map(|&corner| [hub, corner]));
    for face in kind.faces() {
        let ring: [u32; 4] = std::array::from_fn(|slot| corners[face[slot % face.len()]]);
        let ring = &ring[..face.len()];
        edges.extend((0..ring.len()).map(|slot| [ring[slot], ring[(slot + 1) % ring.len()]]));
        if ring.len() == 4 {
            let first = first_corner(ring, points);
            edges.push([ring[first], ring[(first + 2) % 4]]);
        }
    }
}
