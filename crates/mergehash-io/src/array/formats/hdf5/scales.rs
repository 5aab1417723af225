//! Named dimensions from HDF5's dimension scales, on which NetCDF-4 is built.

use std::collections::HashMap;

use crate::Error;
use crate::array::dataset::{ATTRIBUTES, Array, Attribute, Contents, Dimension, path_in};

pub(in crate::array::formats) const NETCDF_4: &str = "NetCDF-4";

/// NetCDF puts this before the name of a variable that is called like a dimension but is not
/// its coordinate.
const RENAMED: &str = "_nc4_non_coord_";

/// A data set, before its dimensions are named.
#[derive(Default)]
pub(in crate::array::formats) struct Node {
    pub array: Array,
    pub is_scale: bool,
    /// The scale attached to each axis, by path.
    pub scales: Vec<Option<String>>,
    pub labels: Vec<String>,
    has_references: bool,
    /// Whether it only stands for a NetCDF dimension, and holds no values.
    is_placeholder: bool,
    /// NetCDF's number for this scale, and for the scale of each axis.
    id: Option<i64>,
    ids: Vec<i64>,
}

impl Node {
    /// Completes `array` from its shape and attributes; `read` is given those in `present`.
    pub fn new(
        mut array: Array,
        shape: &[usize],
        unlimited: &[bool],
        present: &[String],
        read: impl Fn(&str) -> Result<Option<Attribute>, Error>,
    ) -> Result<Self, Error> {
        let has = |name: &str| present.iter().any(|known| known == name);
        let get = |name: &str| if has(name) { read(name) } else { Ok(None) };
        let starts = |name: &str, start: &str| {
            get(name).map(|value| matches!(value, Some(Attribute::Text(t)) if t.starts_with(start)))
        };
        let integers = |name: &str| {
            get(name).map(|value| match value {
                Some(Attribute::Numbers(_, all)) => all.iter().map(|&id| id as i64).collect(),
                _ => Vec::new(),
            })
        };
        for name in ATTRIBUTES {
            array.attributes.extend(get(name)?.map(|value| (name, value)));
        }
        for (axis, &size) in shape.iter().enumerate() {
            let unlimited = unlimited.get(axis) == Some(&true);
            array.dimensions.push(Dimension { unlimited, ..Dimension::unnamed(axis, size) });
        }
        Ok(Self {
            array,
            is_scale: starts("CLASS", "DIMENSION_SCALE")?,
            has_references: has("DIMENSION_LIST") || has("DIMENSION_LABELS"),
            is_placeholder: starts("NAME", "This is a netCDF dimension but not")?,
            id: integers("_Netcdf4Dimid")?.first().copied(),
            ids: integers("_Netcdf4Coordinates")?,
            ..Self::default()
        })
    }

    pub fn unreadable(name: String, error: Error) -> Self {
        Self { array: Array::unreadable(name, error), ..Self::default() }
    }

    /// A second name for a data set: it can be asked for, but is no second candidate.
    pub fn alias(mut self) -> Self {
        (self.array.auxiliary, self.is_scale) = (true, false);
        self
    }

    /// A data set in another file, whose references and numbers mean nothing in this one.
    pub fn outside(self) -> Self {
        Self { array: Array { file_size: None, ..self.array }, ..Self::default() }
    }

    /// Whether `scales` and `labels` must be filled in. Newer NetCDF files number the scales too.
    pub fn needs_references(&self) -> bool {
        self.has_references && self.ids.is_empty()
    }
}

pub(in crate::array::formats) fn contents(nodes: Vec<Node>) -> Contents {
    let scales = || nodes.iter().filter(|node| node.is_scale);
    let by_id: HashMap<i64, &Node> = scales().filter_map(|node| Some((node.id?, node))).collect();
    let by_path: HashMap<&String, &Node> = scales().map(|node| (&node.array.name, node)).collect();
    let is_netcdf = nodes.iter().any(|node| node.is_placeholder || node.id.is_some());
    let named = |node: &Node| {
        let mut array = node.array.clone();
        for (axis, dimension) in array.dimensions.iter_mut().enumerate() {
            let numbered = node.ids.get(axis).and_then(|id| by_id.get(id));
            let attached = || by_path.get(node.scales.get(axis)?.as_ref()?);
            let own = (node.is_scale && axis == 0).then_some(node);
            if let Some(scale) = own.or(numbered.or_else(attached).copied()) {
                dimension.name = scale.array.group_and_name().1.to_owned();
                dimension.scale = (!scale.is_placeholder).then(|| scale.array.name.clone());
            }
            if let Some(label) = node.labels.get(axis).filter(|label| !label.is_empty()) {
                dimension.name.clone_from(label);
            }
        }
        let (group, name) = node.array.group_and_name();
        array.name = path_in(group, name.strip_prefix(RENAMED).unwrap_or(name));
        array.auxiliary |= node.is_scale && array.dimensions.len() == 1;
        // The oldest NetCDF-4 files can be told from HDF5 only by their scales.
        array.prefilled = is_netcdf || array.dimensions.iter().any(|d| d.scale.is_some());
        array
    };
    Contents {
        format: if is_netcdf { NETCDF_4 } else { "HDF5" },
        arrays: nodes.iter().filter(|node| !node.is_placeholder).map(named).collect(),
    }
}

/// The paths that an array may be stored under, in the order to try them.
pub(in crate::array::formats) fn stored_names(array: &Array) -> [String; 2] {
    let (group, name) = array.group_and_name();
    [RENAMED, ""].map(|prefix| format!("{group}/{prefix}{name}").trim_start_matches('/').to_owned())
}
