//! `summary.json`.

use mergehash_label::Mapping;
use serde::Serialize;

use crate::{Choice, Comparison, Method, OddMember, Outlier, Period, Seconds, Transition};

#[derive(Serialize)]
struct Summary<'a> {
    items: usize,
    settings: Settings,
    seconds: Seconds,
    exact_distances: u64,
    periods: Vec<usize>,
    transitions: Vec<usize>,
    outliers: Vec<usize>,
    odd_members: &'a [OddMember],
    clusters: Vec<Cluster>,
    period_details: &'a [Period],
    transition_details: &'a [Transition],
    outlier_details: &'a [Outlier],
    sentences: Vec<String>,
}

#[derive(Serialize)]
struct Cluster {
    size: usize,
    representative: usize,
}

/// What does not apply to the method is null.
#[derive(Serialize)]
struct Settings {
    method: &'static str,
    features: &'static str,
    persistence: f64,
    hashes: Option<usize>,
    rows: Option<usize>,
    bands: Option<usize>,
    seed: u64,
    subpath_length: Option<usize>,
    inner_labels: Option<&'static str>,
    mapping: Option<&'static str>,
    lambda: Option<f64>,
    scale_mapping: Option<bool>,
    pivot: Option<&'static str>,
    cost: Option<&'static str>,
    norm: Option<&'static str>,
    top: usize,
    candidates: Option<usize>,
    clusters: Option<usize>,
    linkage: &'static str,
}

impl Comparison {
    /// The text of `summary.json`.
    pub fn summary_json(&self) -> String {
        let (findings, clusters) = (self.findings(), self.clusters());
        let cluster = |(&size, &representative)| Cluster { size, representative };
        let summary = Summary {
            items: self.set.len(),
            settings: self.settings(),
            seconds: self.seconds,
            exact_distances: self.exact_distances(),
            periods: findings.periods().iter().map(|period| period.lag).collect(),
            transitions: findings.transitions().iter().map(|transition| transition.item).collect(),
            outliers: findings.outliers().iter().map(|outlier| outlier.item).collect(),
            odd_members: findings.odd_members(),
            clusters: clusters
                .sizes()
                .iter()
                .zip(clusters.representatives())
                .map(cluster)
                .collect(),
            period_details: findings.periods(),
            transition_details: findings.transitions(),
            outlier_details: findings.outliers(),
            sentences: self.sentences(),
        };
        serde_json::to_string_pretty(&summary).expect("a summary has only text keys")
    }

    fn settings(&self) -> Settings {
        let (options, method) = (&self.options, self.options.method);
        let labeled = method.is_labeled().then_some(&options.hashing);
        let subpath = labeled.filter(|_| method == Method::Subpath);
        let hybrid = labeled.filter(|hashing| matches!(hashing.mapping, Mapping::Hybrid(_)));
        Settings {
            method: method.to_name(),
            features: self.set.features().name(),
            persistence: self.set.persistence(),
            hashes: self.banding.map(|banding| banding.hashes()),
            rows: self.banding.map(|banding| banding.rows()),
            bands: self.banding.map(|banding| banding.bands()),
            seed: options.hashing.seed,
            subpath_length: subpath.map(|hashing| hashing.subpath_length),
            inner_labels: subpath.map(|hashing| hashing.inner_labels.to_name()),
            mapping: labeled.map(|hashing| hashing.mapping.to_name()),
            lambda: hybrid.map(|hashing| hashing.mapping.lambda()),
            scale_mapping: labeled.map(|hashing| hashing.scale_mapping),
            pivot: labeled.map(|hashing| hashing.pivot.to_name()),
            cost: (method != Method::Interleaving).then(|| options.cost.name()),
            norm: (method == Method::Interleaving).then(|| options.norm.to_name()),
            top: options.top,
            candidates: method.is_hashed().then(|| self.candidates()),
            clusters: options.clusters,
            linkage: self.clusters.linkage().to_name(),
        }
    }
}
