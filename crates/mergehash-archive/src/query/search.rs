//! From candidates to the nearest items.

use std::collections::HashSet;

use mergehash_analysis::Progress;
use mergehash_distance::{EditDistance, EditTree};
use mergehash_minhash::count_matches_u8;
use mergehash_tree::Features;
use rayon::prelude::*;

use super::index::Index;
use super::vicinity::Vicinity;
use super::{Match, QueryOptions};
use crate::error::{Outcome, unless_cancelled};
use crate::sketch::sketch_of;
use crate::store::Shared;
use crate::store::record::{self, Pages, Record};

/// The first round's candidates, for each match that is wanted. Each round doubles them.
const FIRST_ROUND: usize = 12;
/// Another round follows while the last one replaced more than this share of the matches.
const STILL_IMPROVING: f64 = 0.1;
/// Archives up to this size are searched exactly, and larger ones while that fills no more than so
/// many cells of edit distance tables.
const ALWAYS_EXACT: usize = 512;
const EXACT_CELLS: usize = 1 << 21;
const NEVER_EXACT: usize = 8192;
/// Records in memory at once.
const FETCH: usize = 2048;
/// Cells of edit distance tables in one thread's turn.
const TURN_CELLS: usize = 1 << 16;

/// One query, and the nearest items found so far: nearest first, and equals by name.
pub(super) struct Query<'a> {
    pub tree: EditTree,
    pub signature: Vec<u8>,
    pub vicinity: Option<Vicinity<'a>>,
    pub matches: Vec<Match>,
    pub candidates: usize,
}

pub(super) struct Search<'a, 'f> {
    pub file: &'a Shared<'f>,
    pub features: Features,
    pub options: &'a QueryOptions,
    pub progress: &'a dyn Progress,
}

impl Search<'_, '_> {
    /// Puts every item to every query, reading the file once.
    pub fn exact(&self, queries: &mut [Query<'_>], on_page: impl Fn(usize)) -> Outcome<()> {
        let mut pages = Pages::default();
        let mut page = self.file.with(|sql| pages.next(sql))?;
        while let Some(records) = page {
            let (next, offered) = rayon::join(
                || self.file.with(|sql| pages.next(sql)),
                || {
                    let trees = self.edit_trees(&records)?;
                    queries.par_iter_mut().try_for_each(|q| self.offer(q, &records, &trees))
                },
            );
            offered?;
            on_page(records.len());
            page = next?;
        }
        Ok(())
    }

    pub fn is_small_for(query: &Query<'_>, items: usize) -> bool {
        items <= (EXACT_CELLS / query.tree.leaf_count().pow(2)).clamp(ALWAYS_EXACT, NEVER_EXACT)
    }

    /// Takes the items in the order of their sketches, in rounds. A round takes all items that are
    /// equally far or none, so the answer does not depend on their ids.
    pub fn nearest(&self, query: &mut Query<'_>, index: &Index) -> Outcome<()> {
        let (top, scan) = (self.options.limit(), index.scan(&sketch_of(&query.signature)));
        let mut wanted = self.options.candidates.unwrap_or(top.max(10).saturating_mul(FIRST_ROUND));
        let mut least = 0;
        loop {
            let most = scan.level_of(wanted);
            let newcomers = self.offer_ids(query, &scan.ids(least, most))?;
            let is_improving = newcomers as f64 > STILL_IMPROVING * top as f64;
            let goes_on =
                query.matches.len() < top || (is_improving && self.options.candidates.is_none());
            if !goes_on || most == u8::MAX {
                return Ok(());
            }
            (least, wanted) = (most + 1, 2 * query.candidates);
        }
    }

    /// Offers these items, and counts the matches that are new afterward.
    pub fn offer_ids(&self, query: &mut Query<'_>, ids: &[i64]) -> Outcome<usize> {
        let before: Vec<String> = query.matches.iter().map(|m| m.item.name.clone()).collect();
        for ids in ids.chunks(FETCH) {
            let records = self.file.with(|sql| record::by_ids(sql, ids))?;
            self.offer(query, &records, &self.edit_trees(&records)?)?;
        }
        let before: HashSet<&String> = before.iter().collect();
        Ok(query.matches.iter().filter(|found| !before.contains(&found.item.name)).count())
    }

    fn edit_trees(&self, records: &[Record]) -> Outcome<Vec<EditTree>> {
        let prepare = |record: &Record| Ok(EditTree::new(&record.tree(self.features)?));
        records.par_iter().with_min_len(FETCH / 16).map(prepare).collect()
    }

    fn offer(&self, query: &mut Query<'_>, records: &[Record], trees: &[EditTree]) -> Outcome<()> {
        let top = self.options.limit();
        // Small trees take too little time to be worth sharing out.
        let turn = (TURN_CELLS / query.tree.leaf_count().pow(2)).clamp(4, FETCH / 4);
        let turns = records.par_chunks(turn).zip(trees.par_chunks(turn));
        let found: Vec<Vec<Match>> = turns
            .map(|(records, trees)| self.measure(query, records, trees))
            .collect::<Outcome<_>>()?;
        query.matches.extend(found.into_iter().flatten());
        query.matches.sort_by(|a, b| {
            a.distance.total_cmp(&b.distance).then_with(|| a.item.name.cmp(&b.item.name))
        });
        query.matches.truncate(top);
        query.candidates += records.len();
        Ok(())
    }

    /// Those of the records that may be among the query's nearest.
    fn measure(
        &self,
        query: &Query<'_>,
        records: &[Record],
        trees: &[EditTree],
    ) -> Outcome<Vec<Match>> {
        let (top, mut edit) = (self.options.limit(), EditDistance::new(self.options.cost));
        let is_limited = top < usize::MAX;
        let known = query.matches.iter().map(|found| found.distance).filter(|_| is_limited);
        let (mut nearest, mut found): (Vec<f64>, _) = (known.collect(), Vec::new());
        for (record, tree) in records.iter().zip(trees) {
            unless_cancelled(self.progress)?;
            let differing =
                || query.signature.len() - count_matches_u8(&query.signature, &record.signature);
            if self.options.within.is_some_and(|radius| differing() > radius) {
                continue;
            }
            let bound = nearest.get(top - 1).copied().unwrap_or(f64::INFINITY);
            let Some(distance) = edit.within(&query.tree, tree, bound)? else { continue };
            if query.vicinity.as_ref().map(|near| near.contains(record)).transpose()? == Some(true)
            {
                continue;
            }
            if is_limited {
                nearest.insert(nearest.partition_point(|&other| other <= distance), distance);
                nearest.truncate(top);
            }
            found.push(Match { item: record.item()?, distance });
        }
        Ok(found)
    }
}
