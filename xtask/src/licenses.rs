//! Every dependency must be usable under a licence that leaves ours alone.

use anyhow::{Result, ensure};
use spdx::{Expression, ParseMode};

use crate::workspace;

const PERMISSIVE: [&str; 13] = [
    "0BSD",
    "Apache-2.0",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "BSL-1.0",
    "bzip2-1.0.6",
    "CC0-1.0",
    "ISC",
    "MIT",
    "MIT-0",
    "Unicode-3.0",
    "Unlicense",
    "Zlib",
];

pub fn check() -> Result<()> {
    let packages = workspace::with_dependencies()?;
    let refused =
        packages.iter().filter(|package| !package.license.as_deref().is_some_and(is_permissive));
    let refused: Vec<_> =
        refused.map(|package| format!("{} ({:?})", package.name, package.license)).collect();
    ensure!(refused.is_empty(), "not under an accepted licence: {}", refused.join(", "));
    println!("{} packages have permissive licences", packages.len());
    Ok(())
}

fn is_permissive(license: &str) -> bool {
    Expression::parse_mode(license, ParseMode::LAX).is_ok_and(|expression| {
        expression.evaluate(|required| {
            required.license.id().is_some_and(|id| PERMISSIVE.contains(&id.name))
        })
    })
}

#[test]
fn a_choice_passes_and_an_obligation_does_not() {
    assert!(is_permissive("MIT OR LGPL-2.1-or-later") && is_permissive("MIT/Apache-2.0"));
    assert!(!is_permissive("MIT AND GPL-3.0-only") && !is_permissive("see the file"));
}
