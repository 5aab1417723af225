//! From the wanted similarity to windows and tables.
//!
//! The similarity bounds the number of steps at which the series of an edge differ. Tables are added
//! until enough simulated pairs at that bound, the hardest to find, collide. More windows per table
//! mean more tables but smaller buckets; the cheapest balance is found on a sample of the series.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::clipped::Clipped;
use crate::hasher::{MAX_TABLES, choose};
use crate::plan::spread_sample;
use crate::{Error, Search, WindowHasher};

/// Costs are counted in comparisons of one word, never timed, so that every machine chooses alike.
/// Filing a series in a table costs this much, and more for each of its words.
const FILING_COST: f64 = 100.0;
const FILING_COST_PER_WORD: f64 = 10.0;
/// An exact search this cheap ends within a blink, so there is no reason to miss edges.
const NEGLIGIBLE_COST: f64 = 1e9;

const LONGEST_DERIVED_WINDOW: usize = 4;
const MOST_SAMPLED_STEPS: usize = 512;
const SAMPLED_SERIES: usize = 2048;
const SAMPLED_TABLES: usize = 3;
const SIMULATED_PAIRS: usize = 1000;

/// The hasher for a search, and whether it saves enough to be worth the edges that it misses.
pub(crate) fn tune(clipped: &Clipped, search: &Search) -> Result<(WindowHasher, bool), Error> {
    let steps = clipped.abc.steps();
    let mismatches = (clipped.radius.most as usize).min(steps - 1);
    // Half the mean run between mismatches, so that most windows fall inside a run.
    let derived_window = (steps / (mismatches + 1) / 2).clamp(1, LONGEST_DERIVED_WINDOW);
    let window = search.window.unwrap_or(derived_window);
    let hasher = |count, tables| WindowHasher::new(steps, window, count, tables, search.seed);

    let (rows, width) = (clipped.len() as f64, clipped.width as f64);
    let exact_cost = rows * (rows - 1.0) / 2.0 * width;
    let filing_cost = rows * (FILING_COST + FILING_COST_PER_WORD * width);
    let sample = spread_sample(clipped.len(), SAMPLED_SERIES, search.seed);
    let mut count = search.windows_per_table.unwrap_or(1);
    let mut best = (f64::INFINITY, count);
    loop {
        let collision_rate = collision_rate(clipped, &sample, &hasher(count, SAMPLED_TABLES)?);
        let needed = independent_tables(steps, mismatches, count * window, search.recall);
        let Some(tables) = needed.filter(|&n| n <= search.tables.unwrap_or(MAX_TABLES)) else {
            break;
        };
        let cost =
            search.tables.unwrap_or(tables) as f64 * (filing_cost + collision_rate * exact_cost);
        if cost < best.0 {
            best = (cost, count);
        }
        count += count.div_ceil(5);
        let hopeless = tables as f64 * filing_cost >= best.0;
        let too_wide = count * window > steps.min(MOST_SAMPLED_STEPS);
        if hopeless || too_wide || search.windows_per_table.is_some() {
            break;
        }
    }

    let (cost, count) = best;
    let tables = match search.tables {
        Some(tables) => tables,
        None => {
            // Tables share steps and so fail together: somewhat more are needed than if independent.
            let independent = independent_tables(steps, mismatches, count * window, search.recall);
            let plenty = independent.map_or(MAX_TABLES, |tables| (4 * tables).min(MAX_TABLES));
            simulated_tables(&hasher(count, plenty)?, steps, mismatches, search)
        }
    };
    Ok((hasher(count, tables)?, exact_cost > NEGLIGIBLE_COST.max(3.0 * cost)))
}

/// The tables needed for `recall` if each, on its own, must miss all `mismatches` with its `sampled`
/// steps. `None` if there would be too many.
fn independent_tables(
    steps: usize,
    mismatches: usize,
    sampled: usize,
    recall: f64,
) -> Option<usize> {
    let clean =
        |drawn: usize| (steps - mismatches).saturating_sub(drawn) as f64 / (steps - drawn) as f64;
    let miss = 1.0 - (0..sampled).map(clean).product::<f64>();
    let mut missed = 1.0;
    (1..=MAX_TABLES).find(|_| {
        missed *= miss;
        missed <= 1.0 - recall
    })
}

/// How many of the hasher's tables find the wanted share of pairs with `mismatches` at random steps.
fn simulated_tables(
    hasher: &WindowHasher,
    steps: usize,
    mismatches: usize,
    search: &Search,
) -> usize {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(!search.seed);
    let mut tables_needed: Vec<usize> = (0..SIMULATED_PAIRS)
        .map(|_| {
            let mut difference = vec![0_u64; steps.div_ceil(64)];
            for step in choose(steps, mismatches, &mut random) {
                difference[step / 64] |= 1 << (step % 64);
            }
            let first =
                hasher.masks.iter().position(|mask| mask.collides(|w| difference[w], false));
            first.map_or(hasher.tables(), |table| table + 1)
        })
        .collect();
    tables_needed.sort_unstable();
    tables_needed[((search.recall * SIMULATED_PAIRS as f64) as usize).min(SIMULATED_PAIRS - 1)]
}

/// The share of the sample's pairs that collide in one table.
fn collision_rate(clipped: &Clipped, sample: &[usize], hasher: &WindowHasher) -> f64 {
    let pairs = |count: usize| count * (count - 1) / 2;
    let mut colliding = 0;
    for mask in &hasher.masks {
        let key = |&row: &usize| mask.key(clipped.row(row).words, clipped.inverse);
        let mut keys: Vec<u32> = sample.iter().map(key).collect();
        keys.sort_unstable();
        colliding += keys.chunk_by(u32::eq).map(|bucket| pairs(bucket.len())).sum::<usize>();
    }
    colliding as f64 / (pairs(sample.len()) * hasher.tables()) as f64
}
