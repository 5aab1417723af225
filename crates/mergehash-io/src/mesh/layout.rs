//! Where the values that a file stores go on a domain.

use std::collections::HashMap;

use mergehash_field::{Domain, Field, Values};

use super::cells::Cells;
use crate::{Error, limits};

/// In place of a vertex: the stored value is not used.
pub(crate) const UNUSED: u32 = u32::MAX;

/// A domain, and the vertex of each stored value.
#[derive(Debug)]
pub(crate) struct Layout {
    domain: Domain,
    /// `None` when value i belongs to vertex i.
    vertices: Option<Vec<u32>>,
}

impl Layout {
    pub fn new(domain: impl Into<Domain>, vertices: Option<Vec<u32>>) -> Self {
        let domain = domain.into();
        let in_order = |vertices: &Vec<u32>| {
            vertices.iter().map(|&vertex| vertex as usize).eq(0..domain.vertex_count())
        };
        Self { vertices: vertices.filter(|vertices| !in_order(vertices)), domain }
    }

    /// A value per point. Points keep their numbers; those without an edge, and all but the first
    /// at one position, are missing.
    pub fn on_points(
        points: Vec<[f64; 3]>,
        mut cells: Cells,
        is_ghost: impl Fn(usize) -> bool,
    ) -> Result<Self, Error> {
        let mut vertices = weld(&points)?;
        cells.renumber(&vertices)?;
        let mesh = cells.point_graph(points)?;
        for (point, vertex) in vertices.iter_mut().enumerate() {
            if is_ghost(point) || mesh.neighbors(*vertex as usize).is_empty() {
                *vertex = UNUSED;
            }
        }
        Ok(Self::new(mesh, Some(vertices)))
    }

    pub fn shape_field(&self) -> Result<Field<'static>, Error> {
        match &self.domain {
            Domain::Mesh(mesh) => super::geodesic::shape_field(mesh),
            Domain::Grid(_) => Err(Error::usage("--shape is for meshes, and this is a grid")),
        }
    }

    /// Puts stored values on the domain. Of several for one vertex, the first that is there counts.
    pub fn field(&self, stored: Values<'static>) -> Result<Field<'static>, Error> {
        let count = self.domain.vertex_count();
        let values = match (&self.vertices, stored) {
            (None, stored) => stored,
            (Some(to), Values::F32(stored)) => scatter(&stored, to, vec![f32::NAN; count]).into(),
            (Some(to), Values::F64(stored)) => scatter(&stored, to, vec![f64::NAN; count]).into(),
        };
        Ok(Field::new(self.domain.clone(), values)?)
    }
}

fn scatter<T: Copy + Into<f64>>(stored: &[T], vertices: &[u32], mut values: Vec<T>) -> Vec<T> {
    for (&value, &vertex) in stored.iter().zip(vertices).rev() {
        if vertex != UNUSED && value.into().is_finite() {
            values[vertex as usize] = value;
        }
    }
    values
}

/// For each point, the first point at exactly its position.
pub(crate) fn weld(points: &[[f64; 3]]) -> Result<Vec<u32>, Error> {
    limits::vertex_count(&[points.len()])?;
    let mut firsts = HashMap::with_capacity(points.len());
    // Adding zero turns −0 into 0.
    let key = |point: &[f64; 3]| point.map(|coordinate| (coordinate + 0.0).to_bits());
    Ok(points.iter().zip(0..).map(|(point, id)| *firsts.entry(key(point)).or_insert(id)).collect())
}
