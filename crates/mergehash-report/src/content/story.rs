//! What the page points to: lanes of items, the largest clusters, and a pair for each finding.

use std::cmp::Reverse;

use mergehash_analysis::Comparison;
use serde::Serialize;

use super::names::{Names, clipped};

/// The page has this many colours.
const CLUSTERS: usize = 12;
/// Of each kind, the most that are marked on the timeline, and the most that get a button.
const EVENTS: usize = 16;
const HIGHLIGHTS: usize = 3;

/// Items are known here by their numbers in the comparison.
#[derive(Debug)]
pub(super) struct Story {
    /// Every item once: a lane for each member in time order, or else one for all.
    pub lanes: Vec<Vec<usize>>,
    pub is_time: bool,
    /// Each item's place, lane after lane.
    pub places: Vec<usize>,
    /// The largest.
    pub clusters: Vec<Cluster>,
    /// The strongest.
    pub events: Vec<Event>,
    pub event_count: usize,
    pub highlights: Vec<Highlight>,
    /// What is selected when the page opens: a change, or else two clusters.
    pub first_pair: Option<[usize; 2]>,
}

#[derive(Debug, Clone, Copy, Serialize)]
pub(super) struct Cluster {
    pub label: usize,
    pub size: usize,
    pub representative: usize,
}

/// A pair that shows a finding.
#[derive(Debug, Clone, Serialize)]
pub(super) struct Highlight {
    pub text: String,
    pub pair: [usize; 2],
}

/// A finding that lies at the second item of its pair.
#[derive(Debug)]
pub(super) struct Event {
    pub kind: EventKind,
    pub highlight: Highlight,
}

#[derive(Debug, Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum EventKind {
    Transition,
    Outlier,
}

impl Story {
    pub fn new(comparison: &Comparison, names: &Names<'_>) -> Self {
        let (lanes, clusters) = (lanes(comparison), largest_clusters(comparison));
        let mut places = vec![0; comparison.trees().len()];
        lanes.iter().flatten().enumerate().for_each(|(place, &item)| places[item] = place);

        let findings = comparison.findings();
        let nearest_besides = |item: usize, kin: &[usize]| {
            let mut neighbors = comparison.neighbors()[item].iter().map(|neighbor| neighbor.item);
            neighbors.find(|other| !kin.contains(other)).unwrap_or(clusters[0].representative)
        };
        let periods = strongest(
            findings
                .periods()
                .iter()
                .map(|period| (period.strength, format!("Period {}", period.lag), period.example)),
        );
        let transitions = strongest(findings.transitions().iter().map(|found| {
            let text = format!("Transition at {}", names.short(found.item));
            (found.strength, text, [found.before, found.item])
        }));
        let members = strongest(findings.odd_members().iter().map(|member| {
            let item = member.items[member.items.len() / 2];
            let text = format!("Odd member: {}", clipped(&member.name));
            (member.strength, text, [nearest_besides(item, &member.items), item])
        }));
        let lone = || findings.outliers().iter().filter(|outlier| outlier.odd_member.is_none());
        let outliers = strongest(lone().map(|outlier| {
            let text = format!("Outlier: {}", names.short(outlier.item));
            (outlier.strength, text, [nearest_besides(outlier.item, &[]), outlier.item])
        }));

        let kinds = [&periods, &transitions, &members, &outliers];
        let highlights: Vec<Highlight> =
            kinds.iter().flat_map(|all| all.iter().take(HIGHLIGHTS)).cloned().collect();
        let first_pair = match (kinds[1..].iter().find_map(|all| all.first()), &clusters[..]) {
            (Some(highlight), _) => Some(highlight.pair),
            (None, [first, second, ..]) => Some([first.representative, second.representative]),
            (None, _) => None,
        };
        let event_count = findings.transitions().len() + members.len() + lone().count();
        let events = |kind, all: Vec<Highlight>| {
            all.into_iter().map(move |highlight| Event { kind, highlight })
        };
        let events = events(EventKind::Transition, transitions)
            .chain(events(EventKind::Outlier, [members, outliers].concat()))
            .collect();
        let is_time = !comparison.tracks().is_empty();
        Self { lanes, is_time, places, clusters, events, event_count, highlights, first_pair }
    }

    /// Every item that it points to, some more than once.
    pub fn items(&self) -> Vec<usize> {
        let highlights = self.highlights.iter().chain(self.events.iter().map(|e| &e.highlight));
        let representatives = self.clusters.iter().map(|cluster| cluster.representative);
        highlights.flat_map(|highlight| highlight.pair).chain(representatives).collect()
    }
}

fn lanes(comparison: &Comparison) -> Vec<Vec<usize>> {
    let (tracks, count) = (comparison.tracks(), comparison.trees().len());
    if tracks.is_empty() {
        return vec![(0..count).collect()];
    }
    let mut is_tracked = vec![false; count];
    tracks.iter().flatten().for_each(|&item| is_tracked[item] = true);
    let single = (0..count).filter(|&item| !is_tracked[item]).map(|item| vec![item]);
    tracks.iter().cloned().chain(single).collect()
}

fn largest_clusters(comparison: &Comparison) -> Vec<Cluster> {
    let all = comparison.clusters().sizes().iter().zip(comparison.clusters().representatives());
    let cluster = |(label, (&size, &representative))| Cluster { label, size, representative };
    let mut clusters: Vec<Cluster> = all.enumerate().map(cluster).collect();
    clusters.sort_by_key(|cluster| Reverse(cluster.size));
    clusters.truncate(CLUSTERS);
    clusters.sort_by_key(|cluster| cluster.label);
    clusters
}

fn strongest(all: impl Iterator<Item = (f64, String, [usize; 2])>) -> Vec<Highlight> {
    let mut all: Vec<_> = all.collect();
    all.sort_by(|a, b| b.0.total_cmp(&a.0));
    all.into_iter().take(EVENTS).map(|(_, text, pair)| Highlight { text, pair }).collect()
}
