//! Files that version 1 wrote, from [`waves`]. They are never made again: if a test here fails, the
//! code has broken someone's archive.

use std::path::{Path, PathBuf};

use mergehash_analysis::{Choice, HashOptions, Method, Silent, TreeSet};
use mergehash_archive::{Archive, open_inputs};
use serde_json::{Value, json};

use crate::support::{add, ask, waves};

const ARCHIVES: [(&str, usize); 2] = [("archive.mha", 60), ("archive-subpath.mha", 10)];

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/v1").join(name)
}

fn expected(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(fixture(name)).unwrap()).unwrap()
}

fn queries() -> TreeSet {
    let inputs = open_inputs(&[fixture("trees.json")], &Default::default()).unwrap();
    inputs.trees(&Default::default(), &Silent).unwrap()
}

/// Distances are to nine decimals, so that a later release may sum in another order.
fn answers(archive: &mut Archive) -> Value {
    let queries = queries();
    let rounded = |lists: Vec<Vec<(String, f64)>>| -> Vec<Vec<String>> {
        let line = |(name, distance): &(String, f64)| format!("{name} {distance:.9}");
        lists.iter().map(|list| list.iter().map(line).collect()).collect()
    };
    json!({
        "top": rounded(ask(archive, &queries, |options| options.top = Some(5))),
        "within": rounded(ask(archive, &queries, |options| options.within = Some(40))),
        "apart": rounded(ask(archive, &queries, |o| (o.top, o.exclude_steps) = (Some(2), Some(30)))),
    })
}

fn signatures(method: Method) -> Value {
    let mut options = HashOptions::default();
    (options.hashes, options.seed) = (64, 1);
    let signatures = options.signatures(&queries(), method, &Silent).unwrap();
    let values = Vec::from_iter(signatures.iter().map(|signature| signature.values()));
    json!({"scheme": signatures[0].scheme().to_bits(), "values": values})
}

#[test]
fn archives_open_give_the_same_answers_and_take_more_items() {
    let folder = tempfile::tempdir().unwrap();
    for (name, items) in ARCHIVES {
        let copy = folder.path().join(name);
        std::fs::write(&copy, std::fs::read(fixture(name)).unwrap()).unwrap();
        let mut archive = Archive::open(copy).unwrap();
        assert_eq!(answers(&mut archive), expected("answers.json")[name]);
        let stored = waves((0..items).map(|step| 7 * step));
        assert_eq!(archive.trees(&Silent).unwrap().trees(), stored.trees());
        add(&mut archive, &waves([1])).unwrap();
        assert_eq!(archive.check(&Silent).unwrap(), items + 1);
    }
}

#[test]
fn the_trees_file_reads_back_exactly() {
    assert_eq!(queries().trees(), waves([0, 22, 48, 200, 333, 1000]).trees());
}

#[test]
fn signatures_are_as_they_were() {
    for method in [Method::Sliced, Method::Subpath, Method::Rmh] {
        assert_eq!(signatures(method), expected("signatures.json")[method.to_name()]);
    }
}
