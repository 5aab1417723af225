//! Which stored items are a query's own neighbours in time.

use std::path::Path;

use mergehash_analysis::{Item, Step};
use mergehash_io::Role;

use crate::contents::before_steps;
use crate::error::Outcome;
use crate::origin::Origin;
use crate::store::record::Record;

/// An item's place in its run.
#[derive(Debug)]
struct Moment<'a> {
    /// The file and the variable.
    file: String,
    /// The same without the last number in the file's name, and that number.
    family: (String, String),
    number: Option<u64>,
    time: Option<&'a Step>,
    /// Such as the ensemble member.
    others: Vec<&'a str>,
}

impl<'a> Moment<'a> {
    /// `origin` is given if both items have one; else names have to do.
    fn new(name: &str, origin: Option<&Origin>, steps: &'a [Step]) -> Self {
        let stem = |text| if steps.is_empty() { text } else { before_steps(text) };
        let (path, variable) = match origin {
            Some(origin) => (&*origin.source, stem(origin.part.as_deref().unwrap_or_default())),
            None => stem(name).rsplit_once(':').unwrap_or((stem(name), "")),
        };
        let path = Path::new(path);
        let base = path.file_stem().unwrap_or_default().to_string_lossy();
        let through_number = base.trim_end_matches(|c: char| !c.is_ascii_digit());
        let head = through_number.trim_end_matches(|c: char| c.is_ascii_digit());
        let tail = &base[through_number.len()..];

        let time = time_of(steps);
        let others = steps.iter().filter(|step| time.is_none_or(|time| !std::ptr::eq(*step, time)));
        Self {
            file: format!("{}\n{variable}", path.display()),
            family: (
                format!("{}\n{head}", path.with_file_name("").display()),
                format!("{tail}\n{variable}"),
            ),
            number: through_number[head.len()..].parse().ok(),
            time,
            others: others.map(|step| &*step.label).collect(),
        }
    }
}

/// The step along time, or failing that along the fastest dimension of unknown meaning.
fn time_of(steps: &[Step]) -> Option<&Step> {
    let with = |role| steps.iter().rfind(|step| step.role == role);
    with(Role::Time).or_else(|| with(Role::Other))
}

/// The time from one step to the next, as the items beside `number` in its file show it.
fn pace(items: &[Item], number: usize) -> Option<f64> {
    let (item, ours) = (&items[number], time_of(&items[number].steps)?);
    let beside = [number + 1, number.wrapping_sub(1)].into_iter().filter_map(|at| items.get(at));
    let times =
        beside.filter(|other| other.source == item.source).filter_map(|o| time_of(&o.steps));
    let mut paces = times.map(|t| (t.value - ours.value) / (t.index as f64 - ours.index as f64));
    paces.find(|pace| pace.is_normal())
}

/// The items within some steps of a query.
#[derive(Debug)]
pub(crate) struct Vicinity<'a> {
    by_name: Moment<'a>,
    by_origin: Option<Moment<'a>>,
    pace: Option<f64>,
    reach: usize,
}

impl<'a> Vicinity<'a> {
    pub fn new(items: &'a [Item], number: usize, origin: &Origin, reach: usize) -> Self {
        let Item { name, steps, .. } = &items[number];
        Self {
            by_name: Moment::new(name, None, steps),
            by_origin: origin.part.as_ref().map(|_| Moment::new(name, Some(origin), steps)),
            pace: pace(items, number),
            reach,
        }
    }

    pub fn contains(&self, record: &Record) -> Outcome<bool> {
        let steps = record.steps()?;
        let (ours, origin) = match (&self.by_origin, &record.origin.part) {
            (Some(ours), Some(_)) => (ours, Some(&record.origin)),
            _ => (&self.by_name, None),
        };
        let name = record.name.strip_prefix(&record.prefix).unwrap_or(&record.name);
        let apart = self.steps_between(ours, &Moment::new(name, origin, &steps));
        Ok(apart.is_some_and(|apart| apart <= self.reach as u64))
    }

    fn steps_between(&self, ours: &Moment<'_>, theirs: &Moment<'_>) -> Option<u64> {
        if ours.others != theirs.others {
            return None;
        }
        let times = ours.time.zip(theirs.time);
        if ours.file == theirs.file {
            return Some(times.map_or(0, |(a, b)| a.index.abs_diff(b.index) as u64));
        } else if ours.family != theirs.family {
            return None;
        }
        let files_apart = ours.number?.abs_diff(theirs.number?);
        match (times, self.pace) {
            (None, _) => Some(files_apart),
            // Where the same index means the same time, the files are members, not sequels.
            (Some((a, b)), Some(pace)) => {
                let apart = ((b.value - a.value) / pace).round();
                (apart != b.index as f64 - a.index as f64).then_some(apart.abs() as u64)
            }
            (Some((a, b)), None) => {
                (a.index == 0 && b.index == 0 && a.label != b.label).then_some(files_apart)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::origin::Origins;

    /// An item of a file, at (index, time) if the file has steps.
    fn item(file: &str, step: Option<(usize, f64)>) -> Item {
        let name = format!("{}:u", file.rsplit('/').next().unwrap());
        let Some((index, time)) = step else { return Item::new(name, file, vec![]) };
        let mut step = Step::new("time", Role::Time, index);
        (step.value, step.label) = (time, time.to_string());
        Item::new(format!("{name}[time={time}]"), file, vec![step])
    }

    fn is_near(queries: &[Item], stored: &Item) -> bool {
        let origin = |item| Origins::default().of(item);
        let record = Record::describing(stored, "", origin(stored)).unwrap();
        Vicinity::new(queries, 0, &origin(&queries[0]), 2).contains(&record).unwrap()
    }

    #[test]
    fn neighbors_are_in_the_same_run_and_within_reach() {
        let query = [item("/a/y2.nc", Some((0, 60.0))), item("/a/y2.nc", Some((1, 66.0)))];
        let near = |file, step| is_near(&query, &item(file, Some(step)));
        assert!(near("/a/y2.nc", (2, 72.0)) && !near("/a/y2.nc", (3, 78.0)));
        assert!(near("/a/y1.nc", (8, 48.0)) && !near("/a/y1.nc", (7, 42.0)));
        assert!(!near("/b/y2.nc", (0, 60.0)), "another run");
        assert!(!near("/a/y3.nc", (1, 66.0)), "another member");
    }

    #[test]
    fn a_file_per_step_counts_by_its_number() {
        let near = |file| is_near(&[item("/a/r1_010.h5", None)], &item(file, None));
        assert!(near("/a/r1_010.h5") && near("/a/r1_8.h5") && near("/a/r1_012.h5"));
        assert!(!near("/a/r1_013.h5") && !near("/a/r2_010.h5") && !near("/b/r1_010.h5"));
    }

    #[test]
    fn trees_without_their_files_go_by_name() {
        let mut query = item("/a/flow.nc", Some((5, 5.0)));
        query.source = "trees.json".into();
        let near = |file, step| is_near(std::slice::from_ref(&query), &item(file, Some(step)));
        assert!(near("/a/flow.nc", (7, 7.0)) && !near("/a/flow.nc", (8, 8.0)));
        assert!(!near("/a/other.nc", (5, 5.0)));
    }
}
