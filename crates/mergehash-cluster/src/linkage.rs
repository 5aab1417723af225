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
