//! `mergehash archive`, one module per group of its subcommands.

mod add;
mod manage;
mod query;

use clap::{Args, Subcommand};
use mergehash_analysis::Method;
use mergehash_archive::ArchiveOptions;
use mergehash_label::Pivot;

use crate::arguments::{HashArgs, TreeArgs, choice};
use crate::console::Console;
use crate::exit::Usage;

/// Keep trees in one file, and ask it: when did it look like this before?
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  mergehash archive add runs.mha 2024/ --var speed --features minima
  mergehash archive query runs.mha today.nc --var speed --top 5
  mergehash compare runs.mha")]
pub struct Archive {
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, Subcommand)]
enum Action {
    Add(add::Add),
    Query(query::Query),
    Remove(manage::Remove),
    List(manage::List),
    Merge(add::Merge),
    Check(manage::Check),
}

impl Archive {
    pub fn run(self, console: &Console) -> anyhow::Result<()> {
        match self.action {
            Action::Add(action) => action.run(console),
            Action::Query(action) => action.run(console),
            Action::Remove(action) => action.run(console),
            Action::List(action) => action.run(console),
            Action::Merge(action) => action.run(console),
            Action::Check(action) => action.run(console),
        }
    }
}

/// What is frozen when an archive is made. Given again later, it must agree.
#[derive(Debug, Args)]
// The pivot is always fixed.
#[command(mut_arg("pivot", |pivot| pivot.hide(true)))]
struct SettingsArgs {
    #[command(flatten)]
    trees: TreeArgs,
    #[command(flatten)]
    hashing: HashArgs,
    /// The kind of signature: sliced, subpath or rmh [default: sliced, or as stored]
    #[arg(long, value_parser = choice::<Method>(), hide_possible_values = true)]
    method: Option<Method>,
}

impl SettingsArgs {
    fn options(&self) -> Result<ArchiveOptions, Usage> {
        let hashing = &self.hashing;
        if hashing.pivot == Some(Pivot::Chain) {
            return Err(Usage(
                "an archive has pivot fixed, not chain: items come in any order".into(),
            ));
        }
        let mut options = ArchiveOptions::default();
        options.trees = self.trees.options();
        options.method = self.method;
        options.hashes = hashing.hashes;
        options.seed = hashing.seed;
        options.subpath_length = hashing.subpath_length;
        options.inner_labels = hashing.inner_labels;
        options.mapping = hashing.mapping;
        options.lambda = hashing.lambda;
        options.scale_mapping = hashing.scale_mapping.then_some(true);
        Ok(options)
    }
}

/// Prints what a change came to: as JSON, as a sentence, or not at all.
fn conclude(console: &Console, json: serde_json::Value, sentence: String) -> anyhow::Result<()> {
    if console.json {
        console.print(&json.to_string())?;
    } else if !console.quiet {
        console.print(&sentence)?;
    }
    Ok(())
}
