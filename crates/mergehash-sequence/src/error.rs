use std::ops::RangeInclusive;

use crate::Point;

/// Why a sketch could not be made, compared or searched.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A count is outside its range.
    #[error("{name} must be from {least} to {most}, not {value}")]
    #[non_exhaustive]
    Setting {
        /// What was counted.
        name: &'static str,
        /// The value given.
        value: usize,
        /// The least allowed.
        least: usize,
        /// The most allowed.
        most: usize,
    },
    /// A length or a share is not a number in its range.
    #[error("{name} must be {range}, not {value}")]
    #[non_exhaustive]
    Quantity {
        /// What was measured.
        name: &'static str,
        /// The value given.
        value: f64,
        /// What is allowed.
        range: &'static str,
    },
    /// Masks of this weight do not fill the window.
    #[error("a window of {window} cannot be cut into masks of {weight}: the weight must divide it")]
    #[non_exhaustive]
    Indivisible {
        /// The letters in a window.
        window: usize,
        /// The letters in a mask.
        weight: usize,
    },
    /// A sequence does not fill one window.
    #[error("the sequence has {length} letters, fewer than the window of {window}")]
    #[non_exhaustive]
    TooShort {
        /// The sequence's length.
        length: usize,
        /// The letters in a window.
        window: usize,
    },
    /// A trajectory has no points, or an index no series.
    #[error("{0} is empty")]
    Empty(&'static str),
    /// The corners do not span a rectangle.
    #[error("{0:?} and {1:?} are not the low and high corners of a finite rectangle")]
    Region(Point, Point),
    /// A point is not inside the region.
    #[error("the point {0:?} is not inside the region")]
    Outside(Point),
    /// The two sketches come from different settings or seeds.
    #[error("sketches made with different settings or seeds cannot be compared")]
    Incomparable,
    /// The underlying hash family refused a setting or a vector.
    #[error(transparent)]
    Hashing(#[from] mergehash_minhash::Error),
}

pub(crate) fn check_setting(
    name: &'static str,
    value: usize,
    range: RangeInclusive<usize>,
) -> Result<(), Error> {
    let (least, most) = (*range.start(), *range.end());
    if range.contains(&value) { Ok(()) } else { Err(Error::Setting { name, value, least, most }) }
}

pub(crate) fn check_positive(name: &'static str, value: f64) -> Result<(), Error> {
    if value.is_finite() && value > 0.0 {
        return Ok(());
    }
    Err(Error::Quantity { name, value, range: "positive and finite" })
}
