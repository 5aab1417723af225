use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use mergehash::analysis::{
    Choice, CompareOptions, Error, EvaluateOptions, Method, Progress, Silent, compare, evaluate,
};

use crate::support::{recall, run, set_of, tree_of, waves};

#[test]
fn a_collection_too_large_to_scan_gets_its_true_neighbors() {
    let comparison = run(&set_of(waves(4200)), Method::Sliced, |_| {});
    assert!(recall(&comparison, 40) >= 0.95);
    assert!(comparison.exact_distances() < 4200 * 60);
}

#[test]
fn checking_every_candidate_gives_the_exact_answer() {
    let set = set_of(waves(40));
    let exact = run(&set, Method::Edit, |_| {});
    assert_eq!(recall(&exact, 1), 1.0);
    for method in [Method::Sliced, Method::Subpath, Method::Rmh] {
        assert_eq!(
            run(&set, method, |options| options.candidates = Some(39)).neighbors(),
            exact.neighbors()
        );
        assert!(
            run(&set, method, |options| options.candidates = Some(12)).exact_distances() <= 40 * 12
        );
    }
}

#[test]
fn unchecked_neighbors_are_the_nearest_in_the_matrix() {
    let (set, all) = (set_of(waves(30)), Vec::from_iter(0..30));
    for &(name, method) in Method::VALUES {
        let comparison = run(&set, method, |options| options.candidates = Some(0));
        for (row, found) in
            comparison.matrix(&all, &all).unwrap().chunks_mut(30).zip(comparison.neighbors())
        {
            row.sort_by(f32::total_cmp);
            assert_eq!(
                Vec::from_iter(found.iter().map(|n| n.distance as f32)),
                row[1..11],
                "{name}"
            );
        }
    }
}

#[test]
fn identical_items_take_linear_work() {
    let comparison = run(&set_of(vec![tree_of(vec![0.0, 2.0, 1.0]); 4200]), Method::Sliced, |_| {});
    assert!(comparison.neighbors().iter().all(|list| list.len() == 10 && list[9].distance == 0.0));
    assert!(comparison.exact_distances() <= 4200 * 15);
}

#[test]
fn one_two_and_constant_items_work_under_every_method() {
    for (&(_, method), count) in Method::VALUES.iter().flat_map(|value| [(value, 1), (value, 2)]) {
        let comparison = run(&set_of(vec![tree_of(vec![5.0; 3]); count]), method, |_| {});
        assert!(comparison.neighbors().iter().all(|list| list.len() == count - 1));
    }
}

#[test]
fn any_thread_count_gives_the_same_neighbors() {
    let set = set_of(waves(2100));
    let with_threads = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| run(&set, Method::Sliced, |options| options.hashing.hashes = 64))
    };
    assert!(with_threads(1).neighbors() == with_threads(5).neighbors());
}

#[test]
fn every_method_can_be_cancelled() {
    struct Impatient(AtomicU64);
    impl Progress for Impatient {
        fn is_cancelled(&self) -> bool {
            self.0.fetch_add(1, Relaxed) > 5
        }
    }
    for &(name, method) in Method::VALUES {
        let mut options = CompareOptions::default();
        options.method = method;
        let outcome = compare(set_of(waves(30)), &options, &Impatient(AtomicU64::new(0)));
        assert!(matches!(outcome, Err(Error::Cancelled)), "{name}");
    }
}

#[test]
fn evaluate_reports_the_recall_of_a_plain_scan() {
    let (set, mut options) = (set_of(waves(80)), EvaluateOptions::default());
    options.compare.candidates = Some(10);
    let evaluation = evaluate(&set, &options, &Silent).unwrap();
    assert_eq!((evaluation.methods[0].method, evaluation.methods[0].recall), (Method::Edit, 1.0));
    for score in evaluation.methods.iter().filter(|score| score.candidates == 10) {
        assert_eq!(score.recall, recall(&run(&set, score.method, |o| o.candidates = Some(10)), 1));
    }

    // The last row is that of the search's own bands.
    let (exact, hashed) = (run(&set, Method::Edit, |_| {}), run(&set, Method::Rmh, |_| {}));
    let matrix = hashed.index().unwrap().unwrap().collision_matrix().unwrap();
    let hits = (0..80).flat_map(|a| exact.neighbors()[a].iter().map(move |b| (a, b.item)));
    let hits = hits.filter(|&(a, b)| matrix.collides(a, b)).count() as f64;
    let colliding = (0..80).map(|a| matrix.row(a).count() - 1).sum::<usize>() as f64;
    let last = evaluation.bands.last().unwrap();
    assert_eq!((last.recall, last.precision), (Some(hits / 800.0), Some(hits / colliding)));
}
