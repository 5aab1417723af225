//! What each format provides: a list of a file's items, and a way to read them later.

use mergehash_field::Field;

use crate::{Error, Note, Step};

/// A file's items, found without reading their values.
pub(crate) struct Listing {
    pub source: Box<dyn Source>,
    pub entries: Vec<Entry>,
    pub notes: Vec<Note>,
}

/// One item of a file. It is named `file:variable[steps]`, less the parts that are empty.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Entry {
    /// What [`SourceReader::read`] knows it by.
    pub key: usize,
    pub variable: String,
    /// To warn where they differ; empty where they are unknown.
    pub units: String,
    pub steps: Vec<Step>,
    /// The grid's shape, to warn where shapes differ; empty for a mesh, or where it is unknown.
    pub shape: Vec<usize>,
}

/// A listed file. There may be thousands, so it holds no open handle and little memory.
pub(crate) trait Source: Send + Sync {
    fn reader(&self) -> Result<Box<dyn SourceReader + '_>, Error>;
}

/// One thread's handle on a file, dropped when the thread moves to another file.
pub(crate) trait SourceReader: Send {
    fn read(&mut self, key: usize) -> Result<Field<'static>, Error>;
}
