//! Shell completions and the man page, from the definitions of the flags.

use std::io::Write;

use clap::{Args, Command, CommandFactory};
use clap_complete::Shell;

use super::Cli;
use crate::console::Console;

/// Print a shell's completion script
#[derive(Debug, Args)]
#[command(
    after_help = "Example:\n  mergehash completions bash > ~/.local/share/bash-completion/completions/mergehash"
)]
pub struct Completions {
    shell: Shell,
}

impl Completions {
    pub fn run(self, console: &Console) -> anyhow::Result<()> {
        // clap_complete panics if writing fails, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "mergehash", &mut script);
        Ok(console.print(&String::from_utf8_lossy(&script))?)
    }
}

/// Print the man page
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  mergehash man | man -l -")]
pub struct Man {}

impl Man {
    pub fn run(self, console: &Console) -> anyhow::Result<()> {
        let (mut command, mut output) =
            (Cli::command().disable_help_subcommand(true), console.output());
        command.build();
        let page = clap_mangen::Man::new(command.clone());
        page.render_title(&mut output)?;
        page.render_name_section(&mut output)?;
        page.render_synopsis_section(&mut output)?;
        page.render_description_section(&mut output)?;
        command.get_subcommands().try_for_each(|subcommand| describe(subcommand, &mut output))?;
        Ok(output.flush()?)
    }
}

/// One section per command, so that the whole manual is one page.
fn describe(command: &Command, output: &mut dyn Write) -> std::io::Result<()> {
    writeln!(output, ".SH \"{}\"\n.nf", command.get_bin_name().unwrap_or_default().to_uppercase())?;
    for line in command.clone().term_width(72).render_long_help().to_string().lines() {
        writeln!(output, "\\&{}", line.replace('\\', "\\e").replace('-', "\\-"))?;
    }
    writeln!(output, ".fi")?;
    command.get_subcommands().try_for_each(|subcommand| describe(subcommand, output))
}
