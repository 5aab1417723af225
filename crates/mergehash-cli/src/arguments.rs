//! The groups of flags that several commands share.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use mergehash_analysis::{
    Choice, CompareOptions, Error, HashOptions, Inputs, Persistence, TreeOptions, TreeSet,
};
use mergehash_distance::{Cost, Norm};
use mergehash_io::{Backend, Periodic, ReadOptions, Selection};
use mergehash_label::{Mapping, Pivot};
use mergehash_subpath::InnerLabels;
use mergehash_tree::Features;

use crate::console::Console;

/// Parses a [`Choice`], and tells help and completions its names.
pub fn choice<T: Choice + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::VALUES.iter().map(|value| value.0))
        .try_map(|name| T::from_name(&name))
}

#[derive(Debug, Args)]
#[command(next_help_heading = "What to read")]
pub struct InputArgs {
    /// Files, folders or globs, taken in natural order and recognised by content
    #[arg(required = true, value_name = "INPUT", help_heading = None::<&str>)]
    pub inputs: Vec<PathBuf>,
    /// The variable, HDF5 path or array; * matches one per item [default: the only candidate]
    #[arg(long, value_name = "NAME")]
    var: Option<String>,
    /// Use the length of a vector, given by its components or as one array
    #[arg(long, value_name = "A,B[,C]", value_delimiter = ',')]
    magnitude: Vec<String>,
    /// The dimensions that enumerate items, by name or number [default: time and ensemble]
    #[arg(long, value_name = "DIM,...", value_delimiter = ',')]
    steps: Option<Vec<String>>,
    /// Keep one index of a dimension, or a range A:B[:STEP] of them; repeatable
    #[arg(long, value_name = "DIM=I")]
    select: Vec<Selection>,
    /// The axes that wrap [default: auto, a longitude that spans the globe]
    #[arg(long, value_name = "auto|none|DIM,...")]
    periodic: Option<Periodic>,
    /// For bare meshes: the field is the average geodesic distance
    #[arg(long)]
    shape: bool,
    /// The NetCDF and HDF5 libraries; system needs a build with the system-io feature
    #[arg(long, value_name = "rust|system")]
    backend: Option<Backend>,
}

impl InputArgs {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.variable = self.var.clone();
        options.magnitude = self.magnitude.clone();
        options.steps = self.steps.clone();
        options.select = self.select.clone();
        options.periodic = self.periodic.clone().unwrap_or_default();
        options.shape = self.shape;
        options.backend = self.backend.unwrap_or_default();
        options
    }

    /// Lists the items, and says what was chosen.
    pub fn open(&self, console: &Console) -> anyhow::Result<Inputs> {
        let inputs = mergehash_archive::open_inputs(&self.inputs, &self.options())?;
        console.notes(&inputs.notes());
        Ok(inputs)
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Merge trees")]
pub struct TreeArgs {
    /// What the leaves are [default: maxima, or as stored]
    #[arg(long, value_parser = choice::<Features>())]
    features: Option<Features>,
    /// Drop branches no longer than this, in the field's units or as a share of the whole series'
    /// range [default: 1%, or as stored]
    #[arg(long, value_name = "X|X%", allow_hyphen_values = true)]
    persistence: Option<Persistence>,
}

impl TreeArgs {
    pub fn options(&self) -> TreeOptions {
        let mut options = TreeOptions::default();
        options.features = self.features;
        options.persistence = self.persistence;
        options
    }

    /// Builds the trees, and says what was skipped.
    pub fn build(&self, inputs: &Inputs, console: &Console) -> anyhow::Result<TreeSet> {
        let set = inputs.trees(&self.options(), console)?;
        console.notes(set.notes());
        Ok(set)
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Signatures and labels")]
pub struct HashArgs {
    /// The length of a signature; rmh rounds it up to a square [default: 256]
    #[arg(long, value_name = "K")]
    pub hashes: Option<usize>,
    /// Chooses the hash functions and every other random draw [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Nodes in a subpath [default: 4]
    #[arg(long, value_name = "T")]
    pub subpath_length: Option<usize>,
    /// What saddles stand for in a subpath [default: none]
    #[arg(long, value_parser = choice::<InnerLabels>())]
    pub inner_labels: Option<InnerLabels>,
    /// How labels without a leaf of their own are placed [default: hybrid]
    #[arg(long, value_parser = choice::<Mapping>())]
    pub mapping: Option<Mapping>,
    /// The weight of position in the hybrid mapping, from 0 to 1 [default: 0.5]
    #[arg(long, value_name = "L", allow_negative_numbers = true)]
    pub lambda: Option<f64>,
    /// Scale both terms of the mapping to [0, 1], instead of using the data's units
    #[arg(long)]
    pub scale_mapping: bool,
    /// Label each tree from its neighbour in the series, or all from one [default: chain]
    #[arg(long, value_parser = choice::<Pivot>())]
    pub pivot: Option<Pivot>,
}

impl HashArgs {
    pub fn options(&self) -> Result<HashOptions, Error> {
        let mut options = HashOptions::default();
        options.hashes = self.hashes.unwrap_or(options.hashes);
        options.seed = self.seed.unwrap_or(options.seed);
        options.subpath_length = self.subpath_length.unwrap_or(options.subpath_length);
        options.inner_labels = self.inner_labels.unwrap_or(options.inner_labels);
        options.mapping = self.mapping.unwrap_or(options.mapping);
        options.scale_mapping = self.scale_mapping;
        options.pivot = self.pivot.unwrap_or(options.pivot);
        self.lambda.map_or(Ok(()), |lambda| options.set_lambda(lambda))?;
        Ok(options)
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Search")]
pub struct SearchArgs {
    /// Neighbours per item [default: 10]
    #[arg(long, value_name = "K")]
    top: Option<usize>,
    /// Candidates per item to check by edit distance; 0 for none [default: under sliced as many as
    /// keep improving the result, else 0]
    #[arg(long, value_name = "C")]
    candidates: Option<usize>,
    /// Hash values per band; it must divide --hashes
    #[arg(long, value_name = "R")]
    rows: Option<usize>,
    /// The similarity from which pairs should collide, instead of --rows [default: 0.8 under sliced,
    /// else 0.5]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    threshold: Option<f64>,
    /// The edit distance's cost model [default: linf]
    #[arg(long, value_parser = choice::<Cost>())]
    cost: Option<Cost>,
    /// The interleaving distance's norm [default: linf]
    #[arg(long, value_parser = choice::<Norm>())]
    norm: Option<Norm>,
    #[command(flatten)]
    hashing: HashArgs,
}

impl SearchArgs {
    pub fn options(&self) -> Result<CompareOptions, Error> {
        let mut options = CompareOptions::default();
        options.hashing = self.hashing.options()?;
        options.top = self.top.unwrap_or(options.top);
        options.candidates = self.candidates;
        options.rows = self.rows;
        options.threshold = self.threshold;
        options.cost = self.cost.unwrap_or(options.cost);
        options.norm = self.norm.unwrap_or(options.norm);
        Ok(options)
    }
}
