//! `.pvd` collections: which files make up which moment.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::dataset::{Dataset, beside, parse_member};
use super::piece::Outline;
use super::structured::unlike;
use super::xml::Element;
use crate::{Error, Role, Step};

/// The parts of one moment.
pub(super) struct Moment {
    pub step: Step,
    pub files: Vec<PathBuf>,
}

impl Moment {
    pub fn dataset(&self) -> Result<Dataset, Error> {
        let (mut dataset, mut outlines) = (Dataset::default(), Vec::new());
        for file in &self.files {
            let earlier = dataset.pieces.len();
            let added = parse_member(file).and_then(|root| dataset.add(file, &root));
            added.map_err(|error| error.in_file(file))?;
            // Pieces of one grid lie side by side. Separate blocks each count from 0.
            for piece in &dataset.pieces[earlier..] {
                if let Outline::Grid { extent, .. } = piece.outline {
                    if outlines[..earlier].contains(&Some(extent)) {
                        return Err(unlike().in_file(file));
                    }
                    outlines.push(Some(extent));
                } else {
                    outlines.push(None);
                }
            }
        }
        Ok(dataset)
    }
}

/// In order of time. A part that comes again at one time, as after a restart, starts a new moment.
pub(super) fn moments(path: &Path, root: &Element) -> Result<Vec<Moment>, Error> {
    let (mut entries, mut seen) = (Vec::new(), HashMap::new());
    for entry in root.all("Collection").flat_map(|collection| collection.all("DataSet")) {
        let time = entry.number::<f64>("timestep")?.map(|time| time + 0.0);
        if time.is_some_and(|time| !time.is_finite()) {
            return Err(Error::malformed("a timestep is not a finite number"));
        }
        let part = ["part", "group", "name"].map(|attribute| entry.attribute(attribute));
        let repeat = seen.entry((time.map(f64::to_bits), part)).or_insert(0_usize);
        entries.push(((time, *repeat), beside(path, entry.required("file")?)));
        *repeat += 1;
    }
    entries.sort_by(|(a, _), (b, _)| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    let moments = entries.chunk_by(|(a, _), (b, _)| a == b).enumerate().map(|(index, parts)| {
        let step = match parts[0].0 {
            (Some(time), _) => Step::new("time", index, time, Role::Time),
            (None, _) => Step::new("step", index, index as f64, Role::Other),
        };
        Moment { step, files: parts.iter().map(|(_, file)| file.clone()).collect() }
    });
    Ok(moments.collect())
}
