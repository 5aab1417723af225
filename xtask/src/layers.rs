//! The layering, as the table in `docs/architecture.md` gives it.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};

use crate::shell::root;
use crate::workspace;

pub fn check() -> Result<()> {
    let layers = layers(&std::fs::read_to_string(root().join("docs/architecture.md"))?);
    let members = workspace::members()?;
    let crates: Vec<_> =
        members.iter().filter(|member| member.folder.starts_with(root().join("crates"))).collect();
    let layer = |name: &str| {
        let short = name.strip_prefix("mergehash-").unwrap_or(name);
        layers.get(short).with_context(|| format!("{name} has no layer in docs/architecture.md"))
    };
    for member in &crates {
        let own = layer(&member.name)?;
        for dependency in member.dependencies.iter().filter(|name| name.starts_with("mergehash")) {
            ensure!(
                layer(dependency)? < own,
                "{} depends on {dependency}, which is not below it",
                member.name
            );
        }
    }
    println!("{} crates depend only on lower layers", crates.len());
    Ok(())
}

/// Reads rows such as ``| 1 | `io` | … |``.
fn layers(page: &str) -> HashMap<String, u32> {
    let row = |line: &str| {
        let mut cells = line.split('|').skip(1).map(str::trim);
        let layer = cells.next()?.parse().ok()?;
        Some((cells.next()?.trim_matches('`').to_owned(), layer))
    };
    page.lines().filter_map(row).collect()
}
