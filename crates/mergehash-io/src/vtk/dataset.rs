//! The pieces of one moment, from one file or several, and the arrays on them.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use mergehash_field::Values;

use super::encoding::doubles;
use super::geometry::is_mask;
use super::piece::{Array, Extent, Outline, Piece, Section, Storage};
use super::xml::Element;
use crate::{Error, Variable};

const KINDS: [&str; 5] =
    ["ImageData", "RectilinearGrid", "StructuredGrid", "PolyData", "UnstructuredGrid"];

#[derive(Debug, Default)]
pub(super) struct Dataset {
    /// Those that have points.
    pub pieces: Vec<Piece>,
    pub time: Option<f64>,
}

/// An array of point data or of cell data.
#[derive(Debug, Clone)]
pub(super) struct Attribute {
    pub section: Section,
    pub name: String,
    pub components: usize,
}

/// The attributes of a data set, each also as the user sees it.
#[derive(Default)]
pub(super) struct Catalog {
    pub attributes: Vec<Attribute>,
    pub variables: Vec<Variable>,
    pub active: Option<String>,
}

impl Dataset {
    /// Adds the pieces of a file, or of the files that a parallel one names.
    pub fn add(&mut self, path: &Path, root: &Element) -> Result<(), Error> {
        let kind = root.required("type")?;
        if !kind.strip_prefix('P').is_some_and(|serial| KINDS.contains(&serial)) {
            return self.add_serial(path, root);
        }
        for member in piece_files(path, root) {
            let added = parse_member(&member).and_then(|root| self.add_serial(&member, &root));
            added.map_err(|error| error.in_file(&member))?;
        }
        Ok(())
    }

    fn add_serial(&mut self, path: &Path, root: &Element) -> Result<(), Error> {
        let kind = root.required("type")?;
        if !KINDS.contains(&kind) {
            return Err(Error::unsupported(format!(
                "the VTK format {kind} is not read here; name the .vti or .vtu files inside it, \
                 or apply ParaView's Merge Blocks and save a .vtu"
            )));
        }
        let dataset = root.all(kind).next().ok_or_else(|| root.lacks(kind))?;
        let (path, storage) = (Arc::<Path>::from(path), Storage::of(root)?);
        for piece in dataset.all("Piece") {
            let piece = Piece::new(path.clone(), dataset, piece, &storage)?;
            if piece.outline.tuples(Section::PointData) > 0 {
                self.pieces.push(piece);
            }
        }
        let mut constants = dataset.all("FieldData").flat_map(|data| data.all("DataArray"));
        let time = constants.find(|array| {
            matches!(array.attribute("Name"), Some("TimeValue" | "TIME"))
                && matches!(array.attribute("NumberOfTuples"), None | Some("1"))
                && array.attribute("type") != Some("String")
        });
        if let (None, Some(time)) = (self.time, time) {
            let value = storage.array(time)?.load(&mut File::open(&path)?)?.values(1)?.get(0);
            self.time = value;
        }
        Ok(())
    }

    /// The box of all points or all cells, if the pieces are grids.
    pub fn extent(&self, section: Section) -> Option<Extent> {
        let extents = self.pieces.iter().filter_map(|piece| match piece.outline {
            Outline::Grid { extent, .. } => Some(extent),
            Outline::Mesh { .. } => None,
        });
        let points = extents.reduce(Extent::union)?;
        Some(if section == Section::CellData { points.cells() } else { points })
    }

    pub fn catalog(&self) -> Catalog {
        let mut catalog = Catalog::default();
        let Some(piece) = self.pieces.first() else { return catalog };
        for section in [Section::PointData, Section::CellData] {
            let dimensions = self.dimensions(section);
            for (_, array) in piece.arrays.iter().filter(|(at, _)| *at == section) {
                let Array { name, components, .. } = array;
                let mut variable = Variable {
                    name: name.clone(),
                    data_type: array.number.map_or("other", |number| number.name()).to_owned(),
                    dimensions: dimensions.clone(),
                    units: None,
                    candidate: *components == 1 && array.number.is_some() && !is_bookkeeping(name),
                };
                if section == Section::CellData && piece.array(Section::PointData, name).is_some() {
                    variable.name = format!("cell:{name}");
                }
                if *components > 1 {
                    variable.dimensions.push(("component".to_owned(), *components));
                }
                if array.active && variable.candidate {
                    catalog.active.get_or_insert_with(|| variable.name.clone());
                }
                let (name, components) = (name.clone(), *components);
                catalog.attributes.push(Attribute { section, name, components });
                catalog.variables.push(variable);
            }
        }
        catalog
    }

    fn dimensions(&self, section: Section) -> Vec<(String, usize)> {
        let Some(extent) = self.extent(section) else {
            let count = self.pieces.iter().map(|piece| piece.outline.tuples(section)).sum();
            let name = if section == Section::CellData { "cell" } else { "point" };
            return vec![(name.to_owned(), count)];
        };
        let axes = super::window::axes(extent.sizes);
        axes.map(|c| (super::window::AXIS_NAMES[c].to_owned(), extent.sizes[c])).collect()
    }

    /// An attribute's numbers, piece after piece.
    pub fn values(&self, attribute: &Attribute) -> Result<Values<'static>, Error> {
        let Attribute { section, name, components } = attribute;
        let of_piece = |piece: &Piece| {
            let array = piece.array(*section, name).filter(|a| a.components == *components);
            let array = array.ok_or_else(|| {
                Error::unsupported(format!("this piece lacks the array '{name}' that others have"))
            })?;
            array.load(&mut File::open(&piece.path)?)?.values(piece.outline.tuples(*section))
        };
        let mut all: Option<Values> = None;
        for piece in self.pieces.iter().filter(|piece| piece.outline.tuples(*section) > 0) {
            let values = of_piece(piece).map_err(|error| error.in_file(&piece.path))?;
            all = Some(match (all, values) {
                (None, values) => values,
                (Some(Values::F32(mut all)), Values::F32(values)) => {
                    all.to_mut().extend_from_slice(&values);
                    Values::F32(all)
                }
                (Some(all), values) => {
                    let mut all = doubles(all);
                    all.extend(doubles(values));
                    all.into()
                }
            });
        }
        all.ok_or_else(|| Error::empty("the file is empty: it has no cells"))
    }
}

/// The files that a parallel file names.
pub(super) fn piece_files(path: &Path, root: &Element) -> Vec<PathBuf> {
    let pieces = root.children.iter().flat_map(|dataset| dataset.all("Piece"));
    pieces.filter_map(|piece| Some(beside(path, piece.attribute("Source")?))).collect()
}

/// A file that another names, perhaps with the separators of Windows.
pub(super) fn beside(path: &Path, name: &str) -> PathBuf {
    path.with_file_name("").join(name.replace('\\', "/"))
}

pub(super) fn parse_member(path: &Path) -> Result<Element, Error> {
    // Opening a pipe would wait for ever.
    if !path.metadata()?.is_file() {
        return Err(Error::unsupported("it is named as a piece, but is not a file"));
    }
    Element::parse(File::open(path)?)
}

fn is_bookkeeping(name: &str) -> bool {
    is_mask(name) || name.starts_with("vtkOriginal") || name.starts_with("vtkProcess")
}
