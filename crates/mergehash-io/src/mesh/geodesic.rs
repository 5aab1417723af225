//! The field of a bare shape: average geodesic distance from anchor points, as in section 5.2 of
//! Lyu et al., "Fast Comparative Analysis of Merge Trees Using Locality Sensitive Hashing".

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use mergehash_field::{Field, Mesh};

use super::bridges::{Parts, bounds, bridges, squared_distance};
use crate::{Error, Note};

const ANCHORS: usize = 64;

/// Parts with less than this share of the largest part's area are detail, such as leaves or screws.
/// Each would add a branch that says more of the bridge to it than of the shape.
const LEAST_PART: f64 = 0.01;

pub(crate) fn shape_note() -> Note {
    Note::choice(format!(
        "--shape bridges a mesh's separate parts, and leaves out those under {}% of the largest",
        LEAST_PART * 100.0
    ))
}

/// The mesh, made one piece, with each vertex's mean distance to the anchors, in units of the
/// anchors' mean distance to each other. Small parts and vertices without edges are missing.
pub(super) fn shape_field(mesh: &Mesh) -> Result<Field<'static>, Error> {
    let mut used: Vec<u32> = (0..mesh.points().len() as u32).collect();
    used.retain(|&vertex| !mesh.neighbors(vertex as usize).is_empty());
    if used.is_empty() {
        return Err(Error::empty("the shape is empty: all its faces have shrunk to points"));
    }
    let points = fit_in_unit_box(mesh.points(), &used);
    let mut parts = Parts::of(mesh);
    let areas = part_areas(mesh, &points, &mut parts);
    let least = LEAST_PART * areas.iter().flatten().fold(0.0, |most, &area| area.max(most));
    used.retain(|&vertex| areas[parts.find(vertex) as usize].is_none_or(|area| area >= least));

    let mut edges = bridges(&points, &used, parts);
    for vertex in 0..points.len() as u32 {
        let later = mesh.neighbors(vertex as usize).iter().filter(|&&other| other > vertex);
        edges.extend(later.map(|&other| [vertex, other]));
    }
    let whole = Mesh::new(mesh.points().to_vec(), mesh.triangles().to_vec(), &edges)?;
    let values = mean_distances(&Paths::new(&whole, &points), &points, &used);
    Ok(Field::new(whole, values)?)
}

/// At each part's first vertex, the area of its triangles, if it has any.
fn part_areas(mesh: &Mesh, points: &[[f64; 3]], parts: &mut Parts) -> Vec<Option<f64>> {
    let mut areas = vec![None; points.len()];
    for triangle in mesh.triangles() {
        let [a, b, c] = triangle.map(|corner| points[corner as usize]);
        let [u, v] = [b, c].map(|end| [0, 1, 2].map(|axis| end[axis] - a[axis]));
        let normal = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| u[i] * v[j] - u[j] * v[i]);
        let area = squared_distance(normal, [0.0; 3]).sqrt() / 2.0;
        *areas[parts.find(triangle[0]) as usize].get_or_insert(0.0) += area;
    }
    areas
}

/// Each anchor is the vertex farthest from those before it.
fn mean_distances(paths: &Paths, points: &[[f64; 3]], used: &[u32]) -> Vec<f32> {
    // Starting far from the middle keeps the anchors independent of pose and of vertex order.
    let sum = |c: usize| used.iter().map(|&vertex| points[vertex as usize][c]).sum::<f64>();
    let middle = [0, 1, 2].map(|c| sum(c) / used.len() as f64);
    let mut next = farthest(used, |vertex| squared_distance(points[vertex], middle));
    let (mut totals, mut gaps) = (vec![0.0; points.len()], vec![f32::INFINITY; points.len()]);
    let mut anchors = Vec::new();
    while anchors.len() < ANCHORS.min(used.len()) {
        anchors.push(next);
        for (vertex, distance) in paths.distances_from(next).into_iter().enumerate() {
            totals[vertex] += f64::from(distance);
            gaps[vertex] = gaps[vertex].min(distance);
        }
        next = farthest(used, |vertex| f64::from(gaps[vertex]));
    }
    // Anchors are spread evenly, as vertices are not, so this unit ignores the tessellation.
    let unit = anchors.iter().map(|&anchor| totals[anchor]).sum::<f64>() / anchors.len() as f64;
    let scaled = |total: f64| if total.is_finite() { (total / unit) as f32 } else { f32::NAN };
    totals.into_iter().map(scaled).collect()
}

/// So that no length overflows or vanishes, whatever the units.
fn fit_in_unit_box(points: &[[f64; 3]], used: &[u32]) -> Vec<[f64; 3]> {
    let halved = |point: [f64; 3]| point.map(|coordinate| coordinate / 2.0);
    let [low, high] = bounds(used.iter().map(|&vertex| halved(points[vertex as usize])));
    let size = (0..3).map(|c| high[c] - low[c]).fold(f64::MIN_POSITIVE, f64::max);
    points.iter().map(|&point| [0, 1, 2].map(|c| (halved(point)[c] - low[c]) / size)).collect()
}

/// The first of the vertices with the greatest distance.
fn farthest(vertices: &[u32], distance: impl Fn(usize) -> f64) -> usize {
    let candidates =
        vertices.iter().rev().map(|&vertex| (distance(vertex as usize), vertex as usize));
    candidates.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, vertex)| vertex)
}

/// A mesh's edges with their lengths.
struct Paths {
    starts: Vec<usize>,
    arcs: Vec<(u32, f32)>,
}

impl Paths {
    fn new(mesh: &Mesh, points: &[[f64; 3]]) -> Self {
        let (mut starts, mut arcs) = (vec![0], Vec::new());
        for (vertex, &point) in points.iter().enumerate() {
            let length = |to: u32| squared_distance(point, points[to as usize]).sqrt() as f32;
            arcs.extend(mesh.neighbors(vertex).iter().map(|&to| (to, length(to))));
            starts.push(arcs.len());
        }
        Self { starts, arcs }
    }

    /// Dijkstra's algorithm.
    fn distances_from(&self, source: usize) -> Vec<f32> {
        // Floats that are not negative sort like their bits, so one integer is a whole entry.
        let entry = |distance: f32, vertex: u32| {
            Reverse(u64::from(distance.to_bits()) << 32 | u64::from(vertex))
        };
        let mut distances = vec![f32::INFINITY; self.starts.len() - 1];
        distances[source] = 0.0;
        let mut queue = BinaryHeap::from([entry(0.0, source as u32)]);
        while let Some(Reverse(next)) = queue.pop() {
            let (distance, vertex) = (f32::from_bits((next >> 32) as u32), next as u32 as usize);
            if distance > distances[vertex] {
                continue;
            }
            for &(to, length) in &self.arcs[self.starts[vertex]..self.starts[vertex + 1]] {
                if distance + length < distances[to as usize] {
                    distances[to as usize] = distance + length;
                    queue.push(entry(distance + length, to));
                }
            }
        }
        distances
    }
}
