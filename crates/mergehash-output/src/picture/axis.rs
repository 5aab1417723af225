use std::ops::Range;

use super::ticks::{Unit, ticks};

/// The label and the coordinates of a heat map's rows or columns.
#[derive(Debug, Clone, PartialEq)]
pub struct Axis {
    pub(super) label: String,
    coordinates: Vec<f64>,
    unit: Unit,
}

impl Axis {
    /// An axis that counts cells from 0: rightwards, or downwards as in a matrix.
    pub fn new(label: impl Into<String>) -> Self {
        Self { label: label.into(), coordinates: Vec::new(), unit: Unit::Whole }
    }

    /// Longitudes in degrees east. They may jump at the date line or at Greenwich.
    pub fn longitude(mut degrees: Vec<f64>) -> Self {
        for cell in 1..degrees.len() {
            degrees[cell] -= 360.0 * ((degrees[cell] - degrees[cell - 1]) / 360.0).round();
        }
        Self { label: "longitude".into(), coordinates: degrees, unit: Unit::Longitude }
    }

    /// Latitudes in degrees north.
    pub fn latitude(degrees: Vec<f64>) -> Self {
        Self { label: "latitude".into(), coordinates: degrees, unit: Unit::Latitude }
    }

    /// Places the cells at coordinates, which grow rightwards or upwards whatever their order in
    /// the data. Unless there is one per cell, all rising or all falling, the axis counts cells.
    pub fn with_coordinates(self, coordinates: Vec<f64>) -> Self {
        let unit = if matches!(self.unit, Unit::Whole) { Unit::Real } else { self.unit };
        Self { coordinates, unit, ..self }
    }
}

/// An axis laid over a number of cells.
pub(super) struct Scale {
    /// The borders of the cells, rising.
    borders: Vec<f64>,
    /// Whether the data's first cell has the highest coordinate.
    falling: bool,
    /// Whether the first pixel has the highest coordinate.
    mirrored: bool,
    unit: Unit,
}

impl Scale {
    pub(super) fn new(axis: &Axis, cells: usize, vertical: bool) -> Self {
        let mut centers = axis.coordinates.clone();
        let falling = centers.first() > centers.last();
        if falling {
            centers.reverse();
        }
        let usable = centers.len() == cells
            && centers.is_sorted_by(|a, b| a < b)
            && (centers[cells - 1] - centers[0]).is_finite();
        if !usable {
            let borders = (0..=cells).map(|cell| cell as f64 - 0.5).collect();
            return Self { borders, falling: false, mirrored: false, unit: Unit::Whole };
        }
        let half_gap =
            |cell: usize| centers.get(cell + 1).map_or(0.5, |c| (c - centers[cell]) / 2.0);
        let mut borders = vec![centers[0] - half_gap(0)];
        borders.extend((0..cells).map(|c| centers[c] + half_gap(c.min(cells.saturating_sub(2)))));
        Self { borders, falling, mirrored: vertical, unit: axis.unit }
    }

    pub(super) fn span(&self) -> f64 {
        self.borders[self.borders.len() - 1] - self.borders[0]
    }

    /// Whether lengths along both scales are in one unit, so that shapes should keep their form.
    pub(super) fn shares_unit_with(&self, other: &Self) -> bool {
        let angular = |unit| matches!(unit, Unit::Longitude | Unit::Latitude);
        self.unit == other.unit || (angular(self.unit) && angular(other.unit))
    }

    /// The cells under each of `pixels` pixels; never none.
    pub(super) fn cells_by_pixel(&self, pixels: usize) -> Vec<Range<usize>> {
        let cells = self.borders.len() - 1;
        let cell_at = |pixel: usize| {
            let at = self.borders[0] + self.span() * (pixel as f64 + 0.5) / pixels as f64;
            self.borders[1..].partition_point(|&border| border <= at)
        };
        let mut ranges: Vec<_> = (0..pixels)
            .map(|pixel| {
                let start = if pixel == 0 { 0 } else { cell_at(pixel).min(cells - 1) };
                let end = cell_at(pixel + 1).max(start + 1);
                if self.falling { cells - end..cells - start } else { start..end }
            })
            .collect();
        if self.mirrored {
            ranges.reverse();
        }
        ranges
    }

    /// The pixel and the label of each tick, at least `spacing` pixels apart.
    pub(super) fn ticks(&self, pixels: usize, spacing: usize) -> Vec<(usize, String)> {
        let low = self.borders[0];
        ticks(low, low + self.span(), pixels / spacing, self.unit)
            .into_iter()
            .map(|(value, label)| {
                let pixel =
                    (((value - low) / self.span() * pixels as f64) as usize).min(pixels - 1);
                (if self.mirrored { pixels - 1 - pixel } else { pixel }, label)
            })
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn north_is_up_in_either_order() {
        let rows = |degrees: [f64; 2]| Scale::new(&Axis::latitude(degrees.into()), 2, true);
        assert_eq!(rows([-10.0, 10.0]).cells_by_pixel(2), [1..2, 0..1]);
        assert_eq!(rows([10.0, -10.0]).cells_by_pixel(2), [0..1, 1..2]);
        assert_eq!(rows([10.0, -10.0]).ticks(40, 10)[0], (39, "20°S".to_owned()));
    }

    #[test]
    fn no_cell_is_lost_when_pixels_are_few() {
        let ranges = Scale::new(&Axis::new(""), 100, false).cells_by_pixel(7);
        assert!(ranges.into_iter().flatten().eq(0..100));
    }

    #[test]
    fn longitudes_run_on_across_the_date_line() {
        assert_eq!(Axis::longitude(vec![170.0, -180.0, -170.0]).coordinates, [170.0, 180.0, 190.0]);
    }
}
