use std::path::PathBuf;

use mergehash_io::Role;
use serde::{Deserialize, Serialize};

use crate::choice::by_name;

/// What is known of a field besides its tree.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// Such as `flow.nc:speed[time=1000]`.
    pub name: String,
    /// The file that it came from, if any.
    pub source: PathBuf,
    /// Where it lies along each dimension that enumerates items, slowest first.
    pub steps: Vec<Step>,
    /// Its series among the inputs, and its number there.
    pub(crate) origin: Option<(usize, usize)>,
}

impl Item {
    /// An item whose field is not at hand.
    pub fn new(name: impl Into<String>, source: impl Into<PathBuf>, steps: Vec<Step>) -> Self {
        Self { name: name.into(), source: source.into(), steps, origin: None }
    }
}

impl From<&mergehash_io::Item> for Item {
    fn from(item: &mergehash_io::Item) -> Self {
        let step = |step: &mergehash_io::Step| Step {
            dimension: step.dimension().to_owned(),
            role: step.role(),
            index: step.index(),
            // JSON has no NaN.
            value: if step.value().is_finite() { step.value() } else { step.index() as f64 },
            label: step.label().to_owned(),
        };
        Self::new(item.name(), item.source(), item.steps().iter().map(step).collect())
    }
}

/// An item's place along one dimension. It serialises as in a trees file.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// The dimension's name.
    pub dimension: String,
    /// What the dimension stands for.
    #[serde(with = "by_name")]
    pub role: Role,
    /// The index in the file, whatever was selected.
    pub index: usize,
    /// The coordinate in the file's units, or the index where there is none.
    pub value: f64,
    /// The coordinate as text: a date, a name or a number.
    pub label: String,
}

impl Step {
    /// A step whose value and label are its index.
    pub fn new(dimension: impl Into<String>, role: Role, index: usize) -> Self {
        Self {
            dimension: dimension.into(),
            role,
            index,
            value: index as f64,
            label: index.to_string(),
        }
    }
}
