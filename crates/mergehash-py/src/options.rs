//! From keyword arguments to the engine's options. Python has already refused unknown names.

use std::fmt::Display;
use std::str::FromStr;

use mergehash_analysis::{Choice, CompareOptions, HashOptions, TreeOptions};
use mergehash_io::ReadOptions;
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::{Failure, Outcome};

/// More is a slip of the finger, and would exhaust the system.
const MAX_THREADS: usize = 4096;

/// Keyword arguments. One that is `None` counts as not given.
#[derive(FromPyObject)]
pub struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    pub fn py(&self) -> Python<'py> {
        self.0.py()
    }

    pub fn get<T: FromPyObjectOwned<'py>>(&self, name: &str) -> Outcome<Option<T>> {
        let Some(value) = self.0.get_item(name)?.filter(|value| !value.is_none()) else {
            return Ok(None);
        };
        value.extract().map(Some).map_err(|error: T::Error| {
            let error: PyErr = error.into();
            if error.is_instance_of::<PyOverflowError>(self.py()) {
                return Failure::value(format!("`{name}` cannot be {value}"));
            }
            PyTypeError::new_err(format!("`{name}`: {}", error.value(self.py()))).into()
        })
    }

    pub fn choice<T: Choice>(&self, name: &str) -> Outcome<Option<T>> {
        let choice = self.get::<String>(name)?.map(|text| T::from_name(&text));
        choice.transpose().map_err(|error| Failure::value(format!("`{name}`: {error}")))
    }

    pub fn parsed<T: FromStr<Err: Display>>(&self, name: &str) -> Outcome<Option<T>> {
        self.get::<String>(name)?.map(|text| text.parse()).transpose().map_err(Failure::value)
    }

    /// 0 stands for all cores.
    pub fn threads(&self) -> Outcome<usize> {
        match self.get("threads")?.unwrap_or(0) {
            threads @ 0..=MAX_THREADS => Ok(threads),
            _ => Err(Failure::value(format!("`threads` must be at most {MAX_THREADS}"))),
        }
    }

    pub fn read(&self) -> Outcome<ReadOptions> {
        let mut options = ReadOptions::default();
        options.variable = self.get("var")?;
        options.magnitude = self.get("magnitude")?.unwrap_or_default();
        options.steps = self.get("steps")?;
        let select: Vec<String> = self.get("select")?.unwrap_or_default();
        options.select = select.iter().map(|text| text.parse()).collect::<Result<_, _>>()?;
        options.periodic = self.parsed("periodic")?.unwrap_or_default();
        options.shape = self.get("shape")?.unwrap_or_default();
        options.backend = self.parsed("backend")?.unwrap_or_default();
        Ok(options)
    }

    pub fn tree(&self) -> Outcome<TreeOptions> {
        let mut options = TreeOptions::default();
        options.features = self.choice("features")?;
        options.persistence = self.parsed("persistence")?;
        Ok(options)
    }

    pub fn hash(&self) -> Outcome<HashOptions> {
        let mut options = HashOptions::default();
        options.hashes = self.get("hashes")?.unwrap_or(options.hashes);
        options.seed = self.get("seed")?.unwrap_or(options.seed);
        options.subpath_length = self.get("subpath_length")?.unwrap_or(options.subpath_length);
        options.inner_labels = self.choice("inner_labels")?.unwrap_or(options.inner_labels);
        options.mapping = self.choice("mapping")?.unwrap_or(options.mapping);
        options.scale_mapping = self.get("scale_mapping")?.unwrap_or(options.scale_mapping);
        options.pivot = self.choice("pivot")?.unwrap_or(options.pivot);
        if let Some(lambda) = self.get("lambda_")? {
            options.set_lambda(lambda)?;
        }
        Ok(options)
    }

    pub fn compare(&self) -> Outcome<CompareOptions> {
        let mut options = CompareOptions::default();
        options.method = self.choice("method")?.unwrap_or(options.method);
        options.hashing = self.hash()?;
        options.top = self.get("top")?.unwrap_or(options.top);
        options.candidates = self.get("candidates")?;
        options.rows = self.get("rows")?;
        options.threshold = self.get("threshold")?;
        options.cost = self.choice("cost")?.unwrap_or(options.cost);
        options.norm = self.choice("norm")?.unwrap_or(options.norm);
        options.clusters = self.get("clusters")?;
        options.linkage = self.choice("linkage")?.unwrap_or(options.linkage);
        options.full_output = self.get("full_output")?.unwrap_or(options.full_output);
        Ok(options)
    }
}

/// Finds faults in the options of `compare` before any field is read.
#[pyfunction]
pub fn check_options(options: Keywords<'_>) -> Outcome<()> {
    Ok(options.compare()?.check()?)
}
