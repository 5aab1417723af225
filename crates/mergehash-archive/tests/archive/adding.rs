use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use mergehash_analysis::{Item, Method, Progress, Silent, TreeSet};
use mergehash_archive::{AddOptions, Archive, Error, Items, Shard};
use mergehash_tree::{Branch, Features, MergeTree};

use crate::support::{add, archive_of, archive_with, ask, few_hashes, waves};

/// With each tree under several names, so that there are ties to break.
fn with_copies(steps: impl Iterator<Item = usize>) -> TreeSet {
    let mut set = TreeSet::new(Features::Maxima, 0.02).unwrap();
    for step in steps {
        let tree = waves([step / 4 * 7]).trees()[0].clone();
        set.push(Item::new(format!("copy{step}"), "", vec![]), tree).unwrap();
    }
    set
}

#[test]
fn shards_and_any_order_give_the_answers_of_one_archive() {
    for method in [Method::Sliced, Method::Subpath, Method::Rmh] {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        let (all, mut options) = (with_copies(0..300), few_hashes());
        options.method = Some(method);
        let mut whole = archive_with(&path("whole"), &all, &options);

        let parts = [3, 1, 2].map(|index| {
            let (part, mut items, mut how) =
                (path(&index.to_string()), Items::from(&all), AddOptions::default());
            how.shard = Shard::new(index, 3).unwrap();
            let mut archive =
                Archive::open_or_create(&part, &mut items, &options, &Silent).unwrap();
            assert_eq!(archive.add(&items, &how, &Silent, |_| {}).unwrap().added, 100);
            part
        });
        let merged = Archive::merge_files(path("merged"), &parts, "", &Silent).unwrap().0;
        options.like = Some(whole.settings().clone());
        let shuffled = with_copies((0..300).map(|step| step * 77 % 300));
        let shuffled = archive_with(&path("shuffled"), &shuffled, &options);

        let answers = |archive: &mut Archive| {
            let queries = waves([3, 150, 4000]);
            [
                ask(archive, &queries, |_| {}),
                ask(archive, &queries, |options| options.candidates = Some(15)),
                ask(archive, &queries, |options| options.within = Some(20)),
            ]
        };
        for mut other in [merged, shuffled] {
            assert_eq!((other.check(&Silent).unwrap(), other.settings()), (300, whole.settings()));
            assert_eq!(other.list(&Silent).unwrap(), whole.list(&Silent).unwrap());
            assert_eq!(answers(&mut other), answers(&mut whole));
        }
    }
}

#[test]
fn merging_hashes_again_what_had_another_pivot_and_refuses_another_seed() {
    let folder = tempfile::tempdir().unwrap();
    let mut options = few_hashes();
    options.method = Some(Method::Subpath);
    let mut first = archive_with(&folder.path().join("a"), &waves(0..9), &options);
    let second = archive_with(&folder.path().join("b"), &waves(700..709), &options);
    assert_ne!(first.settings(), second.settings());
    assert_eq!(first.merge(&second, "b/", &Silent).unwrap().added, 9);
    assert_eq!(first.merge(&second, "b/", &Silent).unwrap().present, 9);
    assert_eq!(first.check(&Silent).unwrap(), 18);

    options.seed = Some(5);
    let third = archive_with(&folder.path().join("c"), &waves(9..12), &options);
    let error = first.merge(&third, "", &Silent).unwrap_err();
    assert!(error.is_usage() && error.to_string().contains("seed 0, not 5"), "{error}");
}

#[test]
fn a_taken_name_stops_an_add_or_a_merge_before_anything_is_stored() {
    let folder = tempfile::tempdir().unwrap();
    let mut archive = archive_of(&folder.path().join("a"), 0..5);
    let mut clashing = waves(5..2200);
    clashing.push(waves([2]).items()[0].clone(), waves([900]).trees()[0].clone()).unwrap();
    let other = archive_with(&folder.path().join("b"), &clashing, &few_hashes());
    for outcome in [add(&mut archive, &clashing), archive.merge(&other, "", &Silent)] {
        assert!(matches!(outcome, Err(Error::NameTaken { name, .. }) if name == "wave[time=2]"));
    }
    assert_eq!(archive.len().unwrap(), 5);

    let mut twice = waves([7]);
    twice.push(twice.items()[0].clone(), clashing.trees()[90].clone()).unwrap();
    let refusal = add(&mut archive, &twice);
    assert!(matches!(refusal, Err(Error::Usage(cause)) if cause.contains("two different trees")));
}

#[test]
fn cancelling_keeps_the_batches_that_were_reported() {
    struct Flag(AtomicBool);
    impl Progress for Flag {
        fn is_cancelled(&self) -> bool {
            self.0.load(Relaxed)
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let (mut archive, set) = (archive_of(&folder.path().join("a"), 0..1), waves(0..40));
    let (flag, mut options) = (Flag(AtomicBool::new(false)), AddOptions::default());
    options.batch = Some(10);
    let outcome = archive.add(&Items::from(&set), &options, &flag, |so_far| {
        flag.0.store(so_far.added == 20, Relaxed)
    });
    assert!(outcome.unwrap_err().is_cancelled());
    assert_eq!(archive.check(&Silent).unwrap(), 21);
    assert_eq!(add(&mut archive, &set).unwrap().added, 19);
}

#[test]
fn values_in_other_units_get_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let mut archive = archive_of(&folder.path().join("a"), 0..50);
    assert_eq!(add(&mut archive, &waves(900..950)).unwrap().notes, []);
    for (name, high, low) in [("kelvin", 275.0, 273.0), ("tiny", 1.001, 1.0)] {
        let mut set = TreeSet::new(Features::Maxima, 0.0).unwrap();
        let tree = MergeTree::from_branches(Features::Maxima, vec![Branch::new(high, low, None)]);
        set.push(Item::new(name, "", vec![]), tree.unwrap()).unwrap();
        let asked = archive.query(&set, &Default::default(), &Silent).unwrap().notes;
        assert!(asked[0].is_warning() && asked[0].to_string().starts_with(name));
        assert_eq!(add(&mut archive, &set).unwrap().notes, asked);
    }
}

#[test]
fn removing_takes_all_the_names_or_none() {
    let folder = tempfile::tempdir().unwrap();
    let mut archive = archive_of(&folder.path().join("a"), 0..30);
    let outcome = archive.remove(&["wave[time=3]", "wave[time=30]"], &Silent);
    assert!(matches!(outcome, Err(Error::NoSuchItem(name)) if name == "wave[time=30]"));
    let names = ["wave[time=3]", "wave[time=1*]", "wave[time=12]"];
    assert_eq!(archive.remove(&names, &Silent).unwrap(), 12);
    assert_eq!(archive.check(&Silent).unwrap(), 18);
    assert_eq!(archive.remove(&["*"], &Silent).unwrap(), 18);
    assert_eq!(ask(&mut archive, &waves([1]), |options| options.candidates = Some(9)), [[]]);
    assert_eq!(archive.check(&Silent).unwrap(), 0);
}
