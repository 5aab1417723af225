//! The direction from which a mesh is seen.

use super::ruler::{COMPONENT_NAMES, Span};

type Vector = [f64; 3];

/// The coordinate axes are kept unless a turned view is this much flatter.
const WORTH_TURNING: f64 = 0.8;

/// Three directions: across, up and toward the viewer.
#[derive(Debug)]
pub(super) struct View {
    directions: [Vector; 3],
    /// The least and the greatest place of any point along each.
    pub bounds: [(f64, f64); 3],
    /// The components that lie across and up, unless the view is turned.
    components: Option<[usize; 2]>,
}

impl View {
    /// Faces the points' broadest side.
    pub fn of(points: &[Vector]) -> Self {
        let upright = |[across, up, depth]: [usize; 3]| {
            let unit = |axis: usize| [0, 1, 2].map(|c| f64::from(c == axis));
            Self::new(points, [across, up, depth].map(unit), Some([across, up]))
        };
        let flatter = |best: Self, other: Self| {
            if other.extent(2) < WORTH_TURNING * best.extent(2) { other } else { best }
        };
        let turned = principal_directions(points).map(|axes| Self::new(points, axes, None));
        let others = [upright([0, 2, 1]), upright([1, 2, 0])].into_iter().chain(turned);
        others.fold(upright([0, 1, 2]), flatter)
    }

    fn new(points: &[Vector], directions: [Vector; 3], components: Option<[usize; 2]>) -> Self {
        let bounds = directions.map(|direction| {
            let places = points.iter().map(|&point| dot(point, direction));
            places.fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)))
        });
        Self { directions, bounds, components }
    }

    pub fn extent(&self, direction: usize) -> f64 {
        self.bounds[direction].1 - self.bounds[direction].0
    }

    /// Whether the points lie in one plane, or nearly.
    pub fn is_flat(&self) -> bool {
        self.extent(2) <= 1e-4 * self.extent(0).max(self.extent(1))
    }

    /// A point's place along the three directions.
    pub fn place(&self, point: Vector) -> Vector {
        self.directions.map(|direction| dot(point, direction))
    }

    pub fn spans(&self) -> Option<[Span; 2]> {
        let span =
            |component: usize, (from, to)| Span { name: COMPONENT_NAMES[component], from, to };
        self.components.map(|[x, y]| [span(x, self.bounds[0]), span(y, self.bounds[1])])
    }
}

/// The directions of greatest, middle and least spread, by power iteration; none for a line.
fn principal_directions(points: &[Vector]) -> Option<[Vector; 3]> {
    let mean = [0, 1, 2].map(|c| points.iter().map(|p| p[c]).sum::<f64>() / points.len() as f64);
    let moment = |a: usize, b: usize| {
        points.iter().map(|p| (p[a] - mean[a]) * (p[b] - mean[b])).sum::<f64>()
    };
    let moments = [0, 1, 2].map(|a| [0, 1, 2].map(|b| moment(a, b)));
    let strongest_besides = |taken: Vector| {
        (0..40).try_fold([0.8, 0.5, 0.3], |guess, _| {
            let next = moments.map(|row| dot(row, guess));
            unit([0, 1, 2].map(|c| next[c] - dot(next, taken) * taken[c]))
        })
    };
    let across = strongest_besides([0.0; 3])?;
    let depth = unit(cross(across, strongest_besides(across)?))?;
    Some([across, cross(depth, across), depth])
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(super) fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

pub(super) fn unit(vector: Vector) -> Option<Vector> {
    let length = dot(vector, vector).sqrt();
    length.is_normal().then(|| vector.map(|c| c / length))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sheet_is_seen_face_on() {
        let corners = [[0.0, 0.0], [4.0, 0.0], [0.0, 1.0], [4.0, 1.0]];
        let wall = View::of(&corners.map(|[a, b]| [a, 7.0, b]));
        assert_eq!(wall.spans().unwrap().map(|span| span.name), ["x", "z"]);
        let slope = View::of(&corners.map(|[a, b]| [a, 0.6 * b, 0.8 * b]));
        assert!(slope.is_flat() && slope.spans().is_none());
        assert!((slope.extent(0) - 4.0).abs() < 1e-9 && (slope.extent(1) - 1.0).abs() < 1e-9);
    }
}
