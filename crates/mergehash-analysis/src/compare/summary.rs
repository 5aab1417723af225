//! `summary.json`.

use serde::Serialize;

use crate::{Choice, Comparison, Method, Seconds};

#[derive(Serialize)]
struct Summary {
    items: usize,
    settings: Settings,
    seconds: Seconds,
    exact_distances: u64,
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
    cost: &'static str,
    norm: Option<&'static str>,
    top: usize,
    candidates: Option<usize>,
}

impl Comparison {
    /// The text of `summary.json`.
    pub fn summary_json(&self) -> String {
        let summary = Summary {
            items: self.set.len(),
            settings: self.settings(),
            seconds: self.seconds,
            exact_distances: self.exact_distances(),
        };
        serde_json::to_string_pretty(&summary).expect("a summary has only text keys")
    }

    fn settings(&self) -> Settings {
        let (options, method) = (&self.options, self.options.method);
        let labeled = method.is_labeled().then_some(&options.hashing);
        let subpath = labeled.filter(|_| method == Method::Subpath);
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
            lambda: labeled.map(|hashing| hashing.mapping.lambda()),
            scale_mapping: labeled.map(|hashing| hashing.scale_mapping),
            pivot: labeled.map(|hashing| hashing.pivot.to_name()),
            cost: options.cost.name(),
            norm: (method == Method::Interleaving).then(|| options.norm.to_name()),
            top: options.top,
            candidates: method.is_hashed().then(|| self.candidates()),
        }
    }
}
