//! HDF5 and NetCDF-4, in pure Rust.
//!
//! All values come through `rust-hdf5`. It cannot follow the references that attach dimension
//! scales, so `hdf5-reader` does that, and nothing else: it misplaces the chunks of a data set
//! that has room to grow.

mod large_chunk;
mod references;
pub(super) mod scales;
pub(super) mod superblock;

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

use mergehash_field::Values;
use rust_hdf5::{DatatypeMessage, H5Dataset, H5File, H5Group, Hdf5Error, LinkClass};

use self::scales::{Node, stored_names};
use crate::array::dataset::{
    Array, Attribute, Contents, Dataset, Element, Storage, fixed_width_texts, path_in,
};
use crate::array::region::volume;
use crate::number::NumberType;
use crate::{Error, limits};

const MANY_DATA_SETS: usize = 1000;

pub(super) struct Hdf5 {
    path: PathBuf,
    file: H5File,
    file_size: u64,
    /// The data set last read, by its array's name.
    last: Option<(String, H5Dataset)>,
}

impl Hdf5 {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let file_size = superblock::checked_size(path)?;
        // A simulation that is still running holds the lock.
        let file = H5File::options().no_locking().open(path).map_err(fault)?;
        Ok(Self { path: path.to_owned(), file, file_size, last: None })
    }

    /// Adds what `group` holds that is no plain data set: links to one, and what cannot be read.
    fn add_others(
        &self,
        group: &H5Group,
        plain: &BTreeSet<String>,
        nodes: &mut Vec<Node>,
    ) -> Result<(), Error> {
        if group.name().matches('/').count() > limits::MAX_NESTING {
            return Err(Error::too_large("its groups are nested too deeply"));
        }
        // Listing a group takes time in proportion to the whole file. So in a large one, a group is
        // passed over if one beside it has the same data sets and nothing else.
        let mut ordinary = HashSet::new();
        for name in group.link_names().map_err(fault)? {
            let path = path_in(group.name(), &name);
            if plain.contains(path.trim_start_matches('/')) {
                continue;
            }
            match group.link_class(&name).map_err(fault)? {
                LinkClass::Hard => {
                    if let Ok(inner) = group.group(&name) {
                        let (start, found) = (format!("{}/", path.trim_matches('/')), nodes.len());
                        let below =
                            plain.range(start.clone()..).map_while(|own| own.strip_prefix(&start));
                        let below: Vec<&str> = below.collect();
                        let is_known = plain.len() > MANY_DATA_SETS && ordinary.contains(&below);
                        // A second link to a group, perhaps to a parent, opens it by its first name.
                        if !is_known && inner.name().trim_matches('/') == path.trim_matches('/') {
                            self.add_others(&inner, plain, nodes)?;
                            ordinary.extend((nodes.len() == found).then_some(below));
                        }
                    } else if let Some(reason) = group.unreadable_reason(&name).map_err(fault)? {
                        nodes.push(Node::unreadable(path, fault(Hdf5Error::Unsupported(reason))));
                    } else {
                        nodes.extend(self.alias(&path));
                    }
                }
                LinkClass::External { .. } => match self.node(&path) {
                    Err(error) if error.kind() != crate::ErrorKind::NotFound => {}
                    node => {
                        nodes.push(node.map_or_else(|e| Node::unreadable(path, e), Node::outside))
                    }
                },
                _ => nodes.extend(self.alias(&path)),
            }
        }
        Ok(())
    }

    fn alias(&self, path: &str) -> Option<Node> {
        self.node(path).ok().map(Node::alias)
    }

    fn node(&self, path: &str) -> Result<Node, Error> {
        let dataset = self.file.dataset(path.trim_start_matches('/')).map_err(fault)?;
        let array = Array {
            name: path.to_owned(),
            element: element(&dataset.datatype().map_err(fault)?),
            storage: dataset.chunk_dims().map_or(Storage::RowMajor, Storage::Chunks),
            file_size: self.bytes_behind(&dataset)?,
            ..Array::default()
        };
        let unlimited: Vec<bool> =
            dataset.max_shape().map_err(fault)?.iter().map(Option::is_none).collect();
        let names = dataset.attr_names().map_err(fault)?;
        Node::new(array, &dataset.shape(), &unlimited, &names, |name| attribute(&dataset, name))
    }

    /// The size of the files that hold a data set, if that is known. The sources of a virtual one
    /// are checked, since a lost source would be read as fill.
    fn bytes_behind(&self, dataset: &H5Dataset) -> Result<Option<u64>, Error> {
        let mappings = dataset.virtual_mappings().map_err(fault)?;
        let sources: BTreeSet<&str> =
            mappings.iter().map(|m| m.source_file_name.as_str()).collect();
        let is_pattern = sources.iter().any(|name| name.contains('%'));
        if is_pattern || !dataset.external_files().map_err(fault)?.is_empty() {
            return Ok(None);
        }
        let mut size = self.file_size;
        for name in sources.into_iter().filter(|&name| name != ".").map(Path::new) {
            let here = self.path.canonicalize()?;
            let beside = |name: &Path| here.with_file_name(name);
            let places =
                [beside(name), beside(name.file_name().unwrap_or_default().as_ref()), name.into()];
            let source = places.iter().find(|place| place.is_file()).unwrap_or(&places[0]);
            size += superblock::checked_size(source).map_err(|error| error.in_file(source))?;
        }
        Ok(Some(size))
    }

    fn dataset(&mut self, array: &Array) -> Result<&H5Dataset, Error> {
        let last = match self.last.take().filter(|(name, _)| *name == array.name) {
            Some(last) => last,
            None => {
                let [renamed, plain] = stored_names(array);
                let dataset = self.file.dataset(&renamed).or_else(|_| self.file.dataset(&plain));
                (array.name.clone(), dataset.map_err(fault)?)
            }
        };
        Ok(&self.last.insert(last).1)
    }
}

impl Dataset for Hdf5 {
    fn contents(&mut self) -> Result<Contents, Error> {
        let names = self.file.dataset_names();
        let node = |name: &String| {
            let (group, name) = name.rsplit_once('/').unwrap_or(("", name));
            let path = path_in(group, name);
            self.node(&path).unwrap_or_else(|error| Node::unreadable(path, error))
        };
        let mut nodes: Vec<Node> = names.iter().map(node).collect();
        self.add_others(&self.file.root_group(), &names.into_iter().collect(), &mut nodes)?;
        if nodes.iter().any(Node::needs_references) {
            references::follow(&self.path, &mut nodes)?;
        }
        Ok(scales::contents(nodes))
    }

    fn read(&mut self, array: &Array, region: &[Range<usize>]) -> Result<Values<'static>, Error> {
        let dataset = self.dataset(array)?;
        let number = array.number_type()?;
        if volume(region) * number.size() >= large_chunk::LARGE_BYTES
            && let Some(values) = large_chunk::read(dataset, number, region)?
        {
            return Ok(values);
        }
        let (starts, counts): (Vec<_>, Vec<_>) = region.iter().map(|r| (r.start, r.len())).unzip();
        macro_rules! numbers {
            ($read:ty) => {
                match region {
                    [] => dataset.read_numeric_as::<$read>(),
                    _ => dataset.read_numeric_slice_as::<$read>(&starts, &counts),
                }
            };
        }
        let values = match number {
            NumberType::F16 | NumberType::F32 => numbers!(f32).map(Values::from),
            NumberType::F64 => numbers!(f64).map(Values::from),
            NumberType::U64 => numbers!(u64).map(|all| cast(all, |n| n as f64).into()),
            narrow if narrow.fits_f32() => numbers!(i32).map(|all| cast(all, |n| n as f32).into()),
            _ => numbers!(i64).map(|all| cast(all, |n| n as f64).into()),
        };
        values.map_err(fault)
    }

    fn texts(&mut self, array: &Array) -> Result<Vec<String>, Error> {
        let dataset = self.dataset(array)?;
        match (&array.element, array.dimensions.last()) {
            (Element::Character, Some(last)) => {
                Ok(fixed_width_texts(&dataset.read_raw_bytes().map_err(fault)?, last.size))
            }
            _ => dataset.read_strings_lossy().map_err(fault),
        }
    }
}

/// Between types of one size this reuses the allocation.
fn cast<T, F>(integers: Vec<T>, convert: impl Fn(T) -> F) -> Vec<F> {
    integers.into_iter().map(convert).collect()
}

fn element(datatype: &DatatypeMessage) -> Element {
    let number = match *datatype {
        DatatypeMessage::FixedPoint { size, signed, .. } => {
            NumberType::from_kind(if signed { 'i' } else { 'u' }, size as usize)
        }
        DatatypeMessage::FloatingPoint { size, .. } => NumberType::from_kind('f', size as usize),
        DatatypeMessage::FixedString { size: 1, .. } => return Element::Character,
        DatatypeMessage::FixedString { .. } | DatatypeMessage::VarLenString { .. } => {
            return Element::Text;
        }
        DatatypeMessage::Compound { .. } => return Element::Other("records".to_owned()),
        _ => None,
    };
    number.map_or_else(|| Element::Other(datatype.to_string()), Element::Number)
}

fn attribute(dataset: &H5Dataset, name: &str) -> Result<Option<Attribute>, Error> {
    let attribute = dataset.attr(name).map_err(fault)?;
    Ok(match element(&attribute.datatype().map_err(fault)?) {
        Element::Number(number) => {
            let numbers = match number {
                NumberType::F16 | NumberType::F32 | NumberType::F64 => attribute.read_numeric_as(),
                NumberType::U64 => {
                    attribute.read_numeric_as().map(|all| cast(all, |n: u64| n as f64))
                }
                _ => attribute.read_numeric_as().map(|all| cast(all, |n: i64| n as f64)),
            };
            Some(Attribute::Numbers(number, numbers.map_err(fault)?))
        }
        Element::Text | Element::Character => {
            // Older files spell `°C` in Latin-1.
            let raw = || attribute.read_raw().map(|raw| String::from_utf8_lossy(&raw).into_owned());
            Some(Attribute::Text(attribute.read_string().or_else(|_| raw()).map_err(fault)?))
        }
        _ => None,
    })
}

fn fault(error: Hdf5Error) -> Error {
    let reason = error.to_string();
    match error {
        Hdf5Error::Io(error) => error.into(),
        Hdf5Error::ExternalFileNotFound { link, file, .. } => Error::new(
            crate::ErrorKind::NotFound,
            format!("'{link}' links to the file {file}, which is missing; put it beside this one"),
        ),
        _ if matches!(error, Hdf5Error::Unsupported(_)) || reason.contains("unsupported") => {
            Error::unsupported(format!(
                "it uses a part of HDF5 that is not read ({reason}); rewrite it with \
                 `h5repack -f GZIP=1 IN OUT`"
            ))
        }
        _ => Error::malformed(reason),
    }
}
