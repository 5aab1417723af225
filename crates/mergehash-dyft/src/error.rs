/// Why an index could not be set up, or a sketch not be stored or looked for.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting lies outside its range.
    #[error("{name} must be from {least} to {most}, not {value}")]
    #[non_exhaustive]
    Setting {
        /// What was set.
        name: &'static str,
        /// What it was set to.
        value: usize,
        /// The least value allowed.
        least: usize,
        /// The greatest value allowed.
        most: usize,
    },
    /// The weight of inner nodes is negative or not finite.
    #[error("the weight of inner nodes must be finite and not negative, not {0}")]
    Weight(f64),
    /// A sketch is longer or shorter than those of the index.
    #[error("the index holds sketches of {expected} symbols, not {found}")]
    #[non_exhaustive]
    Length {
        /// The length that the index was made for.
        expected: usize,
        /// The length of the sketch.
        found: usize,
    },
    /// A symbol lies outside the alphabet.
    #[error("symbol {symbol} at position {position} does not fit in {bits} bits")]
    #[non_exhaustive]
    Symbol {
        /// Where it stands in the sketch.
        position: usize,
        /// Its value.
        symbol: u8,
        /// The bits per symbol of the index.
        bits: u32,
    },
    /// A signature differs in scheme from the first that was inserted.
    #[error("the signature was made with another method, settings or seed than those in the index")]
    Incomparable,
    /// A sketch is stored under this id already.
    #[error("id {0} is in the index already; remove it first to replace its sketch")]
    DuplicateId(u64),
    /// The index has reached 2³⁰ sketches, or a trie 4 GiB.
    #[error("the index is full")]
    Full,
}
