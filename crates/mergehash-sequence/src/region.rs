use crate::Error;

/// A position `[x, y]` in the plane.
pub type Point = [f64; 2];

/// Squares and products of coordinates up to this size stay finite.
const MAX_COORDINATE: f64 = 1e100;

/// The rectangle, edges included, in which trajectories lie.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Region {
    pub(crate) low: Point,
    pub(crate) high: Point,
}

impl Region {
    /// The rectangle between two corners; `low` is below `high` in both coordinates.
    pub fn new(low: Point, high: Point) -> Result<Self, Error> {
        let spans = |axis: usize| {
            -MAX_COORDINATE <= low[axis] && low[axis] < high[axis] && high[axis] <= MAX_COORDINATE
        };
        if spans(0) && spans(1) { Ok(Self { low, high }) } else { Err(Error::Region(low, high)) }
    }

    pub(crate) fn check(&self, point: Point) -> Result<(), Error> {
        let inside = |axis: usize| (self.low[axis]..=self.high[axis]).contains(&point[axis]);
        if inside(0) && inside(1) { Ok(()) } else { Err(Error::Outside(point)) }
    }

    /// The point at these shares of the width and the height.
    pub(crate) fn at(&self, shares: [f64; 2]) -> Point {
        [0, 1].map(|axis| self.low[axis] + (self.high[axis] - self.low[axis]) * shares[axis])
    }

    /// The corners, for a scheme.
    pub(crate) fn to_bits(self) -> [u64; 4] {
        [self.low[0], self.low[1], self.high[0], self.high[1]].map(f64::to_bits)
    }
}
