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

    /// The leading 32 bits of a key, which order all but nearly equal values.
    #[inline]
    pub(crate) fn coarse<K: Into<u128>>(key: K) -> u32 {
        (key.into() >> if size_of::<K>() == 8 { 32 } else { 64 }) as u32
    }

    /// The vertex that a key was made from.
    #[inline]
    pub(crate) fn vertex(self, key: impl Into<u128>) -> u32 {
        match self {
            Self::Minima => key.into() as u32,
            Self::Maxima => !(key.into() as u32),
        }
    }
}

pub(crate) trait Scalar: Copy + PartialOrd + Into<f64> + Send + Sync {
    type Key: Copy + Ord + Not<Output = Self::Key> + Into<u128> + Send + Sync;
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

/// Sorts by `key`, of which `coarse` is a monotone summary: by radix on that, then among its ties.
pub(crate) fn sort_in_two_steps<T, K: Ord>(
    items: &mut [T],
    coarse: impl Fn(&T) -> u32,
    key: impl Fn(&T) -> K,
) {
    // Below this, counting costs more than comparing.
    if items.len() < 512 {
        return items.sort_unstable_by_key(key);
    }
    radsort::sort_by_key(items, &coarse);
    for ties in items.chunk_by_mut(|a, b| coarse(a) == coarse(b)).filter(|ties| ties.len() > 1) {
        ties.sort_unstable_by_key(&key);
    }
}
