//! The baseline: Pearson's correlation of all pairs.

use std::ops::Range;

use ndarray::{Array2, Axis, s};
use rayon::prelude::*;

use crate::clipped::keep_usable;
use crate::deviations::Deviations;
use crate::watch::Watch;
use crate::{Edge, Error, Status};

const TASK_ROWS: usize = 256;
const TILE_ROWS: usize = 1024;

/// The usable series as centered rows of length 1, with zero, their mean, in the gaps.
#[derive(Debug)]
pub(crate) struct Standardized {
    rows: Array2<f32>,
    /// The squared length of each row, which rounding leaves a little off 1.
    squares: Vec<f64>,
    correlation: f64,
    inverse: bool,
}

impl Standardized {
    pub(crate) fn new<T: Copy + Into<f64> + Sync>(
        deviations: &Deviations<T>,
        correlation: f64,
        inverse: bool,
        watch: &Watch,
    ) -> Result<(Self, Vec<Status>), Error> {
        let steps = deviations.steps();
        // A series with a share g of gaps correlates with its own complete form by about √(1 - g).
        let most_gaps = ((1.0 - correlation * correlation) * steps as f64) as usize;
        let mut cells = vec![0.0; deviations.series() * steps];
        let mut statuses = vec![Status::Empty; deviations.series()];
        (cells.par_chunks_mut(steps), &mut statuses)
            .into_par_iter()
            .enumerate()
            .try_for_each_init(Vec::new, |row, (series, (cells, status))| {
                *status = deviations.read(series, most_gaps, row);
                let length = row.iter().filter(|d| !d.is_nan()).map(|d| d * d).sum::<f64>().sqrt();
                for (cell, deviation) in cells.iter_mut().zip(row).filter(|(_, d)| !d.is_nan()) {
                    *cell = (*deviation / length) as f32;
                }
                watch.check()
            })?;
        keep_usable(&mut cells, steps, &statuses);
        let rows = Array2::from_shape_vec((cells.len() / steps, steps), cells).expect("whole rows");
        let mut standardized = Self { rows, squares: Vec::new(), correlation, inverse };
        let rows = 0..standardized.rows.nrows();
        standardized.squares = rows.map(|row| standardized.product(row, row)).collect();
        Ok((standardized, statuses))
    }

    /// The degree of each row of `sample`.
    pub(crate) fn degrees(&self, sample: &[usize]) -> Vec<u64> {
        let mut degrees = vec![0; sample.len()];
        self.compare(sample, 0..self.rows.nrows(), |place, b| {
            degrees[place] +=
                u64::from(sample[place] != b && self.edge(sample[place], b).is_some());
        });
        degrees
    }

    pub(crate) fn edges(&self, watch: &Watch) -> Result<Vec<Edge>, Error> {
        let rows = self.rows.nrows();
        watch.gather(rows.div_ceil(TASK_ROWS), |task, edges| {
            let first = task * TASK_ROWS;
            let queries: Vec<usize> = (first..rows.min(first + TASK_ROWS)).collect();
            self.compare(&queries, first..rows, |place, b| {
                if first + place < b {
                    edges.extend(self.edge(first + place, b));
                }
            });
        })
    }

    /// Calls `hit` with the place in `queries` and the other row of each pair that may be an edge.
    fn compare(&self, queries: &[usize], others: Range<usize>, mut hit: impl FnMut(usize, usize)) {
        // The matrix product rounds differently from CPU to CPU, so it only filters, with a margin.
        let least = self.correlation as f32 - (self.rows.ncols() + 4) as f32 * f32::EPSILON;
        let most = if self.inverse { -least } else { f32::NEG_INFINITY };
        let queries = self.rows.select(Axis(0), queries);
        for start in others.clone().step_by(TILE_ROWS) {
            let tile = self.rows.slice(s![start..others.end.min(start + TILE_ROWS), ..]);
            for (place, products) in queries.dot(&tile.t()).outer_iter().enumerate() {
                for (offset, &product) in products.iter().enumerate() {
                    if product >= least || product <= most {
                        hit(place, start + offset);
                    }
                }
            }
        }
    }

    fn edge(&self, a: usize, b: usize) -> Option<Edge> {
        let weight = self.product(a, b) / (self.squares[a] * self.squares[b]).sqrt();
        let strength = if self.inverse { weight.abs() } else { weight };
        (strength >= self.correlation).then(|| Edge::new(a, b, weight))
    }

    fn product(&self, a: usize, b: usize) -> f64 {
        let cells = self.rows.row(a).into_iter().zip(self.rows.row(b));
        cells.map(|(&x, &y)| f64::from(x) * f64::from(y)).sum()
    }
}
