//! The order of the sweep. "Lower" means earlier in it, whichever way it runs.

use std::ops::Not;

/// What a tree's leaves are.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Features {
    /// Minima: vertices are swept upward by (value, vertex id).
    Minima,
    /// Maxima: the exact reverse.
    #[default]
    Maxima,
}

impl Features {
    /// `"minima"` or `"maxima"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Minima => "minima",
            Self::Maxima => "maxima",
        }
    }

    /// The value, negated for maxima, so that it grows from the leaves to the root.
    #[inline]
    pub fn height(self, value: f64) -> f64 {
        match self {
            Self::Minima => value,
            Self::Maxima => -value,
        }
    }

    /// An integer that sorts as the sweep runs.
    #[inline]
    pub(crate) fn key<T: Scalar>(self, value: T, vertex: u32) -> T::Key {
        match self {
            Self::Minima => value.ascending_key(vertex),
            Self::Maxima => !value.ascending_key(vertex),
        }
    }

    /// Two vertices of equal value, as the sweep meets them.
    #[inline]
    pub(crate) fn tie_order(self, a: u32, b: u32) -> (u32, u32) {
        match self {
            Self::Minima => (a.min(b), a.max(b)),
            Self::Maxima => (a.max(b), a.min(b)),
        }
    }
}

/// A field's values, and the way in which they are swept.
#[derive(Clone, Copy)]
pub(crate) struct Sweep<'a, T> {
    pub values: &'a [T],
    pub features: Features,
}

impl<T: Scalar> Sweep<'_, T> {
    #[inline]
    pub fn key(&self, vertex: u32) -> T::Key {
        self.features.key(self.values[vertex as usize], vertex)
    }

    #[inline]
    pub fn value(&self, vertex: u32) -> f64 {
        self.values[vertex as usize].into()
    }

    /// How far apart the values at two vertices are.
    #[inline]
    pub fn between(&self, a: u32, b: u32) -> f64 {
        (self.value(b) - self.value(a)).abs()
    }
}

pub(crate) trait Scalar: Copy + PartialOrd + Into<f64> + Send + Sync {
    type Key: Copy + Ord + Not<Output = Self::Key> + Send + Sync;
    const NAN: Self;
    const INFINITY: Self;
    const NEG_INFINITY: Self;

    fn ascending_key(self, vertex: u32) -> Self::Key;

    #[inline]
    fn is_present(self) -> bool {
        self.into().is_finite()
    }
}

macro_rules! scalar {
    ($float:ty, $bits:ty, $key:ty) => {
        impl Scalar for $float {
            type Key = $key;
            const NAN: Self = <$float>::NAN;
            const INFINITY: Self = <$float>::INFINITY;
            const NEG_INFINITY: Self = <$float>::NEG_INFINITY;

            #[inline]
            fn ascending_key(self, vertex: u32) -> $key {
                const SIGN: $bits = 1 << (<$bits>::BITS - 1);
                // Adding zero turns -0 into +0, which compares equal to it.
                let bits = (self + 0.0).to_bits();
                let ascending = if bits & SIGN == 0 { bits | SIGN } else { !bits };
                <$key>::from(ascending) << 32 | <$key>::from(vertex)
            }
        }
    };
}

scalar!(f32, u32, u64);
scalar!(f64, u64, u128);
