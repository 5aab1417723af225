//! What cargo knows of the packages.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::Value;

use crate::shell::{Run, command, root};

pub struct Package {
    pub name: String,
    pub version: String,
    pub folder: PathBuf,
    pub license: Option<String>,
    pub is_published: bool,
    pub is_library: bool,
    pub features: Vec<String>,
    /// All but the development ones.
    pub dependencies: Vec<String>,
}

/// The workspace's own packages.
pub fn members() -> Result<Vec<Package>> {
    packages(root(), "--no-deps")
}

/// Those, and all that any of their features may bring in.
pub fn with_dependencies() -> Result<Vec<Package>> {
    packages(root(), "--all-features")
}

fn packages(workspace: &Path, flag: &str) -> Result<Vec<Package>> {
    let metadata: Value = serde_json::from_str(
        &command("cargo metadata --format-version 1").arg(flag).current_dir(workspace).read()?,
    )?;
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let package = |package: &Value| Package {
        name: text(&package["name"]),
        version: text(&package["version"]),
        folder: PathBuf::from(text(&package["manifest_path"])).with_file_name(""),
        license: package["license"].as_str().map(str::to_owned),
        is_published: package["publish"].is_null(),
        is_library: list(&package["targets"]).iter().any(|target| target["kind"][0] == "lib"),
        features: package["features"]
            .as_object()
            .into_iter()
            .flat_map(|all| all.keys().cloned())
            .collect(),
        dependencies: list(&package["dependencies"])
            .iter()
            .filter(|dependency| dependency["kind"] != "dev")
            .map(|dependency| text(&dependency["name"]))
            .collect(),
    };
    Ok(list(&metadata["packages"]).iter().map(package).collect())
}

/// The libraries that people can depend on.
pub fn libraries() -> Result<Vec<Package>> {
    libraries_in(root())
}

/// Those of another checkout.
pub fn libraries_in(workspace: &Path) -> Result<Vec<Package>> {
    Ok(packages(workspace, "--no-deps")?
        .into_iter()
        .filter(|package| package.is_published && package.is_library)
        .collect())
}
