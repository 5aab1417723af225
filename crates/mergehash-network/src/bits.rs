use crate::Error;
use crate::deviations::center;
use crate::error::{check_count, check_length};

/// A binary sequence, packed 64 steps to a word. A step may be a *gap*, which matches nothing.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Bits {
    steps: usize,
    pub(crate) words: Vec<u64>,
    gaps: Vec<u64>,
}

impl Bits {
    /// One bit per value: whether it lies above the mean. Values that are not finite are gaps.
    pub fn clip<T: Copy + Into<f64>>(values: &[T]) -> Self {
        let mut deviations: Vec<f64> = values.iter().map(|&value| value.into()).collect();
        center(&mut deviations, 1);
        let mut bits: Self = deviations.iter().map(|&deviation| deviation > 0.0).collect();
        pack(&deviations, f64::is_nan, &mut bits.gaps);
        bits
    }

    /// The number of steps.
    pub fn len(&self) -> usize {
        self.steps
    }

    /// Whether there are no steps.
    pub fn is_empty(&self) -> bool {
        self.steps == 0
    }

    /// The bits in order; `None` for a gap.
    pub fn iter(&self) -> impl Iterator<Item = Option<bool>> {
        (0..self.steps).map(|step| (!bit(&self.gaps, step)).then(|| bit(&self.words, step)))
    }

    /// How many of the `len() - window + 1` windows of `window` steps differ between the two.
    pub fn window_distance(&self, other: &Self, window: usize) -> Result<usize, Error> {
        check_length(self.steps, other.steps)?;
        check_count("the window", window, self.steps)?;
        let mut equal = 0;
        for_each_run(self.steps, self.row().breaks(other.row(), false), |run| {
            equal += (run + 1).saturating_sub(window);
        });
        Ok(self.steps - window + 1 - equal)
    }

    /// The share of windows that are equal, from 0 to 1.
    pub fn window_similarity(&self, other: &Self, window: usize) -> Result<f64, Error> {
        let distance = self.window_distance(other, window)?;
        Ok(1.0 - distance as f64 / (self.steps - window + 1) as f64)
    }

    pub(crate) fn row(&self) -> Row<'_> {
        Row { words: &self.words, gaps: &self.gaps }
    }
}

impl FromIterator<bool> for Bits {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let bits: Vec<bool> = bits.into_iter().collect();
        let gaps = vec![0; bits.len().div_ceil(64)];
        let mut words = gaps.clone();
        pack(&bits, |bit| bit, &mut words);
        Self { steps: bits.len(), words, gaps }
    }
}

/// The words of one series. Bits in gaps and past the end are zero; `gaps` may be empty.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    pub(crate) words: &'a [u64],
    pub(crate) gaps: &'a [u64],
}

impl Row<'_> {
    /// Words with a one at each step that ends a run of agreement, or of disagreement if `inverse`.
    #[inline(always)]
    pub(crate) fn breaks(self, other: Self, inverse: bool) -> impl Iterator<Item = u64> {
        let flip = if inverse { u64::MAX } else { 0 };
        self.words.iter().zip(other.words).enumerate().map(move |(word, (a, b))| {
            (a ^ b ^ flip) | self.gaps.get(word).unwrap_or(&0) | other.gaps.get(word).unwrap_or(&0)
        })
    }
}

/// Calls `visit` with the length of every stretch between breaks, empty ones too. The cost is one
/// operation per word and per break, so similar series are the cheapest.
#[inline(always)]
pub(crate) fn for_each_run(
    steps: usize,
    breaks: impl Iterator<Item = u64>,
    mut visit: impl FnMut(usize),
) {
    let mut start = 0;
    for (index, mut word) in breaks.enumerate() {
        word &= u64::MAX >> ((index + 1) * 64).saturating_sub(steps);
        while word != 0 {
            let step = index * 64 + word.trailing_zeros() as usize;
            visit(step - start);
            start = step + 1;
            word &= word - 1;
        }
    }
    visit(steps - start);
}

#[inline(always)]
pub(crate) fn pack<T: Copy>(values: &[T], test: impl Fn(T) -> bool, words: &mut [u64]) {
    for (word, values) in words.iter_mut().zip(values.chunks(64)) {
        let bits = values.iter().enumerate().map(|(place, &value)| u64::from(test(value)) << place);
        *word = bits.fold(0, |word, bit| word | bit);
    }
}

#[inline(always)]
pub(crate) fn bit(words: &[u64], step: usize) -> bool {
    words[step / 64] >> (step % 64) & 1 == 1
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{bits, config, related_series};

    #[test]
    fn clipping_marks_values_above_the_mean() {
        let clipped: Vec<_> =
            Bits::clip(&[1.0, 3.0, f32::NAN, 2.0, f32::INFINITY]).iter().collect();
        assert_eq!(clipped, [Some(false), Some(true), None, Some(false), None]);
        assert_eq!(Bits::clip(&[f64::MAX, f64::MAX, f64::MIN]), bits("110"));
        assert_eq!(Bits::clip(&[0.1; 7]), bits("0000000"));
        assert!(Bits::clip::<f64>(&[]).is_empty());
    }

    #[test]
    fn paper_example_5() {
        let (x, y) = (bits("10110101"), bits("10101101"));
        assert_eq!(x.window_distance(&y, 3), Ok(4));
        assert!((x.window_similarity(&y, 3).unwrap() - 1.0 / 3.0).abs() < 1e-15);
        assert!(x.window_distance(&y, 0).is_err() && x.window_distance(&y, 9).is_err());
    }

    proptest! {
        #![proptest_config(config(256))]

        #[test]
        fn window_distance_equals_a_plain_loop([x, y, _] in related_series(true), window in 1..80_usize) {
            let window = window.min(x.len());
            let agree: Vec<_> = x.iter().zip(y.iter()).map(|(a, b)| a.is_some() && a == b).collect();
            let plain = agree.windows(window).filter(|steps| steps.contains(&false)).count();
            prop_assert_eq!(x.window_distance(&y, window), Ok(plain));
        }
    }
}
