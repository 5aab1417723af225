use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use crate::{Edge, Error};

/// Stops a run that is cancelled or that outgrows its limit on edges.
pub(crate) struct Watch<'a> {
    cancel: &'a AtomicBool,
    limit: u64,
    edges: AtomicU64,
}

impl<'a> Watch<'a> {
    pub(crate) fn new(cancel: &'a AtomicBool, limit: u64) -> Self {
        Self { cancel, limit, edges: AtomicU64::new(0) }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.cancel.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Runs `find` on each of `tasks` in parallel, and gathers the edges.
    pub(crate) fn gather(
        &self,
        tasks: usize,
        find: impl Fn(usize, &mut Vec<Edge>) + Sync,
    ) -> Result<Vec<Edge>, Error> {
        let run = |task| {
            self.check()?;
            let mut edges = Vec::new();
            find(task, &mut edges);
            let expected = self.edges.fetch_add(edges.len() as u64, Relaxed) + edges.len() as u64;
            if expected > self.limit {
                return Err(Error::TooManyEdges { expected, limit: self.limit });
            }
            edges.shrink_to_fit();
            Ok(edges)
        };
        Ok((0..tasks).into_par_iter().map(run).collect::<Result<Vec<_>, _>>()?.concat())
    }
}
