use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use crate::arguments::{InputArgs, TreeArgs};
use crate::console::Console;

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
            refuse_to_overwrite_data(out)?;
        }
        let set = self.trees.build(&inputs, console)?;
        if let Some(out) = out {
            return Ok(mergehash_output::write_file(out, |file| set.write_json(file))?);
        }
        let mut output = console.output();
        set.write_json(&mut output)?;
        Ok(output.flush()?)
    }
}

/// `--out *.nc`, with the name forgotten, would cost the user a simulation file.
fn refuse_to_overwrite_data(out: &std::path::Path) -> Result<(), crate::exit::Usage> {
    match out.is_file().then(|| mergehash_io::inspect(out, &Default::default())) {
        Some(Ok(data)) => Err(crate::exit::Usage(format!(
            "{} is a {} file, which --out would overwrite; choose another name",
            out.display(),
            data.format()
        ))),
        _ => Ok(()),
    }
}
