use cpu_time::ProcessTime;
use serde::Serialize;

/// Time spent by stage, summed over threads.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Seconds {
    /// Reading and decoding fields.
    pub read: f64,
    /// Building merge trees.
    pub trees: f64,
    /// Labelling them.
    pub label: f64,
    /// Hashing them.
    pub sign: f64,
    /// Finding neighbours.
    pub search: f64,
    /// Looking for periods, transitions and outliers.
    pub findings: f64,
    /// Building and cutting the dendrogram.
    pub cluster: f64,
}

/// Adds to `seconds` the processor time that all threads spend during `work`.
pub(crate) fn timed<T>(seconds: &mut f64, work: impl FnOnce() -> T) -> T {
    let start = ProcessTime::try_now();
    let result = work();
    *seconds +=
        start.and_then(|start| start.try_elapsed()).map_or(0.0, |spent| spent.as_secs_f64());
    result
}
