use std::fmt;
use std::str::FromStr;

use mergehash_tree::Features;

use crate::Error;

/// Which trees to build. What is left unset follows the stored trees among the inputs, if any.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct TreeOptions {
    /// What the leaves are. By default, maxima.
    pub features: Option<Features>,
    /// Branches no longer than this are dropped. By default, 1% of the range.
    pub persistence: Option<Persistence>,
}

/// A threshold on the length of branches. It parses from `0.01` or `1%`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Persistence {
    /// In the field's units.
    Absolute(f64),
    /// In percent of the range of all items' values.
    Percent(f64),
}

impl Default for Persistence {
    fn default() -> Self {
        Self::Percent(1.0)
    }
}

impl Persistence {
    /// The threshold in the field's units, for values that span `range`.
    pub(crate) fn resolve(self, range: Range) -> f64 {
        match self {
            Self::Absolute(threshold) => threshold,
            Self::Percent(percent) => {
                (range.high - range.low).clamp(0.0, f64::MAX) * (percent / 100.0)
            }
        }
    }

    pub(crate) fn checked(self) -> Result<Self, Error> {
        match self {
            Self::Absolute(0.0..f64::INFINITY) | Self::Percent(0.0..=100.0) => Ok(self),
            _ => Err(not_a_threshold(self)),
        }
    }
}

fn not_a_threshold(given: impl fmt::Display) -> Error {
    Error::Usage(format!(
        "the persistence must be a number from 0 up, such as 0.01, or a share from 0% to 100%, not {given}"
    ))
}

impl FromStr for Persistence {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parsed = match text.trim().strip_suffix('%') {
            Some(share) => share.trim().parse().map(Self::Percent),
            None => text.trim().parse().map(Self::Absolute),
        };
        parsed.map_err(|_| not_a_threshold(format_args!("{text:?}")))?.checked()
    }
}

impl fmt::Display for Persistence {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Absolute(threshold) => write!(formatter, "{threshold}"),
            Self::Percent(percent) => write!(formatter, "{percent}%"),
        }
    }
}

/// The span of the values seen so far.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Range {
    low: f64,
    high: f64,
}

impl Range {
    pub const EMPTY: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };

    pub fn including(self, (low, high): (f64, f64)) -> Self {
        Self { low: self.low.min(low), high: self.high.max(high) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thresholds_parse_or_say_why_not() {
        assert_eq!(" 2.5 %".parse::<Persistence>().unwrap(), Persistence::Percent(2.5));
        assert_eq!("1e-3".parse::<Persistence>().unwrap(), Persistence::Absolute(0.001));
        for bad in ["-1", "nan", "inf", "101%", "0,5", ""] {
            assert!(bad.parse::<Persistence>().unwrap_err().is_usage(), "{bad}");
        }
    }
}
