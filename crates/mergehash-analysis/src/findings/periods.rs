//! Lags at which a series returns to itself.

use rayon::prelude::*;

use super::statistics::{mean, spread_out, surprise};
use super::track::Track;
use super::{Diagrams, Period};
use crate::{Error, Progress};

/// Shorter tracks cannot show a period.
pub(super) const SHORTEST: usize = 8;
/// The most items from which the mean distance at each lag is taken.
const STARTS: usize = 384;
/// The most items from which a dip is tested.
const TEST_STARTS: usize = 4096;
/// The most dips that are tested, shortest lag first.
const MOST_TESTS: usize = 24;
const MOST_PERIODS: usize = 4;
const LEAST_STRENGTH: f64 = 0.05;

/// A lag at which the mean distance is lower than at any near it.
#[derive(Debug, Clone, Copy)]
struct Dip {
    lag: usize,
    /// The shorter lag at which the mean distance is highest.
    crest: usize,
    depth: f64,
}

/// The periods of these tracks, the closest return first.
pub(super) fn find(
    diagrams: &Diagrams,
    tracks: &[Track],
    progress: &dyn Progress,
) -> Result<Vec<Period>, Error> {
    let tracks = tracks.iter().filter(|track| track.items.len() >= SHORTEST);
    let starts: Vec<(&Track, usize)> =
        tracks.flat_map(|track| (0..track.items.len()).map(move |at| (track, at))).collect();
    let curve = lag_curve(diagrams, &starts, progress)?;
    let (mut kept, mut tests) = (Vec::<Dip>::new(), 0);
    for dip in dips(&curve, diagrams.negligible() / 4.0) {
        progress.check()?;
        if tests < MOST_TESTS && kept.iter().all(|shorter| adds_to(&curve, dip, *shorter)) {
            tests += 1;
            kept.extend(is_real(diagrams, &starts, &curve, dip).then_some(dip));
        }
    }
    kept.truncate(MOST_PERIODS);
    let period = |&Dip { lag, crest, depth }: &Dip| {
        let pair = |&(track, at): &(&Track, usize)| {
            Some((track.stride, [track.items[at], track.at(track.ticks[at] + lag)?]))
        };
        let (stride, example) = starts.iter().find_map(pair)?;
        let strength = depth / curve[crest];
        Some(Period { lag, source_lag: lag * stride, strength, example, within: None })
    };
    let mut periods: Vec<Period> = kept.iter().filter_map(period).collect();
    periods.sort_by(|a, b| b.strength.total_cmp(&a.strength));
    Ok(periods)
}

/// The mean distance at each lag, to a little over half the longest track. It is NaN where too few
/// pairs lie that far apart.
fn lag_curve(
    diagrams: &Diagrams,
    starts: &[(&Track, usize)],
    progress: &dyn Progress,
) -> Result<Vec<f64>, Error> {
    let span =
        |&(track, at): &(&Track, usize)| (track.ticks[at] - track.ticks[0] + 1).min(2 * (at + 1));
    let longest = starts.iter().map(span).max().unwrap_or(0);
    let sample: Vec<_> = spread_out(starts.len(), STARTS).map(|at| starts[at]).collect();
    let at_lag = |lag: usize| {
        progress.check()?;
        let distances = sample.iter().filter_map(|&(track, at)| {
            Some(diagrams.distance(track.items[at], track.at(track.ticks[at] + lag)?))
        });
        let distances: Vec<f64> = distances.collect();
        Ok(if distances.len() < (sample.len() / 8).max(3) { f64::NAN } else { mean(distances) })
    };
    (0..longest / 2 + 2).into_par_iter().map(at_lag).collect()
}

/// The dips of the curve that are deep enough to matter, by lag.
fn dips(curve: &[f64], least_depth: f64) -> Vec<Dip> {
    let (mut dips, mut crest) = (Vec::new(), 1);
    for lag in 2..curve.len().saturating_sub(1) {
        if curve[lag - 1] > curve[crest] || curve[crest].is_nan() {
            crest = lag - 1;
        }
        let depth = curve[crest] - curve[lag];
        let is_deep = depth > least_depth.max(LEAST_STRENGTH * curve[crest]);
        // Outward from the lag, so that most lags are ruled out at once.
        let is_lowest = || {
            (1..=(lag / 4).max(1)).all(|offset| {
                !(curve[lag - offset] <= curve[lag]
                    || curve.get(lag + offset).is_some_and(|&later| later < curve[lag]))
            })
        };
        if is_deep && is_lowest() {
            dips.push(Dip { lag, crest, depth });
        }
    }
    dips
}

/// Whether a longer lag says more than that the series repeats a shorter period.
fn adds_to(curve: &[f64], longer: Dip, shorter: Dip) -> bool {
    let closer = curve[shorter.lag] - curve[longer.lag];
    // A period that falls between two steps is met more closely by one of its multiples.
    let is_double = longer.lag.abs_diff(2 * shorter.lag) <= 1;
    let rounding = if is_double {
        0.0
    } else {
        (curve[shorter.lag - 1].max(curve[shorter.lag + 1]) - curve[shorter.lag]) / 2.0
    };
    let returns_closer = closer
        > rounding
            + 0.1 * curve[shorter.crest].min(2.0 * curve[shorter.lag]).max(0.3 * shorter.depth);
    let goes_farther =
        longer.depth > 1.5 * shorter.depth && curve[longer.crest] > 1.25 * curve[shorter.crest];
    returns_closer || goes_farther
}

/// Whether the return is there in cycle after cycle. Items near in time are not independent, so
/// each half cycle counts as one observation.
fn is_real(diagrams: &Diagrams, starts: &[(&Track, usize)], curve: &[f64], dip: Dip) -> bool {
    let block = (dip.lag / 2).max(2);
    let gains = spread_out(starts.len(), TEST_STARTS).filter_map(|start| {
        let (track, at) = starts[start];
        let (first, tick) = (track.items[at], track.ticks[at]);
        let (away, back) = (track.at(tick + dip.crest)?, track.at(tick + dip.lag)?);
        let returned = diagrams.distance(first, back);
        let other_way = track.at(tick + dip.lag - dip.crest)?;
        let gone = (diagrams.distance(first, away) + diagrams.distance(other_way, back)) / 2.0;
        Some(((track.items[0], (tick - track.ticks[0]) / block), gone - returned))
    });
    let gains: Vec<_> = gains.collect();
    let blocks =
        gains.chunk_by(|a, b| a.0 == b.0).map(|block| mean(block.iter().map(|gain| gain.1)));
    let blocks: Vec<f64> = blocks.collect();
    let (gain, freedom) = (mean(blocks.iter().copied()), blocks.len() as f64 - 1.0);
    let error = (mean(blocks.iter().map(|block| (block - gain).powi(2))) / freedom).sqrt();
    let is_exact = curve[dip.lag] < 0.1 * curve[dip.crest];
    freedom >= 1.0 && gain > 0.0 && (is_exact || surprise(gain / error, freedom) > 9.0)
}
