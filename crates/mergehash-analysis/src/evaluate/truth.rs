//! The exact answers for a sample of queries.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::{Classes, EvaluateOptions, MethodScore};
use crate::compare::measure::{Measure, edit_trees};
use crate::search::Nearest;
use crate::seconds::timed;
use crate::{Error, Method, Neighbor, Progress, Stage, TreeSet};

pub(super) struct Truth<'a> {
    pub queries: Vec<usize>,
    pub top: usize,
    /// By query.
    pub nearest: Vec<Vec<Neighbor>>,
    pub edit: Measure,
    pub classes: Option<&'a Classes>,
    pub items: usize,
}

impl<'a> Truth<'a> {
    /// The truth, and the edit distance's own score.
    pub fn new(
        set: &TreeSet,
        options: &'a EvaluateOptions,
        progress: &dyn Progress,
    ) -> Result<(Self, MethodScore), Error> {
        let (items, cost) = (set.len(), options.compare.cost);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(options.compare.hashing.seed);
        let queries =
            rand::seq::index::sample(&mut random, items, options.queries.min(items)).into_vec();
        let (edit, top) =
            (Measure::Edit(edit_trees(set, cost)?, cost), options.compare.top.min(items - 1));
        let (nearest, seconds) = scan(&edit, items, &queries, top, progress)?;
        let truth = Self { queries, top, nearest, edit, classes: options.classes.as_ref(), items };
        let score = truth.score_scan(Method::Edit, &truth.nearest, seconds)?;
        Ok((truth, score))
    }
}

/// Each query's nearest among all items, and the seconds that all pairs would take at that pace.
pub(super) fn scan(
    measure: &Measure,
    items: usize,
    queries: &[usize],
    top: usize,
    progress: &dyn Progress,
) -> Result<(Vec<Vec<Neighbor>>, f64), Error> {
    progress.begin(Stage::Search, Some(queries.len() as u64));
    let nearest = |scratch: &mut _, &query: &usize| {
        let mut nearest = Nearest::new(top);
        for other in (0..items).filter(|&other| other != query) {
            progress.check()?;
            nearest.offer(other, measure.distance(query, other, scratch)?);
        }
        progress.advance(1);
        Ok(nearest.as_slice().to_vec())
    };
    let mut seconds = 0.0;
    let lists: Result<_, Error> = timed(&mut seconds, || {
        queries.par_iter().map_init(|| measure.scratch(), nearest).collect()
    });
    Ok((lists?, seconds * items as f64 / 2.0 / queries.len() as f64))
}
