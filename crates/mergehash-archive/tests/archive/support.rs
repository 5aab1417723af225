use std::ops::Range;
use std::path::Path;

use mergehash_analysis::{Item, Silent, Step, TreeSet};
use mergehash_archive::{AddOptions, Added, Archive, ArchiveOptions, Error, Items, QueryOptions};
use mergehash_field::{Field, Grid};
use mergehash_io::Role;
use mergehash_tree::{Features, MergeTree};

/// Steps of a wave that never quite repeats. It uses no `sin`, so that it is the same everywhere.
pub fn waves(steps: impl IntoIterator<Item = usize>) -> TreeSet {
    let wave = |phase: f64| ((phase % 2.0) - 1.0).abs();
    let mut set = TreeSet::new(Features::Maxima, 0.02).unwrap();
    for step in steps {
        let value = |x: u8| {
            let (x, t) = (f64::from(x), step as f64);
            wave(0.31 * x + 0.0137 * t) * (1.0 + wave(0.05 * x + 0.0031 * t))
                + wave(0.0007 * t + 0.11 * x)
        };
        let field = Field::new(Grid::new(&[40]).unwrap(), Vec::from_iter((0..40).map(value)));
        let tree = MergeTree::new(&field.unwrap(), Features::Maxima, 0.02).unwrap();
        let steps = vec![Step::new("time", Role::Time, step)];
        set.push(Item::new(format!("wave[time={step}]"), "", steps), tree).unwrap();
    }
    set
}

pub fn few_hashes() -> ArchiveOptions {
    let mut options = ArchiveOptions::default();
    options.hashes = Some(64);
    options
}

pub fn add(archive: &mut Archive, set: &TreeSet) -> Result<Added, Error> {
    archive.add(&Items::from(set), &AddOptions::default(), &Silent, |_| {})
}

pub fn archive_with(path: &Path, set: &TreeSet, options: &ArchiveOptions) -> Archive {
    let mut archive =
        Archive::open_or_create(path, &mut Items::from(set), options, &Silent).unwrap();
    add(&mut archive, set).unwrap();
    archive
}

pub fn archive_of(path: &Path, steps: Range<usize>) -> Archive {
    archive_with(path, &waves(steps), &few_hashes())
}

/// Each query's matches, as (name, distance).
pub fn ask(
    archive: &mut Archive,
    queries: &TreeSet,
    set: impl FnOnce(&mut QueryOptions),
) -> Vec<Vec<(String, f64)>> {
    let mut options = QueryOptions::default();
    set(&mut options);
    let lists = archive.query(queries, &options, &Silent).unwrap().matches.into_iter();
    lists.map(|list| list.into_iter().map(|m| (m.item.name, m.distance)).collect()).collect()
}
