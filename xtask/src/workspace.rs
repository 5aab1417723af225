//! What cargo knows of the packages.

use std::path::PathBuf;

use anyhow::Result;
use serde_json::Value;

use crate::shell::{Run, command};

pub struct Package {
    pub name: String,
    pub version: String,
    pub folder: PathBuf,
    pub license: Option<String>,
    pub is_published: bool,
    pub is_library: bool,
    /// All but the development ones.
    pub dependencies: Vec<String>,
}

/// The workspace's own packages.
pub fn members() -> Result<Vec<Package>> {
    packages("--no-deps")
}

/// Those, and all that any of their features may bring in.
pub fn with_dependencies() -> Result<Vec<Package>> {
    packages("--all-features")
}

fn packages(flag: &str) -> Result<Vec<Package>> {
    let metadata: Value =
        serde_json::from_str(&command("cargo metadata --format-version 1").arg(flag).read()?)?;
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let package = |package: &Value| Package {
        name: text(&package["name"]),
        version: text(&package["version"]),
        folder: PathBuf::from(text(&package["manifest_path"])).with_file_name(""),
        license: package["license"].as_str().map(str::to_owned),
        is_published: package["publish"].is_null(),
        is_library: list(&package["targets"]).iter().any(|target| target["kind"][0] == "lib"),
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
    Ok(members()?
        .into_iter()
        .filter(|package| package.is_published && package.is_library)
        .collect())
}
