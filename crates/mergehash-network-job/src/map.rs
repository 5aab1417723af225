//! The map of degree.

use mergehash_field::{Domain, Grid, Space};
use mergehash_output::{Axis, HeatMap};

use crate::{Outcome, Summary};

/// The degrees of a grid's points, by row and column. A volume shows its highest along the first axis.
pub(crate) struct DegreeMap<'a> {
    grid: &'a Grid,
    columns: Line,
    rows: Line,
    cells: Vec<f32>,
}

/// One axis of the grid.
#[derive(Clone, Copy)]
struct Line {
    points: usize,
    /// From one vertex number to the next along it.
    stride: usize,
}

impl<'a> DegreeMap<'a> {
    pub(crate) fn new(Outcome { network, nodes, .. }: &'a Outcome) -> Option<Self> {
        let Domain::Grid(grid) = nodes.domain()? else { return None };
        let mut sizes = grid.shape().iter().copied().rev().filter(|&size| size > 1);
        let columns = Line { points: sizes.next()?, stride: 1 };
        let rows = Line { points: sizes.next()?, stride: columns.points };
        let mut map =
            Self { grid, columns, rows, cells: vec![f32::NAN; columns.points * rows.points] };
        if let Space::Sphere { longitude, .. } = grid.space()
            && map.component_along(rows, columns) == Some(longitude)
        {
            (map.columns, map.rows) = (rows, columns);
        }
        for (vertex, (status, &degree)) in
            network.statuses().iter().zip(network.degrees()).enumerate()
        {
            if status.is_usable() {
                let [row, column] = [map.rows, map.columns].map(|l| vertex / l.stride % l.points);
                let cell = &mut map.cells[row * map.columns.points + column];
                *cell = cell.max(degree as f32);
            }
        }
        Some(map)
    }

    pub(crate) fn to_png(&self, summary: &Summary) -> Vec<u8> {
        let is_volume = self.cells.len() < self.grid.vertex_count();
        let title = match summary.source.as_str() {
            "" => "Network degree".to_owned(),
            source => format!("Network degree of {source}"),
        };
        let highest = summary.hubs.first().map_or(1, |hub| hub.degree);
        let mut png = Vec::new();
        HeatMap::new(self.rows.points, self.columns.points, &self.cells)
            .expect("a cell per row and column")
            .with_title(title)
            .with_subtitle(format!("{} edges: {}", summary.edges, summary.rule()))
            .with_legend(if is_volume { "highest degree of any layer" } else { "edges per point" })
            .with_range(0.0, highest.into())
            .with_axes(
                self.axis(self.columns, self.rows, "column"),
                self.axis(self.rows, self.columns, "row"),
            )
            .write_png(&mut png)
            .expect("writing to memory cannot fail");
        png
    }

    /// The one component of position that changes along `line`, if `across` leaves it alone.
    fn component_along(&self, line: Line, across: Line) -> Option<usize> {
        let at = |along: usize, other: usize, component: usize| {
            self.grid.position(along * line.stride + other * across.stride)[component]
        };
        let mut changing = (0..3).filter(|&c| at(0, 0, c) != at(line.points - 1, 0, c));
        let component = changing.next().filter(|_| changing.next().is_none())?;
        let is_straight = |along| {
            (1..across.points).all(|other| at(along, other, component) == at(along, 0, component))
        };
        (0..line.points).all(is_straight).then_some(component)
    }

    fn axis(&self, line: Line, across: Line, index_name: &str) -> Axis {
        let values = |component: usize| -> Vec<f64> {
            let middle = across.points / 2 * across.stride;
            (0..line.points)
                .map(|n| self.grid.position(middle + n * line.stride)[component])
                .collect()
        };
        match (self.component_along(line, across), self.grid.space()) {
            (Some(c), Space::Sphere { longitude, .. }) if c == longitude => {
                Axis::longitude(values(c))
            }
            (Some(c), Space::Sphere { latitude, .. }) if c == latitude => Axis::latitude(values(c)),
            (Some(c), Space::Sphere { .. }) => Axis::new("level").with_coordinates(values(c)),
            (Some(c), _) => Axis::new(["x", "y", "z"][c]).with_coordinates(values(c)),
            // A curved grid is drawn by index, and the first row goes to the top only if it is north.
            (None, space) => {
                let north =
                    values(if let Space::Sphere { latitude, .. } = space { latitude } else { 1 });
                let axis = Axis::new(format!("grid {index_name}"));
                let indices = (0..line.points).map(|index| index as f64).collect();
                if north.first() > north.last() { axis } else { axis.with_coordinates(indices) }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use mergehash_network::Search;
    use ndarray::Array2;

    use super::*;
    use crate::{Dataset, Job, Nodes};

    /// Vertices 0 and 1 are linked, 2 is masked, and the others are on their own or constant.
    fn outcome(grid: Grid) -> Outcome {
        let values =
            Array2::from_shape_fn((8, grid.vertex_count()), |(step, vertex)| match vertex {
                0 | 1 => (step % 2) as f32,
                2 => f32::NAN,
                3 => (step / 4) as f32,
                _ => 0.0,
            });
        let dataset = Dataset { nodes: Nodes::at(grid.into()), ..values.into() };
        Job::new(Search::new(0.9).unwrap()).run(dataset, |_| ()).unwrap()
    }

    fn cells(grid: Grid) -> Option<String> {
        DegreeMap::new(&outcome(grid)).map(|map| format!("{} {:?}", map.rows.points, map.cells))
    }

    #[test]
    fn longitude_runs_across_whatever_the_order_of_the_axes() {
        let grid = |longitude, latitude| {
            Grid::new(&[2, 3]).unwrap().with_space(Space::Sphere { longitude, latitude })
        };
        assert_eq!(cells(grid(0, 1)).unwrap(), "2 [1.0, 1.0, NaN, 0.0, NaN, NaN]");
        assert_eq!(cells(grid(1, 0)).unwrap(), "3 [1.0, 0.0, 1.0, NaN, NaN, NaN]");
    }

    #[test]
    fn a_volume_is_flattened_and_a_line_has_no_map() {
        assert_eq!(cells(Grid::new(&[2, 2, 2]).unwrap()).unwrap(), "2 [1.0, 1.0, NaN, 0.0]");
        assert_eq!(cells(Grid::new(&[1, 6]).unwrap()), None);
    }
}
