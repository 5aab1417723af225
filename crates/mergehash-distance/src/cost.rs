/// What it costs to delete or relabel a node, which carries its branch's birth b and death d.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cost {
    /// The paper's: |d − b|/2 to delete, and the larger of the two changes to relabel.
    #[default]
    Linf,
    /// The Topology ToolKit's: (d − b)²/2 to delete, and the sum of the squared changes to relabel.
    /// The distance is the square root of the total.
    Ttk,
}

impl Cost {
    /// `"linf"` or `"ttk"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Linf => "linf",
            Self::Ttk => "ttk",
        }
    }

    #[inline(always)]
    pub(crate) fn delete(self, persistence: f64) -> f64 {
        match self {
            Self::Linf => persistence / 2.0,
            Self::Ttk => persistence * persistence / 2.0,
        }
    }

    #[inline(always)]
    pub(crate) fn relabel(self, birth_change: f64, death_change: f64) -> f64 {
        match self {
            Self::Linf => larger(birth_change.abs(), death_change.abs()),
            Self::Ttk => birth_change * birth_change + death_change * death_change,
        }
    }

    pub(crate) fn distance(self, total: f64) -> f64 {
        match self {
            Self::Linf => total,
            Self::Ttk => total.sqrt(),
        }
    }

    pub(crate) fn total(self, distance: f64) -> f64 {
        match self {
            Self::Linf => distance,
            Self::Ttk => distance * distance.abs(),
        }
    }
}

/// `max` in one instruction: there is no NaN to take care of.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
