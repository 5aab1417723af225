//! The field of a bare shape: average geodesic distance from anchor points, as in section 5.2 of
//! "Fast Comparative Analysis of Merge Trees Using Locality Sensitive Hashing".

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use mergehash_field::{Field, Mesh};

use super::bridges::{bounds, bridges, squared_distance};
use crate::Error;

const ANCHORS: usize = 32;

/// The mesh, made one piece, with each vertex's mean distance to the anchors as a share of the
/// greatest such mean. Vertices without edges are missing.
pub(super) fn shape_field(mesh: &Mesh) -> Result<Field<'static>, Error> {
    let used: Vec<usize> =
        (0..mesh.points().len()).filter(|&vertex| !mesh.neighbors(vertex).is_empty()).collect();
    if used.is_empty() {
        return Err(Error::empty("the shape is empty: all its faces have shrunk to points"));
    }
    let points = fit_in_unit_box(mesh.points(), &used);
    let mut edges = bridges(mesh, &points);
    for &vertex in &used {
        let later = mesh.neighbors(vertex).iter().filter(|&&other| other as usize > vertex);
        edges.extend(later.map(|&other| [vertex as u32, other]));
    }
    let whole = Mesh::new(mesh.points().to_vec(), mesh.triangles().to_vec(), &edges)?;
    let paths = Paths::new(&whole, &points);

    // Starting far from the middle keeps the anchors independent of pose and of vertex order.
    let sum = |c: usize| used.iter().map(|&vertex| points[vertex][c]).sum::<f64>();
    let middle = [0, 1, 2].map(|c| sum(c) / used.len() as f64);
    let mut anchor = farthest(&used, |vertex| squared_distance(points[vertex], middle));
    let (mut totals, mut gaps) = (vec![0.0; points.len()], vec![f32::INFINITY; points.len()]);
    for _ in 0..ANCHORS.min(used.len()) {
        for (vertex, distance) in paths.distances_from(anchor).into_iter().enumerate() {
            totals[vertex] += f64::from(distance);
            gaps[vertex] = gaps[vertex].min(distance);
        }
        anchor = farthest(&used, |vertex| f64::from(gaps[vertex]));
    }
    let greatest = used.iter().map(|&vertex| totals[vertex]).fold(f64::MIN_POSITIVE, f64::max);
    let values = totals.into_iter().map(|total| (total / greatest) as f32);
    let values = values.map(|value| if value.is_finite() { value } else { f32::NAN });
    Ok(Field::new(whole, values.collect::<Vec<_>>())?)
}

/// So that no length overflows or vanishes, whatever the units.
fn fit_in_unit_box(points: &[[f64; 3]], used: &[usize]) -> Vec<[f64; 3]> {
    let halved = |point: [f64; 3]| point.map(|coordinate| coordinate / 2.0);
    let [low, high] = bounds(used.iter().map(|&vertex| halved(points[vertex])));
    let size = (0..3).map(|c| high[c] - low[c]).fold(f64::MIN_POSITIVE, f64::max);
    points.iter().map(|&point| [0, 1, 2].map(|c| (halved(point)[c] - low[c]) / size)).collect()
}

/// The first of the vertices with the greatest distance.
fn farthest(vertices: &[usize], distance: impl Fn(usize) -> f64) -> usize {
    let candidates = vertices.iter().rev().map(|&vertex| (distance(vertex), vertex));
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
