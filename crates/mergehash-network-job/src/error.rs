use std::path::PathBuf;

use mergehash_network::Error as SearchError;

/// Why a job failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A gridded input could not be read.
    #[error(transparent)]
    Read(#[from] mergehash_io::Error),
    /// A table could not be read, or could be read in more than one way.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Table {
        /// The table.
        path: PathBuf,
        /// What is wrong, where, and what to try.
        cause: String,
    },
    /// The input does not give one time series per point, or does not fit in memory.
    #[error("{0}")]
    Data(String),
    /// The options do not fit the input.
    #[error("{0}")]
    Usage(String),
    /// The results would replace data, an input, or another command's results.
    #[error("{0}")]
    Occupied(String),
    /// The search failed, was refused or was cancelled.
    #[error("{0}{advice}", advice = advice(.0))]
    Search(SearchError),
    /// A result could not be written.
    #[error(transparent)]
    Write(#[from] mergehash_output::Error),
}

impl Error {
    /// Whether the fault is in the options, not in the data.
    pub fn is_usage(&self) -> bool {
        match self {
            Self::Read(error) => error.is_usage(),
            Self::Search(error) => {
                matches!(error, SearchError::Range { .. } | SearchError::AlphaOverflow { .. })
            }
            Self::Usage(_) | Self::Occupied(_) => true,
            Self::Table { .. } | Self::Data(_) | Self::Write(_) => false,
        }
    }

    /// Whether the search's cancel flag was set.
    pub fn is_cancelled(&self) -> bool {
        matches!(self, Self::Search(SearchError::Cancelled))
    }
}

// By hand, because `#[from]` would make the message its own cause and have it printed twice.
impl From<SearchError> for Error {
    fn from(error: SearchError) -> Self {
        Self::Search(error)
    }
}

fn advice(error: &SearchError) -> &'static str {
    match error {
        SearchError::TooManyEdges { .. } => {
            "; raise --threshold, remove a seasonal cycle with --anomalies, thin the grid with \
             --select, or raise --max-edges"
        }
        SearchError::TooFewSeries { gappy: 1.., .. } => "; a lower --threshold allows more gaps",
        _ => "",
    }
}
