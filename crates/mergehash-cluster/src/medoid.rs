use crate::Error;
use crate::distance::{measure, try_map};
use crate::random::Random;

/// Sets up to this size are cheap to search whole.
const EXACT_SIZE: usize = 256;
const FIRST_REFERENCES: usize = 32;

/// The one of `items` with the least total distance to the others; on a tie, the least item.
///
/// Takes `items.len()²` distances.
pub fn medoid(
    items: &[usize],
    distance: impl Fn(usize, usize) -> f64 + Sync,
) -> Result<usize, Error> {
    rank(items, items, &distance)?.first().copied().ok_or(Error::NoItems)
}

/// One of `items` whose total distance is at or near the least, from about 64 distances per item.
///
/// Each round ranks the candidates against one random sample, keeps the best quarter and doubles
/// the sample, after the correlated sequential halving of Baharav and Tse (2019). Up to 256 items
/// this is [`medoid`].
pub fn sampled_medoid(
    items: &[usize],
    distance: impl Fn(usize, usize) -> f64 + Sync,
    seed: u64,
) -> Result<usize, Error> {
    let mut random = Random::new(seed);
    let mut candidates = items.to_vec();
    let mut sample_size = FIRST_REFERENCES;
    while items.len() > EXACT_SIZE && candidates.len() > 4 && sample_size < items.len() {
        let sample = random.sample(items.len(), sample_size);
        let references: Vec<usize> = sample.into_iter().map(|index| items[index]).collect();
        candidates = rank(&candidates, &references, &distance)?;
        candidates.truncate(candidates.len().div_ceil(4));
        sample_size *= 2;
    }
    rank(&candidates, items, &distance)?.first().copied().ok_or(Error::NoItems)
}

/// The candidates by rising total distance to the references.
fn rank(
    candidates: &[usize],
    references: &[usize],
    distance: &(impl Fn(usize, usize) -> f64 + Sync),
) -> Result<Vec<usize>, Error> {
    let mut totals = try_map(candidates, |&candidate| {
        let distances = references.iter().map(|&other| measure(distance, candidate, other));
        Ok((distances.sum::<Result<f64, _>>()?, candidate))
    })?;
    totals.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    Ok(totals.into_iter().map(|(_, candidate)| candidate).collect())
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    fn on_a_line(a: usize, b: usize) -> f64 {
        a.abs_diff(b) as f64
    }

    #[test]
    fn on_a_line_the_medoid_is_the_lower_median() {
        assert_eq!(medoid(&[900, 3, 7, 1, 8], on_a_line), Ok(7));
        assert_eq!(medoid(&[9, 4], on_a_line), Ok(4));
        assert_eq!(sampled_medoid(&(0..256).collect::<Vec<_>>(), on_a_line, 0), Ok(127));
    }

    #[test]
    fn no_items_and_bad_distances_are_errors() {
        assert_eq!(medoid(&[], on_a_line), Err(Error::NoItems));
        assert_eq!(sampled_medoid(&[], on_a_line, 0), Err(Error::NoItems));
        let error = Error::BadDistance { a: 5, b: 6, distance: -1.0 };
        assert_eq!(medoid(&[5, 6], |_, _| -1.0), Err(error));
    }

    #[test]
    fn sampling_comes_close_with_linear_work() {
        let items: Vec<usize> = (0..10_000).collect();
        let total = |center| items.iter().map(|&item| on_a_line(center, item)).sum::<f64>();
        for seed in 0..5 {
            let calls = AtomicUsize::new(0);
            let counted = |a, b| {
                calls.fetch_add(1, Ordering::Relaxed);
                on_a_line(a, b)
            };
            let found = sampled_medoid(&items, counted, seed).unwrap();
            assert!(total(found) < 1.05 * total(5000), "{found}");
            assert!(calls.into_inner() < 70 * items.len());
        }
    }
}
