//! One piece of a data set: its size, and where in its file each array lies.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::encoding::{Encoded, Encoding, Packing};
use super::xml::Element;
use crate::number::NumberType;
use crate::{Error, limits};

/// The element that an array stands in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Section {
    PointData,
    CellData,
    Points,
    Coordinates,
    Cells,
    Verts,
    Lines,
    Polys,
    Strips,
}

const SECTIONS: [(&str, Section); 9] = [
    ("PointData", Section::PointData),
    ("CellData", Section::CellData),
    ("Points", Section::Points),
    ("Coordinates", Section::Coordinates),
    ("Cells", Section::Cells),
    ("Verts", Section::Verts),
    ("Lines", Section::Lines),
    ("Polys", Section::Polys),
    ("Strips", Section::Strips),
];

/// In the order in which cell data counts them.
const CELL_COUNTS: [(&str, Section); 5] = [
    ("NumberOfCells", Section::Cells),
    ("NumberOfVerts", Section::Verts),
    ("NumberOfLines", Section::Lines),
    ("NumberOfPolys", Section::Polys),
    ("NumberOfStrips", Section::Strips),
];

/// A box of indices along x, y and z.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Extent {
    pub start: [i64; 3],
    pub sizes: [usize; 3],
}

/// How a structured piece places its points.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Placement {
    Image { origin: [f64; 3], steps: [[f64; 3]; 3] },
    Rectilinear,
    Curvilinear,
}

/// What the XML alone says of a piece's geometry.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Outline {
    Grid { extent: Extent, placement: Placement },
    Mesh { points: usize, cells: Vec<(Section, usize)> },
}

#[derive(Debug)]
pub(super) struct Piece {
    pub path: Arc<Path>,
    pub outline: Outline,
    pub arrays: Vec<(Section, Array)>,
}

#[derive(Debug)]
pub(super) struct Array {
    pub name: String,
    /// `None` for strings and bits.
    pub number: Option<NumberType>,
    pub components: usize,
    /// Whether it is its section's active scalars.
    pub active: bool,
    encoding: Encoding,
    packing: Packing,
    ranges: Vec<Range<u64>>,
}

/// What is needed to find the arrays of one file.
pub(super) struct Storage {
    packing: Packing,
    appended: Option<(Encoding, Range<u64>)>,
    /// Of the appended arrays, ascending: each ends where the next starts.
    offsets: Vec<u64>,
}

impl Extent {
    /// The cells between these points. A flat axis still has one layer.
    pub fn cells(self) -> Self {
        Self { sizes: self.sizes.map(|size| if size > 1 { size - 1 } else { size }), ..self }
    }

    pub fn count(self) -> usize {
        self.sizes.into_iter().fold(1, usize::saturating_mul)
    }

    pub fn union(self, other: Self) -> Self {
        let start = [0, 1, 2].map(|c| self.start[c].min(other.start[c]));
        let reach = |of: Self, c: usize| (of.start[c] - start[c]) as usize + of.sizes[c];
        Self { start, sizes: [0, 1, 2].map(|c| reach(self, c).max(reach(other, c))) }
    }

    /// Every index, x fastest.
    pub fn indices(self) -> impl Iterator<Item = [i64; 3]> {
        let along = move |c: usize| self.start[c]..self.start[c] + self.sizes[c] as i64;
        along(2).flat_map(move |z| along(1).flat_map(move |y| along(0).map(move |x| [x, y, z])))
    }

    /// Where an index comes among [`Self::indices`], if it is inside.
    pub fn position(self, index: [i64; 3]) -> Option<usize> {
        (0..3).rev().try_fold(0, |position, c| {
            let offset = usize::try_from(index[c] - self.start[c]).ok()?;
            (offset < self.sizes[c]).then(|| position * self.sizes[c] + offset)
        })
    }
}

impl Outline {
    fn of(dataset: &Element, piece: &Element) -> Result<Self, Error> {
        let placement = match dataset.name.as_str() {
            "ImageData" => {
                let spacing = dataset.numbers("Spacing")?.unwrap_or([1.0; 3]);
                let turn = dataset.numbers::<f64, 9>("Direction")?;
                let turn = turn.unwrap_or([1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]);
                let steps = [0, 1, 2].map(|a| [0, 1, 2].map(|c| turn[3 * c + a] * spacing[a]));
                Placement::Image { origin: dataset.numbers("Origin")?.unwrap_or([0.0; 3]), steps }
            }
            "RectilinearGrid" => Placement::Rectilinear,
            "StructuredGrid" => Placement::Curvilinear,
            _ => {
                let points = piece.number("NumberOfPoints")?;
                let points = points.ok_or_else(|| piece.lacks("NumberOfPoints"))?;
                let mut cells = Vec::new();
                for (attribute, section) in CELL_COUNTS {
                    let count = piece.number::<u32>(attribute)?.filter(|&count| count > 0);
                    if (section == Section::Cells) == (dataset.name == "UnstructuredGrid") {
                        cells.extend(count.map(|count| (section, count as usize)));
                    }
                }
                return Ok(Self::Mesh { points: limits::vertex_count(&[points])?, cells });
            }
        };
        let ends: [i32; 6] = piece.numbers("Extent")?.ok_or_else(|| piece.lacks("Extent"))?;
        let start = [0, 1, 2].map(|c| i64::from(ends[2 * c]));
        let sizes = [0, 1, 2].map(|c| (i64::from(ends[2 * c + 1]) + 1 - start[c]).max(0) as usize);
        limits::vertex_count(&sizes)?;
        Ok(Self::Grid { extent: Extent { start, sizes }, placement })
    }

    /// How many tuples an array of point data or of cell data has.
    pub fn tuples(&self, section: Section) -> usize {
        match (self, section) {
            (Self::Grid { extent, .. }, Section::CellData) => extent.cells().count(),
            (Self::Grid { extent, .. }, _) => extent.count(),
            (Self::Mesh { cells, .. }, Section::CellData) => cells.iter().map(|(_, n)| n).sum(),
            (Self::Mesh { points, .. }, _) => *points,
        }
    }
}

impl Piece {
    pub fn new(
        path: Arc<Path>,
        dataset: &Element,
        piece: &Element,
        storage: &Storage,
    ) -> Result<Self, Error> {
        let mut arrays = Vec::new();
        for (tag, section) in SECTIONS {
            for parent in piece.all(tag) {
                for element in parent.all("DataArray").chain(parent.all("Array")) {
                    let mut array = storage.array(element)?;
                    array.active = parent.attribute("Scalars") == Some(&array.name);
                    arrays.push((section, array));
                }
            }
        }
        arrays.shrink_to_fit();
        Ok(Self { path, outline: Outline::of(dataset, piece)?, arrays })
    }

    pub fn array(&self, section: Section, name: &str) -> Option<&Array> {
        let found = self.arrays.iter().find(|(at, array)| *at == section && array.name == name);
        found.map(|(_, array)| array)
    }
}

impl Array {
    pub fn load(&self, file: &mut File) -> Result<Encoded, Error> {
        let Self { components, encoding, packing, .. } = *self;
        let number = self.number.ok_or_else(|| {
            Error::unsupported(format!("array '{}' is not of a numeric type", self.name))
        })?;
        let length: u64 = self.ranges.iter().map(|range| range.end - range.start).sum();
        let mut bytes = limits::with_capacity(length as usize)?;
        for range in &self.ranges {
            file.seek(SeekFrom::Start(range.start))?;
            file.take(range.end - range.start).read_to_end(&mut bytes)?;
        }
        limits::check_holds(length, bytes.len() as u64)?;
        Ok(Encoded { name: self.name.clone(), number, components, encoding, packing, bytes })
    }
}

impl Storage {
    pub fn of(root: &Element) -> Result<Self, Error> {
        let appended = root.all("AppendedData").find(|data| !data.text.is_empty()).map(|data| {
            let encoding = match data.required("encoding")? {
                "raw" => Encoding::Raw,
                "base64" => Encoding::Base64,
                other => return Err(Error::malformed(format!("'{other}' is no encoding"))),
            };
            Ok((encoding, data.text[0].clone()))
        });
        let (mut offsets, mut unvisited) = (Vec::new(), vec![root]);
        while let Some(element) = unvisited.pop() {
            if element.attribute("format") == Some("appended") {
                // Writers leave the offsets of an empty piece blank, or zero.
                offsets.extend(element.number::<u64>("offset")?);
            }
            unvisited.extend(&element.children);
        }
        offsets.sort_unstable();
        Ok(Self { packing: Packing::of(root)?, appended: appended.transpose()?, offsets })
    }

    pub fn array(&self, element: &Element) -> Result<Array, Error> {
        let name = element.attribute("Name").unwrap_or_default().to_owned();
        if element.number::<u64>("TimeStep")?.is_some_and(|step| step > 0) {
            return Err(Error::unsupported(
                "several time steps in one VTK file are not read; save them as a .pvd series",
            ));
        }
        let (encoding, ranges) = match element.attribute("format").unwrap_or("ascii") {
            "ascii" => (Encoding::Text, element.text.clone()),
            "binary" => (Encoding::Base64, element.text.clone()),
            "appended" => self.appended_at(element.number("offset")?)?,
            other => return Err(Error::malformed(format!("array '{name}' has format '{other}'"))),
        };
        let components = element.number("NumberOfComponents")?.unwrap_or(1).max(1);
        let number = number_type(element.required("type")?);
        let packing = self.packing;
        Ok(Array { name, number, components, active: false, encoding, packing, ranges })
    }

    fn appended_at(&self, offset: Option<u64>) -> Result<(Encoding, Vec<Range<u64>>), Error> {
        let Some(offset) = offset else { return Ok((Encoding::Raw, Vec::new())) };
        let (encoding, data) =
            self.appended.as_ref().ok_or_else(|| Error::malformed("<AppendedData> is missing"))?;
        let next = self.offsets.get(self.offsets.partition_point(|&other| other <= offset));
        let place = |offset: u64| data.start.saturating_add(offset).min(data.end);
        let range = place(offset)..next.map_or(data.end, |&next| place(next));
        Ok((*encoding, vec![range]))
    }
}

fn number_type(name: &str) -> Option<NumberType> {
    let (kind, bits) = [("Int", 'i'), ("UInt", 'u'), ("Float", 'f')]
        .into_iter()
        .find_map(|(prefix, kind)| Some((kind, name.strip_prefix(prefix)?)))?;
    NumberType::from_kind(kind, bits.parse::<usize>().ok().filter(|bits| bits % 8 == 0)? / 8)
}
