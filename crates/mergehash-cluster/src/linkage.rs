use crate::distance::{measure, pair_count};
use crate::{Dendrogram, Error};

/// Exact average linkage (UPGMA), in time quadratic in `items`.
///
/// `condensed` holds the distances of the pairs (0, 1), (0, 2) … (1, 2) … and is used up as
/// working space.
pub fn average_linkage(items: usize, mut condensed: Vec<f32>) -> Result<Dendrogram, Error> {
    if pair_count(items) != Some(condensed.len()) {
        return Err(Error::MatrixLength { items, found: condensed.len() });
    }
    let pairs = (0..items).flat_map(|a| (a + 1..items).map(move |b| (a, b)));
    for ((a, b), &distance) in pairs.zip(&condensed) {
        measure(|_, _| distance.into(), a, b)?;
    }
    let exact = kodama::linkage(&mut condensed, items, kodama::Method::Average);
    let join =
        |step: &kodama::Step<f32>| ([step.cluster1, step.cluster2], step.dissimilarity.into());
    Ok(Dendrogram::from_joins(items, &exact.steps().iter().map(join).collect::<Vec<_>>()))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{assert_valid, average, config, exact, members, point_distance, points};

    #[test]
    fn bad_matrices_are_refused() {
        for items in [0, 1, 4, usize::MAX] {
            let error = Error::MatrixLength { items, found: 3 };
            assert_eq!(average_linkage(items, vec![1.0; 3]), Err(error));
        }
        for bad in [f32::NAN, f32::INFINITY, f32::MAX, -1.0] {
            let result = average_linkage(3, vec![1.0, 1.0, bad]);
            assert!(matches!(result, Err(Error::BadDistance { a: 1, b: 2, .. })));
        }
    }

    #[test]
    fn thousands_of_ties_that_round_stay_valid() {
        let dendrogram = exact(2000, |a, b| if a % 2 == b % 2 { 0.1 } else { 0.7 });
        assert_valid(&dendrogram);
        assert_eq!(dendrogram.cut(2), [0, 1].repeat(1000));
        assert_eq!(exact(2000, |_, _| 0.0).cut_at_height(0.0), [0; 2000]);
    }

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn each_merge_joins_a_closest_pair(points in points(0..16)) {
            let distance = point_distance(&points);
            let dendrogram = exact(points.len(), distance);
            assert_valid(&dendrogram);
            let members = members(&dendrogram);
            let between = |a: usize, b: usize| average(&members[a], &members[b], distance);
            let mut live: Vec<usize> = (0..points.len()).collect();
            for (id, merge) in (points.len()..).zip(dendrogram.merges()) {
                let [left, right] = merge.clusters();
                prop_assert!((merge.height() - between(left, right)).abs() < 1e-5);
                for (&a, &b) in live.iter().flat_map(|a| live.iter().map(move |b| (a, b))) {
                    prop_assert!(a == b || between(a, b) > merge.height() - 1e-5);
                }
                live.retain(|&cluster| cluster != left && cluster != right);
                live.push(id);
            }
        }
    }
}
