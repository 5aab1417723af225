use crate::bits::{Row, for_each_run};
use crate::error::{check_count, check_length, check_range};
use crate::{Bits, Error};

/// Approximate binary correlation of sequences of one length.
///
/// The *i*-th step of a run of agreement, counted from 0, adds (1 + α)ⁱ to the similarity. With
/// α = 0 that is the number of agreeing steps. Divide by [`maximum`](Self::maximum) to normalize.
#[derive(Debug, Clone, PartialEq)]
pub struct Abc {
    alpha: f64,
    /// The worth of a run, by its length.
    worth: Vec<f64>,
}

impl Abc {
    /// The measure for sequences of `steps` steps, with α from 0 to 1.
    pub fn new(steps: usize, alpha: f64) -> Result<Self, Error> {
        check_count("the number of steps", steps, u32::MAX as usize)?;
        check_range("alpha", alpha, 0.0, 1.0)?;
        // A recurrence rounds alike on every platform, which `powi` does not.
        let worths = std::iter::successors(Some(0.0), |worth| Some(1.0 + worth * (1.0 + alpha)));
        let worth: Vec<f64> = worths.take(steps + 1).collect();
        if worth[steps].is_infinite() {
            return Err(Error::AlphaOverflow {
                alpha,
                steps,
                suggestion: Self::default_alpha(steps),
            });
        }
        Ok(Self { alpha, worth })
    }

    /// The paper's 10⁻⁴, and less beyond 200 steps, so that the normalized similarity stays within
    /// 0.01 of the share of agreeing steps at any length.
    pub fn default_alpha(steps: usize) -> f64 {
        if steps <= 200 { 1e-4 } else { 0.02 / steps as f64 }
    }

    /// The weight α of consecutiveness.
    pub fn alpha(&self) -> f64 {
        self.alpha
    }

    /// The length of the sequences.
    pub fn steps(&self) -> usize {
        self.worth.len() - 1
    }

    /// The similarity of a sequence without gaps to itself.
    pub fn maximum(&self) -> f64 {
        self.worth[self.steps()]
    }

    /// The worth of the runs in which `x` and `y` agree.
    pub fn similarity(&self, x: &Bits, y: &Bits) -> Result<f64, Error> {
        self.check(x.len(), y.len())?;
        Ok(self.score(x.row(), y.row(), false))
    }

    /// The worth of the runs in which `x` and `y` are opposite.
    pub fn inverse_similarity(&self, x: &Bits, y: &Bits) -> Result<f64, Error> {
        self.check(x.len(), y.len())?;
        Ok(self.score(x.row(), y.row(), true))
    }

    /// The maximum less the similarity: a metric on sequences without gaps.
    ///
    /// This follows the paper's Appendix B.2; the fraction in its equation 2 is misprinted.
    pub fn distance(&self, x: &Bits, y: &Bits) -> Result<f64, Error> {
        Ok(self.maximum() - self.similarity(x, y)?)
    }

    /// The similarity of sequences of any symbols, such as SAX words.
    pub fn symbol_similarity<T: PartialEq>(&self, x: &[T], y: &[T]) -> Result<f64, Error> {
        self.check(x.len(), y.len())?;
        let breaks = x.chunks(64).zip(y.chunks(64)).map(|(x, y)| {
            x.iter().zip(y).rev().fold(0, |word, (a, b)| word << 1 | u64::from(a != b))
        });
        Ok(self.sum_runs(breaks))
    }

    #[inline(always)]
    pub(crate) fn score(&self, x: Row, y: Row, inverse: bool) -> f64 {
        self.sum_runs(x.breaks(y, inverse))
    }

    /// The most steps at which a pair can differ and still reach the normalized `similarity`.
    pub(crate) fn most_mismatches(&self, similarity: f64) -> usize {
        // The agreeing steps are worth most as one run. The margin covers rounding in the sums.
        let least = similarity * self.maximum() * (1.0 - 1e-9);
        self.steps() - self.worth.partition_point(|&worth| worth < least)
    }

    #[inline(always)]
    fn sum_runs(&self, breaks: impl Iterator<Item = u64>) -> f64 {
        let mut sum = 0.0;
        for_each_run(self.steps(), breaks, |run| sum += self.worth[run]);
        sum
    }

    fn check(&self, x: usize, y: usize) -> Result<(), Error> {
        check_length(self.steps(), x).and(check_length(self.steps(), y))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{bits, config, plain_abc, related_series};

    fn alphas() -> impl Strategy<Value = f64> {
        prop_oneof![Just(0.0), Just(1e-4), 0.0..0.05, 0.0..=1.0]
    }

    #[test]
    fn paper_example_2() {
        let (abc, x, y) = (Abc::new(7, 1e-3).unwrap(), bits("1101000"), bits("1111001"));
        let similarity = abc.similarity(&x, &y).unwrap();
        assert!((similarity - 5.004_001).abs() < 1e-12);
        // The paper prints 7.002 here, but its ratio of 0.712 needs 7.021.
        assert!((abc.maximum() - 7.021).abs() < 1e-4);
        assert!((similarity / abc.maximum() - 0.712).abs() < 1e-3);
        assert!((abc.distance(&x, &y).unwrap() - 2.017).abs() < 1e-4);
        assert_eq!(abc.inverse_similarity(&x, &y), Ok(2.0));
    }

    #[test]
    fn paper_example_3() {
        let similarity = Abc::new(7, 0.5).unwrap().symbol_similarity(b"aadbcba", b"aabbcbb");
        assert_eq!(similarity, Ok(2.0 + 2.0 * 1.5 + 1.5 * 1.5));
    }

    #[test]
    fn bad_settings_are_refused() {
        assert!(matches!(Abc::new(10_000, 0.1), Err(Error::AlphaOverflow { .. })));
        assert!(Abc::new(10_000, 0.01).is_ok());
        for alpha in [-0.1, 1.1, f64::NAN] {
            assert!(matches!(Abc::new(5, alpha), Err(Error::Range { .. })));
        }
        let unequal = Abc::new(2, 0.0).unwrap().similarity(&bits("10"), &bits("101"));
        assert_eq!(unequal, Err(Error::Length { expected: 2, found: 3 }));
    }

    proptest! {
        #![proptest_config(config(512))]

        #[test]
        fn scores_equal_a_plain_loop([x, y, _] in related_series(true), alpha in alphas()) {
            let abc = Abc::new(x.len(), alpha).unwrap();
            let near = |fast: f64, plain: f64| (fast - plain).abs() <= 1e-12 * plain;
            let similarity = abc.similarity(&x, &y).unwrap();
            prop_assert!(near(similarity, plain_abc(&x, &y, alpha, false)));
            prop_assert!(near(abc.inverse_similarity(&x, &y).unwrap(), plain_abc(&x, &y, alpha, true)));

            let symbols = |bits: &Bits, gap| bits.iter().map(|b| b.map_or(gap, u8::from)).collect();
            let (a, b): (Vec<u8>, Vec<u8>) = (symbols(&x, 2), symbols(&y, 3));
            prop_assert_eq!(abc.symbol_similarity(&a, &b), Ok(similarity));
            let mismatches = a.iter().zip(&b).filter(|(a, b)| a != b).count();
            prop_assert!(mismatches <= abc.most_mismatches(similarity / abc.maximum()));
        }

        #[test]
        fn the_distance_is_a_metric([x, y, z] in related_series(false), alpha in alphas()) {
            let abc = Abc::new(x.len(), alpha).unwrap();
            let distance = |a, b| abc.distance(a, b).unwrap();
            prop_assert_eq!(distance(&x, &y) > 0.0, x != y);
            prop_assert_eq!(distance(&x, &x), 0.0);
            prop_assert_eq!(distance(&x, &y), distance(&y, &x));
            let detour = distance(&x, &z) + distance(&z, &y);
            prop_assert!(distance(&x, &y) <= detour * (1.0 + 1e-12));
        }
    }
}
