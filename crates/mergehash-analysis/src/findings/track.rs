//! Items in time order, on a clock that keeps counting where steps are missing.

use std::cmp::Ordering;
use std::ops::Range;

use super::statistics::quantile;
use crate::Step;
use crate::dates::{self, Date};

/// No gap counts for more steps than this, which keeps a clock from overflowing.
const LONGEST_GAP: f64 = 1e6;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Track {
    pub items: Vec<usize>,
    /// Each item's time, in steps. They never fall.
    pub ticks: Vec<usize>,
    /// The file's own steps in one of these.
    pub stride: usize,
}

impl Track {
    /// Items in the order given. Where the numbers in their names count evenly but for a few gaps,
    /// the gaps are missing steps; dates in names leave wider ones, and are not read.
    pub fn numbered(items: Vec<usize>, numbers: &[&[u64]]) -> Self {
        let columns = numbers.iter().map(|numbers| numbers.len()).min().unwrap_or(0);
        let ticks_by = |column: usize| {
            let gaps =
                numbers.windows(2).map(|pair| pair[1][column] as f64 - pair[0][column] as f64);
            let gaps: Vec<f64> = gaps.collect();
            let ticks = gaps.iter().all(|&gap| gap > 0.0).then(|| ticks(&gaps))?;
            (2 * ticks[ticks.len() - 1] <= 3 * items.len()).then_some(ticks)
        };
        let ticks = (0..columns).rev().find_map(ticks_by);
        Self { ticks: ticks.unwrap_or_else(|| Vec::from_iter(0..items.len())), items, stride: 1 }
    }

    /// The item at this time, if there is one.
    #[inline]
    pub fn at(&self, tick: usize) -> Option<usize> {
        let guess = tick.checked_sub(*self.ticks.first()?)?;
        if self.ticks.get(guess) == Some(&tick) {
            return Some(self.items[guess]);
        }
        self.ticks.binary_search(&tick).ok().map(|place| self.items[place])
    }

    pub fn part(&self, places: Range<usize>) -> Self {
        let (items, ticks) = (self.items[places.clone()].to_vec(), self.ticks[places].to_vec());
        Self { items, ticks, stride: self.stride }
    }

    pub fn without(&self, is_left_out: impl Fn(usize) -> bool) -> Self {
        let entries = self.items.iter().copied().zip(self.ticks.iter().copied());
        let (items, ticks) = entries.filter(|entry| !is_left_out(entry.0)).unzip();
        Self { items, ticks, stride: self.stride }
    }
}

/// Whether a step is labelled with a date. Dates sort as text, and unlike the values they do not
/// depend on a file's own epoch.
fn is_date(step: &Step) -> bool {
    matches!(step.label.as_bytes(), [b'0'..=b'9', _, _, _, b'-', b'0'..=b'9', _, b'-', ..])
}

fn order(a: &Step, b: &Step) -> Ordering {
    let by_value = a.value.total_cmp(&b.value);
    if is_date(a) && is_date(b) { a.label.cmp(&b.label) } else { by_value }
}

/// The items of these files as one track, if all have times and no two files overlap. A file may
/// start with the step at which the one before it ended, as restarts do.
pub(super) fn in_time_order<'a>(
    files: impl IntoIterator<Item = &'a [usize]>,
    times: &[Option<&Step>],
) -> Option<Track> {
    let timed = |file: &[usize]| file.iter().map(|&item| Some((item, times[item]?))).collect();
    let mut files: Vec<Vec<(usize, &Step)>> =
        files.into_iter().map(timed).collect::<Option<_>>()?;
    let has_dates = is_date(files[0][0].1);
    if files.iter().flatten().any(|entry| is_date(entry.1) != has_dates) {
        return None;
    }
    for file in &mut files {
        file.sort_by(|a, b| a.1.value.total_cmp(&b.1.value));
        if file.windows(2).any(|pair| pair[0].1.value == pair[1].1.value) {
            return None;
        }
    }
    files.sort_by(|a, b| order(a[0].1, b[0].1));
    let follows = |pair: &[Vec<(usize, &Step)>]| {
        let order = order(pair[0][pair[0].len() - 1].1, pair[1][0].1);
        order.is_lt() || order.is_eq() && pair.iter().all(|file| file.len() > 1)
    };
    if !files.windows(2).all(follows) {
        return None;
    }
    let strides = files.iter().flat_map(|file| file.windows(2));
    let stride =
        quantile(strides.map(|pair| pair[0].1.index.abs_diff(pair[1].1.index) as f64), 0.25);
    let all = files.concat();
    let gap = |pair: &[(usize, &Step)]| match pair[1].1.value - pair[0].1.value {
        // The next file counts from another epoch.
        gap if gap <= 0.0 && order(pair[0].1, pair[1].1).is_lt() => f64::NAN,
        gap => gap.max(0.0),
    };
    let by_value: Vec<f64> = all.windows(2).map(gap).collect();
    let by_date =
        || dates::gaps(&all.iter().map(|entry| Date::of(entry.1)).collect::<Option<Vec<_>>>()?);
    let by_date = by_value.iter().any(|gap| gap.is_nan()).then(by_date).flatten();
    Some(Track {
        ticks: ticks(&by_date.unwrap_or(by_value)),
        items: all.iter().map(|entry| entry.0).collect(),
        stride: (stride as usize).max(1),
    })
}

/// Times in usual gaps, from 0. A gap that is not known counts as one. Gaps near a whole number of
/// steps, as those between months are, count as that number, so that no error builds up.
fn ticks(gaps: &[f64]) -> Vec<usize> {
    let usual = quantile(gaps.iter().copied().filter(|&gap| gap > 0.0), 0.4);
    let steps =
        |&gap: &f64| if (gap / usual).is_nan() { 1.0 } else { (gap / usual).min(LONGEST_GAP) };
    let steps: Vec<f64> = gaps.iter().map(steps).collect();
    let uneven = steps.iter().filter(|steps| (*steps - steps.round()).abs() > 0.2).count();
    let is_even = 10 * uneven <= steps.len();
    let times = steps.iter().scan(0.0, |time, steps| {
        *time += if is_even { steps.round() } else { *steps };
        Some(time.round() as usize)
    });
    std::iter::once(0).chain(times).collect()
}
