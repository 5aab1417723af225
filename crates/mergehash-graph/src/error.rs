use std::ops::RangeInclusive;

/// The most rounds of message passing that a method takes.
const MAX_ROUNDS: usize = 1000;

/// Why a graph or a hasher could not be made, or two sketches not compared.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An edge names a node that the graph lacks.
    #[error("an edge names node {node}, but the graph has {nodes} nodes")]
    #[non_exhaustive]
    NoSuchNode {
        /// The node named.
        node: usize,
        /// How many nodes the graph has.
        nodes: usize,
    },
    /// An edge's weight is not positive and finite.
    #[error("the edge from {a} to {b} has the weight {weight}; it must be positive and finite")]
    #[non_exhaustive]
    Weight {
        /// One end.
        a: usize,
        /// The other end.
        b: usize,
        /// The weight.
        weight: f64,
    },
    /// There is not one id per node.
    #[error("expected {expected} node ids, found {found}")]
    #[non_exhaustive]
    IdCount {
        /// The number of nodes.
        expected: usize,
        /// The number of ids given.
        found: usize,
    },
    /// A count is outside its range.
    #[error("{name} must be from {least} to {most}, not {value}")]
    #[non_exhaustive]
    Setting {
        /// What was counted.
        name: &'static str,
        /// The value given.
        value: usize,
        /// The least allowed.
        least: usize,
        /// The most allowed.
        most: usize,
    },
    /// A decay is not from 0 to 1.
    #[error("the decay must be from 0 to 1, not {0}")]
    Decay(f64),
    /// The two sketches come from different methods, settings or seeds.
    #[error("sketches made with different methods, settings or seeds cannot be compared")]
    Incomparable,
    /// The underlying hash family refused a setting.
    #[error(transparent)]
    Hashing(#[from] mergehash_minhash::Error),
}

pub(crate) fn check_setting(
    name: &'static str,
    value: usize,
    range: RangeInclusive<usize>,
) -> Result<(), Error> {
    let (least, most) = (*range.start(), *range.end());
    if range.contains(&value) { Ok(()) } else { Err(Error::Setting { name, value, least, most }) }
}

pub(crate) fn check_rounds(name: &'static str, rounds: usize, least: usize) -> Result<(), Error> {
    check_setting(name, rounds, least..=MAX_ROUNDS)
}

pub(crate) fn check_decay(decay: f64) -> Result<(), Error> {
    if (0.0..=1.0).contains(&decay) { Ok(()) } else { Err(Error::Decay(decay)) }
}
