//! Each item's nearest, by the route that suits the method.

use mergehash_minhash::Signature;
use rayon::prelude::*;

use super::measure::{Measure, edit_trees, mismatch_rate};
use crate::search::{Budget, Found, Nearest, Profiles, check_candidates, shortlists};
use crate::{CompareOptions, Error, Progress, Stage, TreeSet};

/// Distances computed between two visits to the neighbour lists.
const BLOCK: usize = 1 << 20;

/// Neighbours, and under an exact method the distances of the pairs (0, 1), (0, 2) … if asked.
pub(crate) fn find(
    set: &TreeSet,
    measure: &Measure,
    options: &CompareOptions,
    keep_distances: bool,
    progress: &dyn Progress,
) -> Result<(Found, Option<Vec<f32>>), Error> {
    let top = options.top.min(set.len());
    match measure {
        Measure::Hashed(signatures, profiles) => {
            Ok((by_hashing(set, signatures, profiles.as_ref(), top, options, progress)?, None))
        }
        _ => all_pairs(set.len(), measure, top, keep_distances, progress),
    }
}

fn by_hashing(
    set: &TreeSet,
    signatures: &[Signature],
    profiles: Option<&Profiles>,
    top: usize,
    options: &CompareOptions,
    progress: &dyn Progress,
) -> Result<Found, Error> {
    progress.begin(Stage::Search, None);
    let by_signature = |a: usize, b: usize| mismatch_rate(&signatures[a], &signatures[b]);
    let budget = match (options.candidates, profiles) {
        (Some(0), _) | (None, None) => {
            let lists = shortlists(signatures, top, &by_signature, progress)?;
            return Ok(Found::new(&lists, top, 0, 0));
        }
        (Some(candidates), _) => Budget::Fixed(candidates.min(set.len())),
        (None, Some(_)) => Budget::Adaptive,
    };
    let trees = edit_trees(set, options.cost)?;
    let estimate =
        |a, b| profiles.map_or_else(|| by_signature(a, b), |profiles| profiles.distance(a, b));
    let lists =
        shortlists(signatures, budget.shortlist_length(top, set.len()), &estimate, progress)?;
    check_candidates(&trees, &lists, &estimate, top, budget, options.cost, progress)
}

fn all_pairs(
    count: usize,
    measure: &Measure,
    top: usize,
    keep_distances: bool,
    progress: &dyn Progress,
) -> Result<(Found, Option<Vec<f32>>), Error> {
    let pairs = count as u64 * (count as u64 - 1) / 2;
    progress.begin(Stage::Search, Some(pairs));
    let (mut lists, mut kept) = (vec![Nearest::new(top); count], Vec::new());
    for block in Vec::from_iter(0..count).chunks(BLOCK.div_ceil(count)) {
        let row = |edit: &mut _, &a: &usize| {
            let distances = (a + 1..count)
                .map(|b| progress.check().and_then(|()| measure.distance(a, b, edit)));
            let row = distances.collect::<Result<Vec<f64>, Error>>()?;
            progress.advance(row.len() as u64);
            Ok(row)
        };
        let rows = block.par_iter().with_max_len(1).map_init(|| measure.scratch(), row);
        for (&a, row) in block.iter().zip(rows.collect::<Result<Vec<_>, Error>>()?) {
            for (b, &distance) in (a + 1..).zip(&row) {
                lists[a].offer(b, distance);
                lists[b].offer(a, distance);
            }
            if keep_distances {
                kept.extend(row.into_iter().map(|distance| distance as f32));
            }
        }
    }
    Ok((Found::new(&lists, top, pairs, count - 1), keep_distances.then_some(kept)))
}
