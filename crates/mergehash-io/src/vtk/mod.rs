//! VTK XML files and `.pvd` collections.

mod collection;
mod dataset;
mod encoding;
mod geometry;
mod piece;
mod structured;
#[cfg(test)]
mod tests;
mod unstructured;
mod window;
mod xml;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use mergehash_field::Field;

use self::collection::moments;
use self::dataset::{Attribute, Catalog, Dataset};
use self::geometry::LastLayout;
use self::piece::Section;
use self::window::Window;
use self::xml::Element;
use crate::choice::{Choice, choose};
use crate::magnitude::magnitude;
use crate::mesh::{Layout, refuse_axis_options, refuse_steps, shape_note};
use crate::source::{Entry, Listing, Source, SourceReader};
use crate::span::Span;
use crate::{Description, Error, Note, ReadOptions, Role, Selection, Step};

pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Listing, Error> {
    let root = Element::parse(File::open(path)?)?;
    let mut lister = Lister {
        options,
        first_axis: 0,
        items: Vec::new(),
        entries: Vec::new(),
        notes: Vec::new(),
    };
    if root.required("type")? == "Collection" {
        lister.add_collection(path, &root)?;
    } else {
        let mut dataset = Dataset::default();
        dataset.add(path, &root)?;
        refuse_steps(options, dataset.time.map(|_| "time"))?;
        let step = dataset.time.map(|time| Step::new("time", 0, time, Role::Time));
        lister.add(dataset, step.as_slice(), &options.select)?;
    }
    let Lister { items, entries, notes, .. } = lister;
    Ok(Listing {
        source: Box::new(VtkSource { items, last: LastLayout::shared() }),
        entries,
        notes,
    })
}

pub(crate) fn describe(path: &Path) -> Result<Description, Error> {
    let root = Element::parse(File::open(path)?)?;
    let kind = root.required("type")?;
    let mut dataset = Dataset::default();
    let mut steps = None;
    if kind != "Collection" {
        dataset.add(path, &root)?;
    } else if let moments @ [first, ..] = &moments(path, &root)?[..] {
        dataset = first.dataset()?;
        steps = Some((first.step.dimension().to_owned(), moments.len()));
    }
    let mut variables = dataset.catalog().variables;
    variables.iter_mut().for_each(|variable| _ = variable.dimensions.splice(..0, steps.clone()));
    Ok(Description { format: format!("VTK {kind}"), variables })
}

/// The files that one named like `a.pvd` or `a.pvtu` stands for. Its faults are reported when it is opened.
pub(crate) fn files_listed_in(path: &Path) -> Vec<PathBuf> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    if extension != "pvd" {
        return pieces_of(path);
    }
    let moments = File::open(path)
        .map_err(Error::from)
        .and_then(|file| moments(path, &Element::parse(file)?));
    let parts = moments.into_iter().flatten().flat_map(|moment| moment.files);
    parts.flat_map(|part| pieces_of(&part).into_iter().chain([part])).collect()
}

fn pieces_of(path: &Path) -> Vec<PathBuf> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let root =
        extension.as_encoded_bytes().starts_with(b"pvt").then(|| dataset::parse_member(path));
    root.and_then(Result::ok).map_or(Vec::new(), |root| dataset::piece_files(path, &root))
}

/// How an item's values come from its data set.
enum Formula {
    Scalar(Attribute),
    Magnitude(Vec<Attribute>),
    Shape,
}

impl Formula {
    fn new(catalog: &Catalog, choice: &Choice, options: &ReadOptions) -> Result<Self, Error> {
        let chosen: Vec<_> =
            choice.variables.iter().map(|&at| catalog.attributes[at].clone()).collect();
        match &chosen[..] {
            [first, rest @ ..] if rest.iter().any(|other| other.section != first.section) => {
                Err(Error::usage("--magnitude cannot mix point data and cell data"))
            }
            [Attribute { name, components: count @ 2.., .. }] if options.magnitude.is_empty() => {
                Err(Error::usage(format!(
                    "'{name}' has {count} components; take its length with --magnitude {name}"
                )))
            }
            [only] if options.magnitude.is_empty() => Ok(Self::Scalar(only.clone())),
            _ => Ok(Self::Magnitude(chosen)),
        }
    }

    fn section(&self) -> Section {
        match self {
            Self::Scalar(attribute) => attribute.section,
            Self::Magnitude(attributes) => attributes[0].section,
            Self::Shape => Section::PointData,
        }
    }
}

struct VtkItem {
    dataset: Arc<Dataset>,
    formula: Formula,
    window: Window,
}

struct Lister<'a> {
    options: &'a ReadOptions,
    /// The number by which options name a grid's slowest axis.
    first_axis: usize,
    items: Vec<VtkItem>,
    entries: Vec<Entry>,
    notes: Vec<Note>,
}

impl Lister<'_> {
    /// Selects first, so that the files of other moments need not be opened, nor even exist.
    fn add_collection(&mut self, path: &Path, root: &Element) -> Result<(), Error> {
        let moments = moments(path, root)?;
        let Some(dimension) = moments.first().map(|first| first.step.dimension()) else {
            return Ok(());
        };
        refuse_steps(self.options, Some(dimension))?;
        // Dimensions are numbered as `describe` lists them, so the steps' is 0.
        let is_steps = |selection: &Selection| [dimension, "0"].contains(&selection.dimension());
        let (of_steps, of_axes): (Vec<_>, Vec<_>) =
            self.options.select.iter().cloned().partition(is_steps);
        let span = match &of_steps[..] {
            [] => Span::whole(moments.len()),
            [only] => only.span(moments.len())?,
            _ => return Err(Error::usage(format!("--select names {dimension} twice"))),
        };
        self.first_axis = 1;
        for moment in span.indices().map(|index| &moments[index]) {
            let added = self.add(moment.dataset()?, std::slice::from_ref(&moment.step), &of_axes);
            added.map_err(|error| error.in_file(&moment.files[0]))?;
        }
        Ok(())
    }

    fn add(&mut self, dataset: Dataset, steps: &[Step], select: &[Selection]) -> Result<(), Error> {
        if dataset.pieces.is_empty() {
            let skipped = |step: &Step| {
                let (dimension, label) = (step.dimension(), step.label());
                Note::warning(format!("{dimension}={label} is skipped: it has no points"))
            };
            self.notes.extend(steps.iter().map(skipped));
            return Ok(());
        }
        let dataset = Arc::new(dataset);
        for (variable, formula) in self.formulas(&dataset)? {
            let (mut window, mut shape) = (Window::default(), Vec::new());
            if let Some(extent) = dataset.extent(formula.section()) {
                window = Window::new(extent.sizes, self.first_axis, select, self.options)?;
                shape.extend(window.spans(extent.sizes)?.iter().rev().map(|span| span.count));
            } else {
                refuse_axis_options(select, &self.options.periodic)?;
            }
            let key = self.items.len();
            self.entries.push(Entry {
                key,
                variable,
                steps: steps.to_vec(),
                shape,
                ..Entry::default()
            });
            self.items.push(VtkItem { dataset: dataset.clone(), formula, window });
        }
        Ok(())
    }

    fn formulas(&mut self, dataset: &Dataset) -> Result<Vec<(String, Formula)>, Error> {
        let is_grid = dataset.extent(Section::PointData).is_some();
        let catalog = dataset.catalog();
        match (self.options.shape, is_grid) {
            (true, true) => return Err(Error::usage("--shape is for meshes, and this is a grid")),
            (true, false) => {
                self.notes.push(shape_note());
                return Ok(vec![(String::new(), Formula::Shape)]);
            }
            (false, false) if catalog.variables.is_empty() => return Err(crate::mesh::bare()),
            (false, _) => {}
        }
        let mut formulas = Vec::new();
        for choice in choose(&catalog.variables, catalog.active.as_deref(), self.options)? {
            let twin = format!("cell:{}", choice.name);
            if catalog.variables.iter().any(|variable| variable.name == twin) {
                self.notes.push(Note::choice(format!(
                    "'{}' is read from the points; --var {twin} reads it from the cells",
                    choice.name
                )));
            }
            formulas.push((choice.name.clone(), Formula::new(&catalog, &choice, self.options)?));
        }
        Ok(formulas)
    }
}

struct VtkSource {
    items: Vec<VtkItem>,
    last: Arc<LastLayout>,
}

impl Source for VtkSource {
    fn reader(&self) -> Result<Box<dyn SourceReader + '_>, Error> {
        Ok(Box::new(self))
    }
}

impl SourceReader for &VtkSource {
    fn read(&mut self, key: usize) -> Result<Field<'static>, Error> {
        let VtkItem { dataset, formula, window } = &self.items[key];
        // The values come first: once they are decoded, a grid's size is known to be true.
        let values = match formula {
            Formula::Scalar(attribute) => dataset.values(attribute)?,
            Formula::Magnitude(attributes) => {
                let parts = attributes.iter().map(|a| Ok((dataset.values(a)?, a.components)));
                magnitude(&parts.collect::<Result<Vec<_>, Error>>()?)?
            }
            Formula::Shape => {
                return self.last.with(dataset, Section::PointData, window, Layout::shape_field);
            }
        };
        self.last.with(dataset, formula.section(), window, |layout| layout.field(values))
    }
}
