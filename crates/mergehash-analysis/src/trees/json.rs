//! The trees file, as `docs/formats.md` describes it.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use mergehash_field::Space;
use mergehash_io::decode_text;
use mergehash_tree::{Branch, Features, MergeTree};
use serde::{Deserialize, Serialize};

use crate::choice::by_name;
use crate::{Error, Item, Step, TreeSet};

pub(super) const FORMAT: &str = "mergehash-trees";
const VERSION: u64 = 1;

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

#[derive(Deserialize)]
struct Body {
    #[serde(with = "by_name")]
    features: Features,
    persistence: f64,
    space: Option<StoredSpace>,
    items: Vec<StoredItem>,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum StoredSpace {
    Flat { periods: [Option<f64>; 3] },
    Sphere { longitude: usize, latitude: usize },
}

#[derive(Serialize, Deserialize)]
struct StoredItem {
    name: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    source: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    steps: Vec<Step>,
    branches: Vec<StoredBranch>,
}

#[derive(Serialize, Deserialize)]
struct StoredBranch {
    birth: f64,
    death: f64,
    #[serde(default)]
    birth_vertex: u32,
    #[serde(default)]
    death_vertex: u32,
    parent: Option<u32>,
    #[serde(default)]
    position: [f64; 3],
}

impl TreeSet {
    /// Writes the trees file: one item to a line, every number exact.
    pub fn write_json(&self, mut writer: impl Write) -> io::Result<()> {
        let space = match self.space {
            Space::Sphere { longitude, latitude } => StoredSpace::Sphere { longitude, latitude },
            Space::Flat { periods } => StoredSpace::Flat { periods },
            _ => return Err(io::Error::other("a trees file cannot hold this kind of space")),
        };
        write!(
            writer,
            r#"{{"format":"{FORMAT}","version":{VERSION},"features":"{}","persistence":{},"space":{},"items":["#,
            self.features.name(),
            serde_json::to_string(&self.persistence)?,
            serde_json::to_string(&space)?,
        )?;
        let mut sources = HashMap::new();
        for (number, (item, tree)) in self.items.iter().zip(&self.trees).enumerate() {
            let branch =
                |&Branch { birth, death, birth_vertex, death_vertex, parent, position, .. }| {
                    StoredBranch { birth, death, birth_vertex, death_vertex, parent, position }
                };
            let branches = tree.branches().iter().map(branch).collect();
            let source =
                sources.entry(&item.source).or_insert_with(|| whole_path(&item.source)).clone();
            let stored =
                StoredItem { name: item.name.clone(), source, steps: item.steps.clone(), branches };
            writer.write_all(if number == 0 { b"\n" } else { b",\n" })?;
            writer.write_all(&serde_json::to_vec(&stored)?)?;
        }
        writer.write_all(b"\n]}\n")
    }

    /// Reads a trees file.
    pub fn from_json(bytes: &[u8]) -> Result<Self, Error> {
        let (text, true) = decode_text(bytes) else {
            let valid = str::from_utf8(bytes).map_or_else(|error| error.valid_up_to(), str::len);
            let line = 1 + bytes[..valid].iter().filter(|&&byte| byte == b'\n').count();
            return Err(Error::malformed(format!(
                "from line {line} on it is not UTF-8 or UTF-16 text; save the file as UTF-8"
            )));
        };
        match parse::<Header>(&text)? {
            Header { format: Some(format), version: Some(version) } if format == FORMAT => {
                if version != VERSION {
                    return Err(Error::malformed(format!(
                        "this trees file has format version {version}, and this release reads version {VERSION}; upgrade mergehash"
                    )));
                }
            }
            _ => {
                return Err(Error::malformed(format!(
                    r#"not a trees file: it lacks "format": "{FORMAT}" or a version"#
                )));
            }
        }
        let body: Body = parse(&text)?;
        let mut set = Self::new(body.features, body.persistence).map_err(Error::malformed)?;
        set.space = body.space.map_or(Ok(Space::default()), StoredSpace::checked)?;
        for StoredItem { name, source, steps, branches } in body.items {
            let branch = |b: StoredBranch| {
                Branch::new(b.birth, b.death, b.parent)
                    .with_vertices(b.birth_vertex, b.death_vertex)
                    .with_position(b.position)
            };
            let tree =
                MergeTree::from_branches(body.features, branches.into_iter().map(branch).collect());
            let tree = tree
                .map_err(|fault| Error::malformed(format!("in the tree of {name:?}, {fault}")))?;
            set.push(Item::new(name, source, steps), tree)?;
        }
        Ok(set)
    }
}

/// A path that means the same from any folder. A link to a file keeps its name, which may say
/// which step or member it is.
fn whole_path(path: &Path) -> String {
    let resolved = || {
        let whole = std::path::absolute(path).ok()?;
        Some(whole.parent()?.canonicalize().ok()?.join(whole.file_name()?))
    };
    resolved().as_deref().unwrap_or(path).to_string_lossy().into_owned()
}

impl StoredSpace {
    fn checked(self) -> Result<Space, Error> {
        match self {
            Self::Flat { periods } if periods.iter().flatten().all(|&period| period > 0.0) => {
                Ok(Space::Flat { periods })
            }
            Self::Sphere { longitude: longitude @ 0..3, latitude: latitude @ 0..3 }
                if longitude != latitude =>
            {
                Ok(Space::Sphere { longitude, latitude })
            }
            _ => Err(Error::malformed("its space has an impossible period or component")),
        }
    }
}

fn parse<T: for<'de> Deserialize<'de>>(text: &str) -> Result<T, Error> {
    serde_json::from_str(text).map_err(|error| {
        // A cut inside a number counts as a bad number, not as an early end.
        let is_cut =
            error.is_eof() || (text.starts_with('{') && text.ends_with(['-', '+', '.', 'e', 'E']));
        let fault = if is_cut { "is truncated" } else { "is malformed" };
        Error::malformed(format!("the trees file {fault}: {error}"))
    })
}
