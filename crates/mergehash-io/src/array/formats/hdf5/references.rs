//! Follows the references from data sets to their dimension scales.

use std::collections::HashMap;
use std::path::Path;

use hdf5_reader::group::Group;
use hdf5_reader::reference::resolve_object_reference;
use hdf5_reader::{Dataset, Hdf5File};

use super::scales::Node;
use crate::Error;

/// Fills in the scales and labels of the nodes that have some.
pub(super) fn follow(path: &Path, nodes: &mut [Node]) -> Result<(), Error> {
    let failed = |error| {
        Error::unsupported(format!(
            "its dimension scales cannot be read ({error}); rewrite it with `nccopy` or `h5repack`"
        ))
    };
    let root = Hdf5File::open(path).and_then(|file| file.root_group()).map_err(failed)?;
    let mut finder = Finder { groups: HashMap::from([(String::new(), root.clone())]) };
    let mut scales = HashMap::new();
    for node in nodes.iter().filter(|node| node.is_scale) {
        // A scale that cannot be opened only leaves its dimension unnamed.
        if let Ok(scale) = finder.dataset(&node.array.name) {
            scales.insert(scale.address(), node.array.name.clone());
        }
    }
    let width = root.offset_size();
    for node in nodes.iter_mut().filter(|node| node.needs_references()) {
        let dataset = match finder.dataset(&node.array.name) {
            Ok(dataset) => dataset,
            Err(error) => {
                *node = Node::unreadable(node.array.name.clone(), failed(error));
                continue;
            }
        };
        if let Ok(list) = dataset.attribute("DIMENSION_LIST") {
            // For each axis: a length, and the address and index of an object in a heap.
            let scale = |entry: &[u8]| {
                let references = root.resolve_vlen_reference_bytes(entry, width.into()).ok()?;
                scales.get(&resolve_object_reference(&references, width).ok()?).cloned()
            };
            node.scales = list.raw_data.chunks_exact(8 + usize::from(width)).map(scale).collect();
        }
        if let Ok(labels) = dataset.attribute("DIMENSION_LABELS") {
            node.labels = labels.read_strings().unwrap_or_default();
        }
    }
    Ok(())
}

/// Opens each group once.
struct Finder {
    groups: HashMap<String, Group>,
}

impl Finder {
    fn dataset(&mut self, path: &str) -> hdf5_reader::error::Result<Dataset> {
        let (group, name) = path.rsplit_once('/').unwrap_or(("", path));
        self.group(group)?.dataset(name)
    }

    fn group(&mut self, path: &str) -> hdf5_reader::error::Result<&Group> {
        if !self.groups.contains_key(path) {
            let (parent, name) = path.rsplit_once('/').unwrap_or(("", path));
            let group = self.group(parent)?.group(name)?;
            self.groups.insert(path.to_owned(), group);
        }
        Ok(&self.groups[path])
    }
}
