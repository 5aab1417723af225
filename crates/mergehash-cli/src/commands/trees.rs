use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use mergehash_analysis::TreeSet;

use crate::arguments::{InputArgs, TreeArgs};
use crate::console::Console;
use crate::exit::Usage;

/// Write each item's merge tree as JSON, which is an input in turn
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  mergehash trees flow.nc --var speed --features minima --out trees.json
  mergehash trees 'run/*.vti' --persistence 0.05 | jq '.items[].branches | length'")]
pub struct Trees {
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    trees: TreeArgs,
}

impl Trees {
    pub fn run(self, console: &Console) -> anyhow::Result<()> {
        let inputs = self.input.open(console)?;
        let out = self.out.filter(|out| out.as_os_str() != "-");
        if let Some(out) = &out {
            TreeSet::check_destination(out)?;
            if let Ok(existing) = out.canonicalize()
                && self
                    .input
                    .inputs
                    .iter()
                    .any(|input| input.canonicalize().is_ok_and(|i| i == existing))
            {
                let out = out.display();
                anyhow::bail!(Usage(format!(
                    "{out} is an input, which would be overwritten; choose another name"
                )));
            }
        }
        let set = self.trees.build(&inputs, console)?;
        if let Some(out) = out {
            return Ok(set.save(out)?);
        }
        let mut output = console.output();
        set.write_json(&mut output)?;
        Ok(output.flush()?)
    }
}
