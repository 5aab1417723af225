//! Reading the page's fields again, within budgets for the reading and for the page's size.

use mergehash_analysis::{Error, FieldReader, Inputs, Note, Progress, TreeSet};
use rayon::prelude::*;

use super::check;
use super::items::BRANCHES;
use super::sample::{Sample, spread};
use crate::picture::{Picture, Style};

/// All pictures together, before compression. Noise does not compress, and Base64 adds a third.
const PAGE_BYTES: usize = 6_500_000;
const PICTURE_BYTES: usize = 200_000;
/// Beyond this many values in all, fewer fields are read, but never fewer than `FEWEST`.
const READ_VALUES: usize = 1 << 27;
const FEWEST: usize = 16;

#[derive(Debug, Default)]
pub(super) struct Pictures {
    /// By index on the page.
    pub pictures: Vec<Option<Picture>>,
    /// Whether some were left out to save time.
    pub are_sampled: bool,
    pub warning: Option<Note>,
}

impl Pictures {
    /// `wanted` items are pictured however large they are.
    pub fn new(
        set: &TreeSet,
        inputs: Option<&Inputs>,
        sample: &Sample,
        wanted: &[usize],
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let pictures = sample.items.iter().map(|_| None).collect();
        let mut result = Self { pictures, ..Self::default() };
        let Some(inputs) = inputs else { return Ok(result) };
        // The middle of a run is more telling than its start.
        let (early, late) = sample.items.split_at(sample.cells / 2);
        let mut reader = inputs.field_reader();
        let mut reads = late.iter().chain(early).map(|&item| reader.read(&set.items()[item]));
        let example = match reads.find_map(Result::transpose) {
            Some(Ok(field)) => field,
            Some(Err(error)) => return Ok(Self { warning: Some(unread(&error)), ..result }),
            None => return Ok(result),
        };

        let affordable = (READ_VALUES / example.values().len()).max(FEWEST);
        let cells = spread(sample.cells, affordable).map(|cell| sample.items[cell]);
        let mut chosen: Vec<usize> = cells.chain(wanted.iter().copied()).collect();
        // Items that follow each other share files and chunks.
        chosen.sort_unstable();
        chosen.dedup();
        result.are_sampled = chosen.len() < sample.items.len();
        let bytes = (PAGE_BYTES / chosen.len()).min(PICTURE_BYTES);
        let style = Style::new(&example, set.features(), bytes);
        drop((example, reader));

        let draw_run = |run: &[usize]| {
            let mut reader = inputs.field_reader();
            let drawn = |&item| check(progress).map(|()| draw(set, item, &mut reader, style));
            run.iter().map(drawn).collect::<Result<Vec<_>, Error>>()
        };
        let runs = chosen.par_chunks(chosen.len().div_ceil(rayon::current_num_threads()));
        let runs = runs.map(draw_run).collect::<Result<Vec<_>, Error>>()?;
        for (&item, drawn) in chosen.iter().zip(runs.into_iter().flatten()) {
            match drawn {
                Ok(picture) => result.pictures[sample.index(item)] = picture,
                Err(error) => result.warning = result.warning.or_else(|| Some(unread(&error))),
            }
        }
        Ok(result)
    }
}

fn draw(
    set: &TreeSet,
    number: usize,
    reader: &mut FieldReader<'_>,
    style: Style,
) -> Result<Option<Picture>, Error> {
    let (item, tree) = (&set.items()[number], &set.trees()[number]);
    let changed = || Error::Data(format!("{} has changed since its tree was built", item.name));
    let draw = |field| Picture::new(&field, tree, BRANCHES, style).ok_or_else(changed);
    reader.read(item)?.map(draw).transpose()
}

/// The results stand without pictures, so this is no reason to lose them.
fn unread(error: &Error) -> Note {
    Note::warning(format!("the report lacks pictures of fields: {error}"))
}
