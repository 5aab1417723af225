//! Sorting the long lists of noisy fields, in a buffer that is kept.

const DIGIT_BITS: u32 = 11;
const DIGITS: usize = 1 << DIGIT_BITS;
const RANKS: u32 = 1 << (2 * DIGIT_BITS);
/// Below this, counting costs more than comparing.
const FEWEST: usize = 512;

/// Cuts the lengths from zero to a greatest one into equal steps.
#[derive(Clone, Copy)]
pub(crate) struct Ranks {
    per_unit: f64,
}

impl Ranks {
    pub fn up_to(greatest: f64) -> Self {
        Self { per_unit: f64::from(RANKS) / greatest }
    }

    /// Never less for a greater length, even if the greatest is zero or infinite.
    #[inline]
    pub fn ascending(self, length: f64) -> u32 {
        ((length * self.per_unit) as u32).min(RANKS - 1)
    }

    #[inline]
    pub fn descending(self, length: f64) -> u32 {
        RANKS - 1 - self.ascending(length)
    }
}

/// Sorts by `key`, which `rank` from [`Ranks`] never contradicts: by radix on the rank, and then
/// among its ties. No library's radix sort lets the caller keep the second buffer.
pub(crate) fn sort_by_rank<T: Copy + Default, K: Ord>(
    items: &mut [T],
    spare: &mut Vec<T>,
    rank: impl Fn(&T) -> u32,
    key: impl Fn(&T) -> K,
) {
    if items.len() < FEWEST {
        return items.sort_unstable_by_key(key);
    }
    let digit = |item: &T, place: u32| (rank(item) >> (place * DIGIT_BITS)) as usize % DIGITS;
    let (mut low, mut high) = ([0_usize; DIGITS], [0_usize; DIGITS]);
    for item in &*items {
        low[digit(item, 0)] += 1;
        high[digit(item, 1)] += 1;
    }
    spare.resize(items.len(), T::default());
    scatter(items, spare, &mut low, |item| digit(item, 0));
    scatter(spare, items, &mut high, |item| digit(item, 1));
    for ties in items.chunk_by_mut(|a, b| rank(a) == rank(b)).filter(|ties| ties.len() > 1) {
        ties.sort_unstable_by_key(&key);
    }
}

#[inline]
fn scatter<T: Copy>(
    from: &[T],
    to: &mut [T],
    counts: &mut [usize; DIGITS],
    digit: impl Fn(&T) -> usize,
) {
    counts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    for item in from {
        let next = &mut counts[digit(item)];
        to[*next] = *item;
        *next += 1;
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn the_order_is_that_of_a_plain_sort(
            mut lengths in vec(prop_oneof![0.0..1.0, 0.0..1e-6, Just(0.5), Just(0.0)], 0..3 * FEWEST),
            greatest in prop_oneof![Just(1.0), Just(0.0), Just(1e-320), Just(f64::INFINITY)],
        ) {
            let (mut expected, ranks) = (lengths.clone(), Ranks::up_to(greatest));
            expected.sort_by(f64::total_cmp);
            sort_by_rank(&mut lengths, &mut vec![7.0; 600], |&x| ranks.ascending(x), |x| x.to_bits());
            prop_assert_eq!(lengths, expected);
        }
    }
}
