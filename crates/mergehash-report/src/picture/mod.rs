//! A field of any kind as a small, flat picture on which its extrema can be marked.

mod grid;
mod mesh;
mod ruler;
mod view;

use mergehash_field::{Domain, Field};
use mergehash_tree::{Features, MergeTree};
use serde::Serialize;

use self::ruler::Span;
use crate::packed::Packed;

/// What all pictures of a report share, so that any two can be compared.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Style {
    features: Features,
    /// The most bytes in a picture, before compression.
    bytes: usize,
    /// The array axis along which volumes are projected, counted from the fastest.
    depth_axis: usize,
}

impl Style {
    /// A style that suits fields like `example`.
    pub fn new(example: &Field<'_>, features: Features, bytes: usize) -> Self {
        let depth_axis = match example.domain() {
            Domain::Grid(grid) => grid::best_depth_axis(grid, example.values(), features),
            Domain::Mesh(_) => 2,
        };
        Self { features, bytes, depth_axis }
    }
}

/// Values by pixel, from the bottom left; NaN where there is none.
#[derive(Debug)]
struct Raster {
    width: usize,
    values: Vec<f64>,
    /// For a surface in space: how squarely each pixel faces the viewer.
    light: Option<Vec<u8>>,
    /// Width over height.
    aspect: f64,
    /// Horizontal and vertical, unless they stand for nothing that the user knows.
    spans: Option<[Span; 2]>,
    kind: Kind,
    /// Whether pixels stand for several vertices each.
    is_reduced: bool,
    /// Where the vertices asked for lie, from 0 to 1.
    marks: Vec<[f64; 2]>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Curve,
    Map,
    Projection,
    Surface,
}

/// A raster as the page takes it.
#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Picture {
    width: usize,
    aspect: f32,
    spans: Option<[Span; 2]>,
    kind: Kind,
    is_reduced: bool,
    /// 1 to 255 over the tree's range, and 0 for no value.
    levels: Packed,
    light: Option<Packed>,
    /// In thousandths of the width and the height.
    marks: Vec<[u16; 2]>,
}

impl Picture {
    /// The field with the extrema of its tree's first `branches`, unless the tree is another field's.
    pub fn new(field: &Field<'_>, tree: &MergeTree, branches: usize, style: Style) -> Option<Self> {
        let (branches, values) = (tree.branches().iter().take(branches), field.values());
        let vertices = branches.map(|branch| {
            let vertex = branch.birth_vertex as usize;
            (values.get(vertex) == Some(branch.birth)).then_some(vertex)
        });
        let vertices = vertices.collect::<Option<Vec<usize>>>()?;
        let raster = match field.domain() {
            Domain::Grid(grid) => grid::draw(grid, values, &vertices, style),
            Domain::Mesh(mesh) => mesh::draw(mesh, values, &vertices, style),
        };
        let share = share_of(tree.range());
        let level =
            |&value: &f64| if value.is_nan() { 0 } else { (1.5 + 254.0 * share(value)) as u8 };
        let thousandths = |mark: &[f64; 2]| mark.map(|share| (1000.0 * share + 0.5) as u16);
        Some(Self {
            width: raster.width,
            aspect: raster.aspect as f32,
            spans: raster.spans,
            kind: raster.kind,
            is_reduced: raster.is_reduced,
            levels: Packed::smooth(raster.values.iter().map(level)),
            light: raster.light.map(Packed::smooth),
            marks: raster.marks.iter().map(thousandths).collect(),
        })
    }
}

/// Maps a range to 0..=1, and a range of one value to 0.
pub(crate) fn share_of((low, high): (f64, f64)) -> impl Fn(f64) -> f64 {
    // Halves, because the difference of two finite numbers may not be finite.
    let half_span = (high / 2.0 - low / 2.0).max(f64::MIN_POSITIVE);
    move |value| ((value / 2.0 - low / 2.0) / half_span).clamp(0.0, 1.0)
}

/// The value that a projection keeps. NaN loses to any number.
fn more_extreme(features: Features, a: f64, b: f64) -> f64 {
    if features == Features::Maxima { a.max(b) } else { a.min(b) }
}
