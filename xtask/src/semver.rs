//! The promise that programs written against a release keep compiling.

use anyhow::{Context, Result};

use crate::shell::{Run, command, root};
use crate::workspace;

pub fn check() -> Result<()> {
    let baseline = std::fs::read_to_string(root().join(".ci/baseline"))?;
    let baseline = baseline.trim();
    let changed = command("git diff --name-only --diff-filter=a").arg(baseline).read();
    let changed = changed.context("the commit in .ci/baseline must be in this clone")?;

    // The checker takes minutes to build and to run, and untouched source has the same interface.
    let mut packages = workspace::libraries()?;
    packages.retain(|package| {
        let parts = ["src", "Cargo.toml"].map(|part| package.folder.join(part));
        changed.lines().any(|file| parts.iter().any(|part| root().join(file).starts_with(part)))
    });
    if packages.is_empty() {
        println!("no library has changed since {baseline}");
        return Ok(());
    }
    if !command("cargo semver-checks --version").output()?.status.success() {
        command("cargo install cargo-semver-checks --locked --debug")
            .env("CARGO_PROFILE_DEV_DEBUG", "false")
            .run()?;
    }
    // No version number excuses a break, so every release is checked as a minor one.
    let mut check = command("cargo semver-checks --release-type minor --baseline-rev");
    check.arg(baseline).args(packages.iter().flat_map(|package| ["--package", &package.name])).run()
}
