use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use mergehash_archive::{Archive, Match, QueryOptions};
use mergehash_distance::Cost;
use serde_json::json;

use super::SettingsArgs;
use crate::arguments::{InputArgs, choice};
use crate::console::Console;
use crate::text::{printable, rounded, table};

/// Find the stored items nearest to each input item, with their edit distances
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  mergehash archive query runs.mha today.nc --top 5
  mergehash archive query runs.mha flow.nc --select time=120 --exclude-steps 20
  mergehash archive query runs.mha new/ --within 8 --json")]
pub struct Query {
    /// The archive's file
    archive: PathBuf,
    /// Matches per item [default: 10, and with --within all]
    #[arg(long, value_name = "K")]
    top: Option<usize>,
    /// Leave out the item itself, and those of its own run up to N steps from it
    #[arg(long, value_name = "N")]
    exclude_steps: Option<usize>,
    /// For --exclude-steps: the prefix of the query's own run, if that was not added from files
    #[arg(long, value_name = "TEXT", requires = "exclude_steps")]
    prefix: Option<String>,
    /// Find all near-duplicates: items whose signatures differ in at most R hashes
    #[arg(long, value_name = "R", value_parser = hash_count)]
    within: Option<usize>,
    /// Compare with every stored item
    #[arg(long)]
    exact: bool,
    /// Stored items to check by edit distance [default: as many as keep improving the result]
    #[arg(long, value_name = "C")]
    candidates: Option<usize>,
    /// The edit distance's cost model [default: linf]
    #[arg(long, value_parser = choice::<Cost>())]
    cost: Option<Cost>,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    settings: SettingsArgs,
}

fn hash_count(text: &str) -> Result<usize, &'static str> {
    text.parse().map_err(|_| "it counts hashes that differ, such as 8, and is not a distance")
}

impl Query {
    pub fn run(self, console: &Console) -> anyhow::Result<()> {
        let mut options = QueryOptions::default();
        options.top = self.top;
        options.exclude_steps = self.exclude_steps;
        options.prefix = self.prefix.unwrap_or_default();
        options.within = self.within;
        options.exact = self.exact;
        options.candidates = self.candidates;
        options.cost = self.cost.unwrap_or_default();
        options.check()?;
        let mut archive = Archive::open(&self.archive)?;
        archive.settings().check(&self.settings.options()?)?;

        let queries = archive.trees_of(&self.input.open(console)?, console)?;
        console.notes(queries.notes());
        let answers = archive.query(&queries, &options, console)?;
        console.notes(&answers.notes);

        let mut output = console.output();
        let named = queries.items().iter().map(|item| &item.name).zip(&answers.matches);
        for (number, (name, matches)) in named.enumerate() {
            if console.json {
                let entry = |found: &Match| {
                    let (item, distance) = (&found.item, found.distance);
                    json!({"name": item.name, "distance": distance, "source": item.source})
                };
                let answer =
                    json!({"query": name, "matches": Vec::from_iter(matches.iter().map(entry))});
                write!(output, "{}{answer}", if number == 0 { "[" } else { ",\n" })?;
            } else if matches.is_empty() {
                writeln!(output, "{}\n  no matches", printable(name))?;
            } else {
                let row = |found: &Match| vec![rounded(found.distance), found.item.name.clone()];
                write!(
                    output,
                    "{}\n{}",
                    printable(name),
                    table(&Vec::from_iter(matches.iter().map(row)))
                )?;
            }
        }
        if console.json {
            writeln!(output, "]")?;
        }
        Ok(output.flush()?)
    }
}
