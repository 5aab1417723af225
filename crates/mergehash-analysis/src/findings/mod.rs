//! Periods, transitions and outliers. `docs/findings.md` gives the methods and their limits.

mod changes;
mod diagrams;
mod layout;
mod names;
mod outliers;
mod periods;
mod sentences;
pub(crate) mod statistics;
#[cfg(test)]
mod tests;
mod track;
mod transitions;
mod types;

use rayon::prelude::*;

pub(crate) use self::diagrams::Diagrams;
pub(crate) use self::layout::Layout;
use self::periods::LagCurve;
use self::track::Track;
use self::transitions::Jump;
pub use self::types::{ChangedBranch, Findings, OddMember, Outlier, Period, Transition};
use crate::{Error, Progress, TreeSet};

impl Findings {
    pub(crate) fn new(
        set: &TreeSet,
        layout: &Layout,
        diagrams: &Diagrams,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let odd_members = outliers::odd_members(diagrams, &layout.members, progress)?;
        let strengths = outliers::strengths(diagrams, layout, progress)?;
        // One wild item would hide a period, and pass for two transitions.
        let cleaned = |track: &Track| track.without(|item| strengths[item].is_some());
        let tracks: Vec<Track> = layout.tracks.iter().map(cleaned).collect();

        let jumps_in =
            |track: &Track| transitions::find(diagrams, &track.items, set.len(), progress);
        let jumps: Vec<Vec<Jump>> = tracks.par_iter().map(jumps_in).collect::<Result<_, _>>()?;
        let curve = LagCurve::new(diagrams, &tracks, progress)?;
        let mut periods = curve.periods(1, progress)?;
        if periods.is_empty() {
            periods = periods_of_parts(diagrams, &tracks, &jumps, progress)?;
        }

        let mut transitions = Vec::new();
        for (track, jumps) in tracks.iter().zip(&jumps) {
            for jump in jumps {
                progress.check()?;
                if !periods.iter().any(|period| transitions::recurs(diagrams, track, jump, period))
                {
                    transitions.push(transition(set, diagrams, track, jump));
                }
            }
        }
        transitions.sort_by_key(|transition| transition.item);
        let outliers = outliers::listed(&strengths, &odd_members);
        let drift = curve.drift().filter(|_| periods.is_empty() && transitions.is_empty());
        Ok(Self { drift, periods, transitions, outliers, odd_members })
    }
}

/// The periods of the longest regimes, or else of what follows a start-up of half the series.
fn periods_of_parts(
    diagrams: &Diagrams,
    tracks: &[Track],
    jumps: &[Vec<Jump>],
    progress: &dyn Progress,
) -> Result<Vec<Period>, Error> {
    let mut regimes = Vec::new();
    for (track, jumps) in tracks.iter().zip(jumps).filter(|(_, jumps)| !jumps.is_empty()) {
        let inner = jumps.iter().map(|jump| jump.place);
        let bounds: Vec<usize> = [0].into_iter().chain(inner).chain([track.items.len()]).collect();
        regimes.extend(bounds.windows(2).map(|bounds| track.part(bounds[0]..bounds[1])));
    }
    regimes.sort_by_key(|regime| std::cmp::Reverse(regime.items.len()));
    let later_half = |track: &Track| track.part(track.items.len() / 2..track.items.len());
    let later_halves: Vec<Track> = tracks.iter().map(later_half).collect();
    for parts in regimes.chunks(1).take(3).chain([later_halves.as_slice()]) {
        let mut periods = LagCurve::new(diagrams, parts, progress)?.periods(10, progress)?;
        if let Some(part) = periods
            .first()
            .and_then(|period| parts.iter().find(|part| part.items.contains(&period.example[0])))
        {
            let within = [part.items[0], part.items[part.items.len() - 1]];
            periods.iter_mut().for_each(|period| period.within = Some(within));
            return Ok(periods);
        }
    }
    Ok(Vec::new())
}

fn transition(set: &TreeSet, diagrams: &Diagrams, track: &Track, jump: &Jump) -> Transition {
    let (before, item) = (track.items[jump.place - 1], track.items[jump.place]);
    let [from, to] = jump.ends(track).map(|place| track.items[place]);
    let is_gradual =
        jump.is_wide() && diagrams.distance(before, item) < diagrams.distance(from, to) / 2.0;
    let [from, to] = if is_gradual { [from, to] } else { [before, item] };
    let unmatched =
        |a: usize, b: usize| changes::unmatched(&set.trees()[a], &set.trees()[b], set.space());
    Transition {
        item,
        before,
        between: [from, to],
        strength: jump.strength,
        appeared: unmatched(to, from),
        vanished: unmatched(from, to),
    }
}
