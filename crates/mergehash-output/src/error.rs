use std::io;
use std::path::{Path, PathBuf};

/// Why a result could not be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or folder could not be made, written or removed.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file or folder, under its final name.
        path: PathBuf,
        /// What went wrong.
        cause: io::Error,
    },
    /// A picture has no cells, or its values do not fill it.
    #[error("{values} values do not make a picture of {rows} rows and {columns} columns")]
    #[non_exhaustive]
    Shape {
        /// The rows asked for.
        rows: usize,
        /// The columns asked for.
        columns: usize,
        /// How many values were given.
        values: usize,
    },
}

impl Error {
    /// Whether the reader of a pipe went away, which a command usually takes for success.
    pub fn is_broken_pipe(&self) -> bool {
        matches!(self, Self::Write { cause, .. } if cause.kind() == io::ErrorKind::BrokenPipe)
    }

    pub(crate) fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Write { path: path.to_owned(), cause }
    }
}
