//! Everything that the page shows, as the data that its scripts read.
//!
//! The page holds a sample of the items, and knows each by its index there.

mod axis;
mod items;
mod names;
mod pairs;
mod pictures;
mod sample;
mod story;
mod timeline;

use mergehash_analysis::{Choice, Comparison, Error, Inputs, Note, Progress};
use mergehash_output::Palette;
use serde::Serialize;
use serde_json::Value;

use self::axis::Axis;
use self::items::{ShownItem, shown_items};
use self::names::Names;
use self::pairs::Pairs;
use self::pictures::Pictures;
use self::sample::Sample;
use self::story::{Cluster, Highlight, Story};
use self::timeline::Timeline;

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Content {
    pub title: String,
    pub command: String,
    /// Of all items, on the page or not.
    pub count: usize,
    pub features: &'static str,
    /// The heat map's. Its cells are the page's first items.
    pub axis: Axis,
    pub pairs: Pairs,
    #[serde(skip)]
    pub warnings: Vec<Note>,
    overview: String,
    sentences: Vec<String>,
    highlights: Vec<Highlight>,
    first_pair: [usize; 2],
    items: Vec<ShownItem>,
    pictures_are_sampled: bool,
    clusters: Vec<Cluster>,
    cluster_count: usize,
    /// The heat map's cells, cluster by cluster.
    cluster_order: Vec<usize>,
    timeline: Timeline,
    settings: Vec<(String, String)>,
    notes: Vec<String>,
    palettes: Palettes,
}

#[derive(Debug, Serialize)]
struct Palettes {
    distance: Vec<[u8; 3]>,
    field: Vec<[u8; 3]>,
}

impl Content {
    pub fn new(
        comparison: &Comparison,
        inputs: Option<&Inputs>,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let set = comparison.trees();
        let names = Names::new(set.items());
        let story = Story::new(comparison, &names);
        let wanted = story.items();
        let sample = Sample::new(&story.lanes.concat(), &wanted);
        let pairs = Pairs::new(comparison, &sample.items, progress)?;
        let Pictures { pictures, are_sampled, warning } =
            Pictures::new(set, inputs, &sample, &wanted, progress)?;

        let notes = inputs.map(Inputs::notes).unwrap_or_default();
        let notes = notes.iter().chain(set.notes()).chain(&warning).map(note_text).collect();
        let labels = comparison.clusters().labels();
        let mut cluster_order = Vec::from_iter(0..sample.cells);
        cluster_order.sort_by_key(|&cell| labels[sample.items[cell]]);
        let on_page = |pair: [usize; 2]| pair.map(|item| sample.index(item));
        let first_pair = story.first_pair.map(on_page).unwrap_or_else(|| {
            let typical = sample.index(story.clusters[0].representative);
            let has_picture = |item: usize| pictures[item].is_some();
            let gap = |item: usize| pairs.distance(typical, item);
            let least_alike = (0..sample.cells).max_by(|&a, &b| {
                has_picture(a).cmp(&has_picture(b)).then(gap(a).total_cmp(&gap(b)))
            });
            [typical, least_alike.unwrap_or(typical)]
        });
        let highlight = |h: &Highlight| Highlight { text: h.text.clone(), pair: on_page(h.pair) };
        let cluster =
            |&c: &Cluster| Cluster { representative: sample.index(c.representative), ..c };
        let colors = |palette: Palette, from: f64| {
            (0..=255).map(move |at| palette.color(from + (1.0 - from) * f64::from(at) / 255.0))
        };
        Ok(Self {
            title: names.title(),
            command: String::new(),
            count: set.len(),
            features: set.features().name(),
            axis: matrix_axis(&story, &names, &sample.items[..sample.cells]),
            pairs,
            warnings: warning.into_iter().collect(),
            overview: overview(comparison),
            highlights: story.highlights.iter().map(highlight).collect(),
            first_pair,
            items: shown_items(comparison, &story, &names, &sample, pictures),
            pictures_are_sampled: are_sampled,
            clusters: story.clusters.iter().map(cluster).collect(),
            cluster_count: comparison.clusters().sizes().len(),
            cluster_order,
            timeline: Timeline::new(comparison, &story, &names, &sample),
            sentences: comparison.sentences(),
            settings: settings(comparison),
            notes,
            palettes: Palettes {
                distance: colors(Palette::ViridisReversed, 0.0).collect(),
                // Pure black would hide the shading of a surface.
                field: colors(Palette::Magma, 0.1).collect(),
            },
        })
    }
}

fn matrix_axis(story: &Story, names: &Names<'_>, items: &[usize]) -> Axis {
    let places: Vec<usize> = items.iter().map(|&item| story.places[item]).collect();
    if story.lanes.len() == 1 {
        return Axis::of_lane(names, items, &places);
    }
    let lane_of = |&place: &usize| {
        let lane = story.lanes.partition_point(|lane| story.places[lane[0]] <= place) - 1;
        (lane, story.lanes[lane][0])
    };
    Axis::of_lanes(names, &places.iter().map(lane_of).collect::<Vec<_>>())
}

fn overview(comparison: &Comparison) -> String {
    let (set, method) = (comparison.trees(), comparison.options().method);
    let items = if set.len() == 1 { "1 item".to_owned() } else { format!("{} items", set.len()) };
    let way = if method.is_hashed() { "hashing" } else { "distance" };
    let (features, method) = (set.features().name(), method.to_name());
    format!("{items}, compared by the merge trees of their {features} with {method} {way}")
}

/// Those of `summary.json` that apply.
fn settings(comparison: &Comparison) -> Vec<(String, String)> {
    let summary: Value = serde_json::from_str(&comparison.summary_json()).unwrap_or_default();
    let shown = |(name, value): (&String, &Value)| {
        let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        (!value.is_null()).then(|| (name.replace('_', " "), text))
    };
    let settings = summary["settings"].as_object().into_iter().flatten().filter_map(shown);
    settings.chain([("mergehash".to_owned(), env!("CARGO_PKG_VERSION").to_owned())]).collect()
}

fn note_text(note: &Note) -> String {
    format!("{}: {note}", if note.is_warning() { "Warning" } else { "Note" })
}

fn check(progress: &dyn Progress) -> Result<(), Error> {
    if progress.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
}
