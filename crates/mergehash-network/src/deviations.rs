//! From raw values to deviations from the mean or from the mean cycle.

use ndarray::{ArrayView2, Axis};

use crate::Error;

/// Deviations below this share of a series' largest value are rounding, not variation.
const ROUNDING: f64 = 1e-12;

/// Whether a series takes part in the network, or why not.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// It has a value at every step.
    Complete,
    /// It takes part, but its gaps agree with nothing and so lower its similarities.
    Gaps,
    /// It is left out: its gaps alone keep it below the wanted similarity.
    TooManyGaps,
    /// It is left out: it never varies, or only with the cycle that was removed.
    Constant,
    /// It is left out: it has no values, like land in an ocean field.
    Empty,
}

impl Status {
    /// Whether the series can have edges.
    pub fn is_usable(self) -> bool {
        matches!(self, Self::Complete | Self::Gaps)
    }

    /// A name for tables, such as `too_many_gaps`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Complete => "complete",
            Self::Gaps => "gaps",
            Self::TooManyGaps => "too_many_gaps",
            Self::Constant => "constant",
            Self::Empty => "empty",
        }
    }
}

/// The series of an array, centered one at a time.
pub(crate) struct Deviations<'a, T> {
    values: ArrayView2<'a, T>,
    period: usize,
    /// The steps at which some series has a value.
    kept_steps: Vec<usize>,
}

impl<'a, T: Copy + Into<f64>> Deviations<'a, T> {
    pub(crate) fn new(values: ArrayView2<'a, T>, period: usize) -> Result<Self, Error> {
        let has_value = |&step: &usize| {
            values.index_axis(Axis(1), step).iter().any(|&value| value.into().is_finite())
        };
        let kept_steps: Vec<usize> = (0..values.ncols()).filter(has_value).collect();
        if kept_steps.len() < 2 {
            return Err(Error::TooFewSteps(kept_steps.len()));
        }
        if values.ncols() / period < 2 {
            return Err(Error::TooFewCycles { period, steps: values.ncols() });
        }
        Ok(Self { values, period, kept_steps })
    }

    pub(crate) fn series(&self) -> usize {
        self.values.nrows()
    }

    pub(crate) fn steps(&self) -> usize {
        self.kept_steps.len()
    }

    /// Replaces `row` by the deviations of one series at the kept steps, with NaN in the gaps.
    pub(crate) fn read(&self, series: usize, most_gaps: usize, row: &mut Vec<f64>) -> Status {
        let values = self.values.row(series);
        row.clear();
        match values.as_slice() {
            Some(values) => row.extend(values.iter().map(|&value| value.into())),
            None => row.extend(values.iter().map(|&value| value.into())),
        }
        // Empty steps go only now, because they count towards the phase of the cycle.
        center(row, self.period);
        if self.steps() < row.len() {
            for (place, &step) in self.kept_steps.iter().enumerate() {
                row[place] = row[step];
            }
            row.truncate(self.steps());
        }
        match row.iter().filter(|deviation| deviation.is_nan()).count() {
            gaps if gaps == row.len() => Status::Empty,
            gaps if gaps > most_gaps => Status::TooManyGaps,
            _ if !row.iter().any(|deviation| deviation.abs() > 0.0) => Status::Constant,
            0 => Status::Complete,
            _ => Status::Gaps,
        }
    }
}

/// Takes from each value the mean of its phase in a cycle of `period` steps, in units of the largest
/// value. Gaps become NaN, and a value that equals its mean becomes exactly zero.
pub(crate) fn center(row: &mut [f64], period: usize) {
    // The bits of magnitudes sort as the magnitudes do, and an integer maximum vectorizes.
    let magnitudes =
        row.iter().map(|value| if value.is_finite() { value.abs().to_bits() } else { 0 });
    let scale = 1.0 / f64::from_bits(magnitudes.max().unwrap_or(0)).max(f64::MIN_POSITIVE);
    for value in row.iter_mut() {
        *value = if value.is_finite() { *value * scale } else { f64::NAN };
    }
    for phase in 0..period.min(row.len()) {
        let present = || row[phase..].iter().step_by(period).filter(|value| !value.is_nan());
        let Some(&first) = present().next() else { continue };
        // Summing differences keeps the mean of equal values exact, however many there are.
        let (sum, count) = present().fold((0.0, 0_usize), |(sum, n), v| (sum + (v - first), n + 1));
        let mean = first + sum / count as f64;
        for value in row[phase..].iter_mut().step_by(period) {
            *value = if (*value - mean).abs() < ROUNDING { 0.0 } else { *value - mean };
        }
    }
}

#[cfg(test)]
mod tests {
    use ndarray::{Array2, array};

    use super::*;

    const GAP: f64 = f64::NAN;

    #[test]
    fn an_empty_step_is_dropped_without_shifting_the_cycle() {
        let values = array![[1.0, GAP, 3.0, 8.0, 2.0, 4.0]];
        let mut row = Vec::new();
        let status = Deviations::new(values.view(), 2).unwrap().read(0, 0, &mut row);
        assert_eq!(status, Status::Complete);
        assert_eq!(row, [-1.0, 1.0, 2.0, 0.0, -2.0].map(|anomaly| anomaly / 8.0));
    }

    #[test]
    fn a_pure_cycle_has_constant_anomalies() {
        let cycle = |(_, step)| 280.0 + (step as f64 * std::f64::consts::TAU / 12.0).sin();
        let values = Array2::from_shape_fn((1, 600), cycle);
        let status =
            |period| Deviations::new(values.view(), period).unwrap().read(0, 0, &mut vec![]);
        assert_eq!((status(1), status(12)), (Status::Complete, Status::Constant));
    }

    #[test]
    fn too_little_data_is_refused() {
        let error = |values: Array2<f64>, period| Deviations::new(values.view(), period).err();
        assert_eq!(error(array![[1.0, GAP]], 1), Some(Error::TooFewSteps(1)));
        assert_eq!(
            error(array![[1.0, 2.0, 3.0]], 2),
            Some(Error::TooFewCycles { period: 2, steps: 3 })
        );
    }
}
