//! All that decides a data set's domain, and a memory of the last domain made.

use std::fs::File;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::dataset::Dataset;
use super::encoding::Encoded;
use super::piece::{Outline, Piece, Section};
use super::window::Window;
use super::{structured, unstructured};
use crate::Error;
use crate::mesh::Layout;

const GHOST_TYPES: &str = "vtkGhostType";
const GHOST_LEVELS: &str = "vtkGhostLevels";
const VALID_POINTS: &str = "vtkValidPointMask";

// The bits of `vtkGhostType`.
const DUPLICATE: u32 = 1;
const HIDDEN_POINT: u32 = 2;
const HIDDEN_CELL: u32 = 32;

/// Whether an array says which points or cells count.
pub(super) fn is_mask(name: &str) -> bool {
    [GHOST_TYPES, GHOST_LEVELS, VALID_POINTS].contains(&name)
}

/// Whether a point or a cell counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Real,
    /// A hole in the domain.
    Hidden,
    /// A copy, perhaps stale, of what another piece owns.
    Ghost,
}

/// A piece without its fields, read but not decoded.
#[derive(Debug, PartialEq)]
pub(super) struct Geometry {
    pub outline: Outline,
    arrays: Vec<(Section, Encoded)>,
}

impl Geometry {
    fn load(piece: &Piece) -> Result<Self, Error> {
        let (mut arrays, mut file) = (Vec::new(), None);
        for (section, array) in &piece.arrays {
            if !matches!(section, Section::PointData | Section::CellData) || is_mask(&array.name) {
                let mut open = file.take().map_or_else(|| File::open(&piece.path), Ok)?;
                arrays.push((*section, array.load(&mut open)?));
                file = Some(open);
            }
        }
        Ok(Self { outline: piece.outline.clone(), arrays })
    }

    fn arrays(&self, section: Section) -> impl Iterator<Item = &Encoded> {
        self.arrays.iter().filter(move |(at, _)| *at == section).map(|(_, array)| array)
    }

    pub fn nth(&self, section: Section, nth: usize) -> Result<&Encoded, Error> {
        let lacking = || Error::malformed(format!("an array of <{section:?}> is missing"));
        self.arrays(section).nth(nth).ok_or_else(lacking)
    }

    pub fn named(&self, section: Section, name: &str) -> Result<&Encoded, Error> {
        let lacking = || Error::malformed(format!("<{section:?}> has no array '{name}'"));
        self.arrays(section).find(|array| array.name.eq_ignore_ascii_case(name)).ok_or_else(lacking)
    }

    pub fn points(&self) -> Result<Vec<[f64; 3]>, Error> {
        let count = self.outline.tuples(Section::PointData);
        Ok(self.nth(Section::Points, 0)?.doubles(count, 3)?.as_chunks().0.to_vec())
    }

    pub fn has_masks(&self) -> bool {
        self.arrays.iter().any(|(_, array)| is_mask(&array.name))
    }

    /// Of each point or each cell. Call it once some array has borne out their number.
    pub fn statuses(&self, section: Section) -> Result<Vec<Status>, Error> {
        let mut statuses = crate::limits::filled(Status::Real, self.outline.tuples(section))?;
        let hidden = if section == Section::CellData { HIDDEN_CELL } else { HIDDEN_POINT };
        for mask in self.arrays(section) {
            let flags = mask.indices(statuses.len())?;
            for (status, flags) in statuses.iter_mut().zip(flags) {
                *status = (*status).max(match mask.name.as_str() {
                    GHOST_TYPES if flags & DUPLICATE != 0 => Status::Ghost,
                    GHOST_TYPES if flags & hidden != 0 => Status::Hidden,
                    GHOST_LEVELS if flags != 0 => Status::Ghost,
                    VALID_POINTS if flags == 0 => Status::Hidden,
                    _ => Status::Real,
                });
            }
        }
        Ok(statuses)
    }
}

#[derive(PartialEq)]
struct Recipe {
    pieces: Vec<Geometry>,
    section: Section,
    window: Window,
}

/// The steps of a simulation mostly repeat one mesh byte for byte, and building its graph costs
/// far more than reading a field.
#[derive(Default)]
pub(super) struct LastLayout(Mutex<Option<Arc<(Recipe, Layout)>>>);

impl LastLayout {
    /// The one that all open files share. It is freed with the last of them.
    pub fn shared() -> Arc<Self> {
        static SHARED: Mutex<Weak<LastLayout>> = Mutex::new(Weak::new());
        let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
        let last = shared.upgrade().unwrap_or_default();
        *shared = Arc::downgrade(&last);
        last
    }

    /// Runs `work` on the layout of a data set's points or cells.
    pub fn with<T>(
        &self,
        dataset: &Dataset,
        section: Section,
        window: &Window,
        work: impl FnOnce(&Layout) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let load = |piece: &Piece| Geometry::load(piece).map_err(|e| e.in_file(&piece.path));
        let pieces = dataset.pieces.iter().map(load).collect::<Result<_, _>>()?;
        let recipe = Recipe { pieces, section, window: window.clone() };
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let last = lock().clone();
        if let Some(last) = last.filter(|last| last.0 == recipe) {
            return work(&last.1);
        }
        let layout = match dataset.extent(Section::PointData) {
            Some(points) => structured::layout(&recipe.pieces, points, section, window)?,
            None => unstructured::layout(&recipe.pieces, section)?,
        };
        let made = Arc::new((recipe, layout));
        *lock() = Some(made.clone());
        work(&made.1)
    }
}
