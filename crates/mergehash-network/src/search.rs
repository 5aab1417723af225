use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use ndarray::ArrayView2;

use crate::error::{check_count, check_range};
use crate::hasher::MAX_TABLES;
use crate::{Error, Plan};

const MAX_STEPS: usize = u32::MAX as usize;

/// How pairs are found and scored.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// [`Exact`](Self::Exact) where that is quick or hashing would save little, else
    /// [`Lsh`](Self::Lsh). Setting the window, the windows per table or the tables means `Lsh`.
    #[default]
    Auto,
    /// The ABC similarity of the pairs that collide under window sampling.
    Lsh,
    /// The ABC similarity of all pairs.
    Exact,
    /// Pearson's correlation of all pairs, on the values rather than on bits.
    Pearson,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Auto, Self::Lsh, Self::Exact, Self::Pearson];

    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Lsh => "lsh",
            Self::Exact => "exact",
            Self::Pearson => "pearson",
        }
    }

    /// The method of that [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|method| method.name() == name)
    }
}

/// The settings of a search for all pairs of similar series.
#[derive(Debug, Clone)]
pub struct Search {
    pub(crate) similarity: f64,
    pub(crate) method: Method,
    pub(crate) alpha: Option<f64>,
    pub(crate) period: Option<usize>,
    pub(crate) inverse: bool,
    pub(crate) recall: f64,
    pub(crate) window: Option<usize>,
    pub(crate) windows_per_table: Option<usize>,
    pub(crate) tables: Option<usize>,
    pub(crate) seed: u64,
    pub(crate) max_edges: u64,
    pub(crate) cancel: Arc<AtomicBool>,
}

impl Search {
    /// A threshold that gives sparse networks of strong links.
    pub const DEFAULT_THRESHOLD: f64 = 0.9;
    /// See [`with_recall`](Self::with_recall).
    pub const DEFAULT_RECALL: f64 = 0.95;
    /// See [`with_max_edges`](Self::with_max_edges).
    pub const DEFAULT_MAX_EDGES: u64 = 20_000_000;

    /// A search for pairs whose normalized ABC similarity, or correlation, is at least `similarity`,
    /// from 0 to 1. Unrelated series have an ABC similarity near 0.5.
    pub fn new(similarity: f64) -> Result<Self, Error> {
        check_range("the similarity threshold", similarity, 0.0, 1.0)?;
        Ok(Self {
            similarity,
            method: Method::default(),
            alpha: None,
            period: None,
            inverse: false,
            recall: Self::DEFAULT_RECALL,
            window: None,
            windows_per_table: None,
            tables: None,
            seed: 0,
            max_edges: Self::DEFAULT_MAX_EDGES,
            cancel: Arc::default(),
        })
    }

    /// Sets the method.
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets α, from 0 to 1, in place of [`Abc::default_alpha`](crate::Abc::default_alpha).
    pub fn with_alpha(self, alpha: f64) -> Result<Self, Error> {
        check_range("alpha", alpha, 0.0, 1.0)?;
        Ok(Self { alpha: Some(alpha), ..self })
    }

    /// First removes from each series its mean cycle of `period` steps: 12 for monthly data.
    pub fn with_anomalies(self, period: usize) -> Result<Self, Error> {
        check_count("the period of the anomalies", period, MAX_STEPS)?;
        Ok(Self { period: Some(period), ..self })
    }

    /// Also links series that move in opposite ways, by edges of negative similarity.
    pub fn with_inverse(self, inverse: bool) -> Self {
        Self { inverse, ..self }
    }

    /// Sets the share, from 0.01 to 0.999, of the weakest edges that hashing aims to find.
    /// Stronger edges are found more often.
    pub fn with_recall(self, recall: f64) -> Result<Self, Error> {
        check_range("the recall", recall, 0.01, 0.999)?;
        Ok(Self { recall, ..self })
    }

    /// Sets the steps in a window, in place of the derived number.
    pub fn with_window(self, window: usize) -> Result<Self, Error> {
        check_count("the window", window, MAX_STEPS)?;
        Ok(Self { window: Some(window), ..self })
    }

    /// Sets the windows that must all agree in a table, in place of the derived number.
    pub fn with_windows_per_table(self, count: usize) -> Result<Self, Error> {
        check_count("the number of windows per table", count, MAX_STEPS)?;
        Ok(Self { windows_per_table: Some(count), ..self })
    }

    /// Sets the tables, in place of the derived number.
    pub fn with_tables(self, tables: usize) -> Result<Self, Error> {
        check_count("the number of tables", tables, MAX_TABLES)?;
        Ok(Self { tables: Some(tables), ..self })
    }

    /// Sets the seed of the windows and the samples.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the number of edges beyond which a run is refused, or stopped.
    pub fn with_max_edges(self, max_edges: u64) -> Self {
        Self { max_edges, ..self }
    }

    /// Ends the work with [`Error::Cancelled`] soon after another thread sets `flag`.
    pub fn with_cancel(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: flag, ..self }
    }

    /// The least similarity of an edge.
    pub fn threshold(&self) -> f64 {
        self.similarity
    }

    /// The period of the cycle that is removed.
    pub fn anomalies(&self) -> Option<usize> {
        self.period
    }

    /// Whether opposite series are linked too.
    pub fn inverse(&self) -> bool {
        self.inverse
    }

    /// Whether the window, the windows per table or the tables are set rather than derived.
    pub fn sets_tables(&self) -> bool {
        self.window.or(self.windows_per_table).or(self.tables).is_some()
    }

    /// The seed of the windows and the samples.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Whether the flag of [`with_cancel`](Self::with_cancel) is set.
    pub fn is_cancelled(&self) -> bool {
        self.cancel.load(std::sync::atomic::Ordering::Relaxed)
    }

    /// Prepares the search of `values`, which has a series per row and any memory layout.
    ///
    /// Values that are not finite are gaps. Steps at which no series has a value are skipped.
    pub fn plan<T: Copy + Into<f64> + Sync>(&self, values: ArrayView2<T>) -> Result<Plan, Error> {
        Plan::new(self.clone(), values)
    }
}
