/// Why a score or a network could not be computed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting lies outside its range.
    #[error("{name} must be from {least} to {most}, not {value}")]
    #[non_exhaustive]
    Range {
        /// The setting.
        name: &'static str,
        /// The value given.
        value: f64,
        /// The smallest value allowed.
        least: f64,
        /// The largest value allowed.
        most: f64,
    },
    /// The maximum similarity, about (1 + α)ⁿ / α, is beyond `f64`.
    #[error("alpha {alpha} overflows on series of {steps} steps; {suggestion} suits this length")]
    #[non_exhaustive]
    AlphaOverflow {
        /// The α given.
        alpha: f64,
        /// The length of the series.
        steps: usize,
        /// The default α for this length.
        suggestion: f64,
    },
    /// A sequence has another length than the one it is compared with.
    #[error("expected a sequence of {expected} steps, found {found}")]
    #[non_exhaustive]
    Length {
        /// The length needed.
        expected: usize,
        /// The length given.
        found: usize,
    },
    /// Fewer than two steps hold values.
    #[error("a time series needs at least 2 steps with values, but these have {0}")]
    TooFewSteps(usize),
    /// The series do not cover the cycle twice, so every anomaly of some phase would be zero.
    #[error("anomalies need two whole cycles of {period} steps, but the series have {steps} steps")]
    #[non_exhaustive]
    TooFewCycles {
        /// The length of the cycle.
        period: usize,
        /// The length of the series.
        steps: usize,
    },
    /// Fewer than two series can be compared.
    #[error(
        "a network needs at least 2 usable series, but there are {usable} \
         ({constant} more are constant, {gappy} have too many gaps and {empty} have no values)"
    )]
    #[non_exhaustive]
    TooFewSeries {
        /// How many can be compared.
        usable: usize,
        /// How many never vary.
        constant: usize,
        /// How many have too many gaps.
        gappy: usize,
        /// How many have no values.
        empty: usize,
    },
    /// The network would have, or turned out to have, more edges than allowed.
    #[error("the network would have about {expected} edges, more than the limit of {limit}")]
    #[non_exhaustive]
    TooManyEdges {
        /// The estimate, or the count at which the run stopped.
        expected: u64,
        /// The most that are allowed.
        limit: u64,
    },
    /// The caller's flag was raised.
    #[error("the search was cancelled")]
    Cancelled,
}

pub(crate) fn check_range(
    name: &'static str,
    value: f64,
    least: f64,
    most: f64,
) -> Result<(), Error> {
    if (least..=most).contains(&value) {
        Ok(())
    } else {
        Err(Error::Range { name, value, least, most })
    }
}

pub(crate) fn check_count(name: &'static str, value: usize, most: usize) -> Result<(), Error> {
    check_range(name, value as f64, 1.0, most as f64)
}

pub(crate) fn check_length(expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::Length { expected, found }) }
}
