//! What the page holds, read without a browser.

use std::io::Read;

use base64::prelude::{BASE64_STANDARD, Engine};
use mergehash_analysis::{CompareOptions, Error, Progress, Silent, TreeOptions, compare};
use mergehash_io::MemoryArray;
use mergehash_report::Report;
use serde_json::Value;

use crate::series::{SIDE, compared, hill_inputs, inputs_of, report};

fn data(report: &Report) -> Value {
    let page = report.html();
    let json = page.split_once("application/json\">").unwrap().1.split_once('<').unwrap().0;
    serde_json::from_str(json).unwrap()
}

fn unpacked(packed: &Value) -> Vec<u8> {
    let (compressed, mut bytes) = (BASE64_STANDARD.decode(packed.as_str().unwrap()), Vec::new());
    flate2::read::ZlibDecoder::new(&compressed.unwrap()[..]).read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn a_sampled_page_holds_true_distances_and_collisions() {
    let comparison = compared(&hill_inputs("h", 700));
    let data = data(&report(&comparison, None));
    let place = |item: &Value| item["place"].as_u64().unwrap() as usize;
    let items: Vec<usize> = data["items"].as_array().unwrap().iter().map(place).collect();
    assert_eq!((&data["count"], &data["axis"]["cells"]), (&700.into(), &512.into()));
    assert!(data["timeline"]["remarks"][1].as_str().unwrap().starts_with("Binned"));

    let truth = comparison.matrix(&items, &items).unwrap();
    let colliding = comparison.index().unwrap().unwrap().collision_matrix().unwrap();
    let [distances, collisions] = ["distances", "collisions"].map(|k| unpacked(&data["pairs"][k]));
    let pairs = (0..items.len()).flat_map(|a| (0..=a).map(move |b| (a, b)));
    for (pair, (a, b)) in pairs.enumerate() {
        assert_eq!(f32::from_le_bytes(distances.as_chunks().0[pair]), truth[a * items.len() + b]);
        assert_eq!(collisions[pair] == 1, colliding.collides(items[a], items[b]));
    }
    assert!(collisions.contains(&0));
}

#[test]
fn the_page_is_the_same_for_any_thread_count() {
    let inputs = hill_inputs("h", 9);
    let comparison = compared(&inputs);
    let pages = [1, 4].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| report(&comparison, Some(&inputs)).html())
    });
    assert!(pages[0] == pages[1]);
}

#[test]
fn fields_that_changed_or_went_away_leave_the_trees_and_a_warning() {
    let comparison = compared(&hill_inputs("h", 4));
    let dimensions = [("time", 4), ("y", SIDE), ("x", SIDE)];
    let changed = MemoryArray::from_values("h", &dimensions, vec![0.0; 4 * SIDE * SIDE]);
    let gone = MemoryArray::new("h", &dimensions, "float64", |_| Err("unplugged".into()));
    for (array, cause) in [(changed, "has changed"), (gone, "unplugged")] {
        let report = report(&comparison, Some(&inputs_of(array.unwrap())));
        assert!(report.notes()[0].to_string().contains(cause), "{:?}", report.notes());
        let item = &data(&report)["items"][0];
        assert!(item["picture"].is_null() && item["leaves"] == 2);
    }
}

#[test]
fn it_stops_when_cancelled() {
    struct Cancelled;
    impl Progress for Cancelled {
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    let outcome = Report::new(&compared(&hill_inputs("h", 2)), None, &Cancelled);
    assert!(matches!(outcome, Err(Error::Cancelled)));
}

#[test]
#[ignore = "slow"]
fn noise_with_thousands_of_leaves_stays_under_15_megabytes() {
    let (steps, side) = (520, 120);
    let mut state = 1_u64;
    let noise = (0..steps * side * side).map(|_| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 40) as f32
    });
    let dimensions = [("time", steps), ("y", side), ("x", side)];
    let array = MemoryArray::from_values("n", &dimensions, noise.collect::<Vec<f32>>());
    let inputs = inputs_of(array.unwrap());
    let mut options = CompareOptions::default();
    options.candidates = Some(0);
    let trees = inputs.trees(&TreeOptions::default(), &Silent).unwrap();
    assert!(trees.trees()[0].leaf_count() > 1500);
    let size = report(&compare(trees, &options, &Silent).unwrap(), Some(&inputs)).html().len();
    assert!((8_000_000..15_000_000).contains(&size), "{size}");
}
