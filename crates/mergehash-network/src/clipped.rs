//! Many clipped series, and their exact comparison.

use rayon::prelude::*;

use crate::bits::{Row, pack};
use crate::deviations::Deviations;
use crate::scan::{Radius, scan};
use crate::watch::Watch;
use crate::{Abc, Edge, Error, Status};

/// Rows per task, and words per tile of rows that stays in the cache while a task passes over it.
const TASK_ROWS: usize = 64;
const TILE_WORDS: usize = 4096;

/// The usable series as rows of bits, with the rule that makes a pair of them an edge.
#[derive(Debug)]
pub(crate) struct Clipped {
    pub(crate) abc: Abc,
    pub(crate) inverse: bool,
    pub(crate) radius: Radius,
    /// Words per row.
    pub(crate) width: usize,
    pub(crate) words: Vec<u64>,
    /// Like `words`, or empty if no series has a gap.
    gaps: Vec<u64>,
    similarity: f64,
}

impl Clipped {
    /// Clips the series, and gives the status of each. Only the usable ones become rows.
    pub(crate) fn new<T: Copy + Into<f64> + Sync>(
        deviations: &Deviations<T>,
        abc: Abc,
        similarity: f64,
        inverse: bool,
        watch: &Watch,
    ) -> Result<(Self, Vec<Status>), Error> {
        let (most, width) = (abc.most_mismatches(similarity), abc.steps().div_ceil(64));
        let mut words = vec![0; deviations.series() * width];
        let mut gaps = vec![0; words.len()];
        let mut statuses = vec![Status::Empty; deviations.series()];
        (words.par_chunks_mut(width), gaps.par_chunks_mut(width), &mut statuses)
            .into_par_iter()
            .enumerate()
            .try_for_each_init(Vec::new, |row, (series, (words, gaps, status))| {
                *status = deviations.read(series, most, row);
                pack(row, |deviation| deviation > 0.0, words);
                if *status == Status::Gaps {
                    pack(row, f64::is_nan, gaps);
                }
                watch.check()
            })?;
        keep_usable(&mut words, width, &statuses);
        if statuses.contains(&Status::Gaps) {
            keep_usable(&mut gaps, width, &statuses);
        } else {
            gaps = Vec::new();
        }
        // Gaps only add to the mismatches, so the radius need not know of them.
        let least_inverse = if inverse { (abc.steps() - most) as u64 } else { u64::MAX };
        let radius = Radius { most: most as u64, least_inverse };
        Ok((Self { abc, inverse, radius, width, words, gaps, similarity }, statuses))
    }

    pub(crate) fn len(&self) -> usize {
        self.words.len() / self.width
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> Row<'_> {
        let range = row * self.width..(row + 1) * self.width;
        Row { words: &self.words[range.clone()], gaps: self.gaps.get(range).unwrap_or(&[]) }
    }

    /// The edge between two rows, if they are similar enough.
    #[inline(always)]
    pub(crate) fn edge(&self, a: usize, b: usize) -> Option<Edge> {
        let (x, y) = (self.row(a), self.row(b));
        let differences: u64 =
            x.words.iter().zip(y.words).map(|(x, y)| u64::from((x ^ y).count_ones())).sum();
        let score = |inverse, within_radius: bool| {
            if within_radius { self.abc.score(x, y, inverse) / self.abc.maximum() } else { 0.0 }
        };
        let direct = score(false, differences <= self.radius.most);
        let inverse = score(true, differences >= self.radius.least_inverse);
        let weight = if inverse > direct { -inverse } else { direct };
        (weight.abs() >= self.similarity).then(|| Edge::new(a, b, weight))
    }

    /// The degree of a row in the exact network.
    pub(crate) fn exact_degree(&self, a: usize) -> u64 {
        let mut degree = 0;
        scan(self.row(a).words, &self.words, self.radius, |b| {
            degree += u64::from(a != b && self.edge(a, b).is_some());
        });
        degree
    }

    pub(crate) fn exact_edges(&self, watch: &Watch) -> Result<Vec<Edge>, Error> {
        let (rows, tile_rows) = (self.len(), TILE_WORDS.div_ceil(self.width));
        watch.gather(rows.div_ceil(TASK_ROWS), |task, edges| {
            for tile in (task * TASK_ROWS..rows).step_by(tile_rows) {
                let end = (tile + tile_rows).min(rows);
                for a in task * TASK_ROWS..((task + 1) * TASK_ROWS).min(end) {
                    let start = tile.max(a + 1);
                    let others = &self.words[start * self.width..end * self.width];
                    scan(self.row(a).words, others, self.radius, |b| {
                        edges.extend(self.edge(a, start + b));
                    });
                }
            }
        })
    }

    /// Rows so nearly all 0 or all 1 that any two alike are within reach, whatever their timing.
    pub(crate) fn lopsided(&self) -> usize {
        let is_lopsided = |row: &&[u64]| {
            let ones: u64 = row.iter().map(|word| u64::from(word.count_ones())).sum();
            2 * ones.min(self.abc.steps() as u64 - ones) <= self.radius.most
        };
        self.words.chunks(self.width).filter(is_lopsided).count()
    }
}

/// Removes the rows, of `width` cells each, of the series that are not usable.
pub(crate) fn keep_usable<T: Copy>(cells: &mut Vec<T>, width: usize, statuses: &[Status]) {
    let mut kept = 0;
    for series in (0..statuses.len()).filter(|&series| statuses[series].is_usable()) {
        if kept < series {
            cells.copy_within(series * width..(series + 1) * width, kept * width);
        }
        kept += 1;
    }
    cells.truncate(kept * width);
}
