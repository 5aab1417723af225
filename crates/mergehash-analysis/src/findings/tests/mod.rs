mod generate;
mod layouts;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use self::generate::*;
use crate::{
    Choice, CompareOptions, Comparison, Error, Linkage, Method, Progress, Silent, Stage, TreeSet,
    compare,
};

const SEEDS: u64 = 12;

/// With no check of the neighbours, which the findings do not use.
fn options() -> CompareOptions {
    let mut options = CompareOptions { candidates: Some(0), top: 1, ..Default::default() };
    options.hashing.hashes = 64;
    options
}

fn run(set: TreeSet) -> Comparison {
    compare(set, &options(), &Silent).unwrap()
}

#[derive(Debug, Default, PartialEq)]
struct Found {
    periods: Vec<usize>,
    transitions: Vec<usize>,
    outliers: Vec<usize>,
    clusters_beyond_one: usize,
}

fn found(comparison: &Comparison) -> Found {
    let findings = comparison.findings();
    Found {
        periods: findings.periods().iter().map(|period| period.lag).collect(),
        transitions: findings.transitions().iter().map(|transition| transition.item).collect(),
        outliers: findings.outliers().iter().map(|outlier| outlier.item).collect(),
        clusters_beyond_one: comparison.clusters().sizes().len() - 1,
    }
}

/// Whether what was planted in a series of this length was found, and nothing else.
type Trial = fn(&mut Lots, usize) -> Result<(), String>;

fn expect<T: PartialEq + std::fmt::Debug>(got: T, wanted: T) -> Result<(), String> {
    if got == wanted { Ok(()) } else { Err(format!("{got:?}, not {wanted:?}")) }
}

fn inside(lots: &mut Lots, steps: usize) -> usize {
    (lots.between(0.25, 0.75) * steps as f64) as usize
}

const PLANTED: &[(&str, Trial)] = &[
    ("a new hill", |lots, steps| {
        let ([a, b, c, d], at) = (lots.heights(), inside(lots, steps));
        let comparison =
            run(series(steps, |time| lots.rough(&[a, b, c, d, if time < at { 0.0 } else { 0.9 }])));
        let wanted = Found { transitions: vec![at], clusters_beyond_one: 1, ..Found::default() };
        expect(found(&comparison), wanted)?;
        let change = &comparison.findings().transitions()[0];
        let places = Vec::from_iter(change.appeared.iter().map(|branch| branch.position));
        expect((change.before, places, change.vanished.len()), (at - 1, vec![[7.0, 6.0, 0.0]], 0))
    }),
    ("a lost hill during drift", |lots, steps| {
        let ([a, b, c, d], at) = (lots.heights(), inside(lots, steps));
        let heights =
            |time| [a + time as f64 / steps as f64, b, c, if time < at { d } else { 0.0 }];
        expect(found(&run(series(steps, |time| lots.rough(&heights(time))))).transitions, vec![at])
    }),
    ("a regime that ends again", |lots, steps| {
        let ([a, b, c, d], on) = (lots.heights(), steps / 4..steps * 2 / 3);
        let got = found(&run(series(steps, |time| {
            lots.rough(&[a, b, c, if on.contains(&time) { d } else { 0.0 }])
        })));
        expect((got.transitions, got.periods), (vec![on.start, on.end], vec![]))
    }),
    ("louder noise", |lots, steps| {
        let at = inside(lots, steps);
        let got = found(&run(series(steps, |time| {
            lots.noise(if time < at { 1.0 } else { 1.5 }, hills(&[]))
        })));
        expect(got, Found { transitions: vec![at], clusters_beyond_one: 1, ..Found::default() })
    }),
    ("a change over a tenth of the series", |lots, steps| {
        let ([a, b, c, d], at) = (lots.heights(), inside(lots, steps));
        let share = |time| (0.5 + 10.0 * (time as f64 - at as f64) / steps as f64).clamp(0.0, 1.0);
        let got = found(&run(series(steps, |time| lots.rough(&[a, b, c, d * share(time)]))));
        let near =
            Vec::from_iter(got.transitions.iter().map(|item| item.abs_diff(at) <= steps / 20 + 1));
        expect((near, got.outliers), (vec![true], vec![]))
    }),
    ("one odd step", |lots, steps| {
        let ([a, b, c, d], at) = (lots.heights(), lots.between(0.0, steps as f64) as usize);
        let got = found(&run(series(steps, |time| {
            lots.rough(&[a, b, c, d, if time == at { 0.9 } else { 0.0 }])
        })));
        expect(got, Found { outliers: vec![at], ..Found::default() })
    }),
    ("one odd member", |lots, steps| {
        let ([a, b, c, d], members) = (lots.heights(), steps / 6 + 1);
        let odd = lots.between(0.0, members as f64) as usize;
        let heights =
            |member, time| [a + 0.1 * time as f64, b, c, if member == odd { d / 2.0 } else { d }];
        let comparison =
            run(ensemble(members, 6, |member, time| lots.rough(&heights(member, time))));
        let names = comparison.findings().odd_members().iter().map(|member| member.name.clone());
        expect(names.collect(), vec![format!("member={odd}")])?;
        expect(found(&comparison).outliers, (6 * odd..6 * odd + 6).collect())
    }),
    ("a cycle", |lots, steps| {
        let (heights, period) = (lots.heights(), lots.between(4.0, steps as f64 / 3.5) as usize);
        let got =
            found(&run(series(steps, |time| lots.rough(&cycle(heights, time, period as f64)))));
        let near =
            Vec::from_iter(got.periods.iter().map(|lag| lag.abs_diff(period) <= period / 25));
        expect((near, got.transitions, got.outliers), (vec![true], vec![], vec![]))
    }),
];

#[test]
fn what_is_planted_is_found() {
    let mut misses = Vec::new();
    for (kind, trial) in PLANTED {
        for seed in 0..SEEDS {
            misses.extend(
                trial(&mut Lots::new(seed), 60).err().map(|miss| format!("{kind}, {seed}: {miss}")),
            );
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn where_there_is_nothing_nothing_is_found_under_any_method() {
    for (kind, generate) in NOTHING {
        for seed in 0..SEEDS {
            let got = found(&run(generate(&mut Lots::new(seed), 60)));
            assert_eq!(got, Found::default(), "{kind}, {seed}");
        }
        for &(name, method) in Method::VALUES {
            for (steps, linkage) in [
                (1, Linkage::Twister),
                (2, Linkage::Exact),
                (3, Linkage::Auto),
                (20, Linkage::Auto),
            ] {
                let options = CompareOptions { method, linkage, ..options() };
                let comparison =
                    compare(generate(&mut Lots::new(0), steps), &options, &Silent).unwrap();
                assert_eq!(found(&comparison), Found::default(), "{kind}, {name}, {steps}");
            }
        }
    }
}

#[test]
fn wandering_is_neither_a_period_nor_a_transition() {
    for (kind, generate) in WANDERING {
        for seed in 0..SEEDS {
            let got = found(&run(generate(&mut Lots::new(seed), 60)));
            assert_eq!((got.periods, got.transitions), (vec![], vec![]), "{kind}, {seed}");
        }
    }
}

/// Prints the rates in docs/findings.md, which take `FINDINGS_SEEDS=40`.
#[test]
#[ignore = "slow"]
fn errors_are_rare_at_any_length() {
    use rayon::prelude::*;
    let seeds = std::env::var("FINDINGS_SEEDS").map_or(2, |seeds| seeds.parse().unwrap());
    let lots = || (0..seeds).into_par_iter().map(|seed: u64| Lots::new(1000 + seed));
    let (mut runs, mut alarms, mut trials, mut misses) = (0, 0, 0, 0);
    for steps in [12, 40, 150] {
        for (kind, generate) in NOTHING.iter().chain(WANDERING) {
            let all: Vec<Found> =
                lots().map(|mut lots| found(&run(generate(&mut lots, steps)))).collect();
            let count =
                |has: fn(&Found) -> usize| all.iter().filter(|found| has(found) > 0).count();
            let counts = [
                count(|f| f.periods.len()),
                count(|f| f.transitions.len()),
                count(|f| f.outliers.len()),
                count(|f| f.clusters_beyond_one),
            ];
            println!(
                "{steps} steps, {kind}: periods, transitions, outliers, clusters in {counts:?}"
            );
            runs += all.len();
            alarms += counts.iter().sum::<usize>();
        }
        for (kind, trial) in PLANTED.iter().filter(|_| steps > 12) {
            let missed: Vec<String> =
                lots().filter_map(|mut lots| trial(&mut lots, steps).err()).collect();
            println!("{steps} steps, {kind}: {} missed {:?}", missed.len(), missed.first());
            trials += seeds as usize;
            misses += missed.len();
        }
    }
    println!("{alarms} false alarms in {runs} runs; {misses} misses in {trials} trials");
    assert!(alarms * 50 <= runs && misses * 20 <= trials);
}

#[test]
fn lags_survive_missing_steps_and_strides() {
    let lags = |times: Vec<usize>| {
        let mut lots = Lots::new(1);
        let heights = lots.heights();
        let comparison = run(series_at(times, |time| lots.rough(&cycle(heights, time, 12.0))));
        Vec::from_iter(
            comparison.findings().periods().iter().map(|period| (period.lag, period.source_lag)),
        )
    };
    assert_eq!(
        lags((0..90).filter(|time| time % 7 != 3 && !(40..45).contains(time)).collect()),
        [(12, 12)]
    );
    assert_eq!(lags((0..120).step_by(3).collect()), [(4, 12)]);
}

#[test]
fn a_cycle_is_found_after_a_start_up_and_its_own_jumps_are_no_transitions() {
    let mut lots = Lots::new(2);
    let heights = lots.heights();
    let late = series(120, |time| {
        lots.rough(&if time < 70 { [0.5, 0.0, 0.0, 0.0] } else { cycle(heights, time, 10.0) })
    });
    let got = found(&run(late));
    assert_eq!((got.periods, got.transitions), (vec![10], vec![70]));

    let blinking = series(200, |time| lots.rough(&[1.0, if time % 50 < 25 { 0.8 } else { 0.0 }]));
    let got = found(&run(blinking));
    assert_eq!((got.periods, got.transitions), (vec![50], vec![]));
}

#[test]
fn time_does_not_run_from_one_member_into_the_next() {
    // End to end, these members would have a period of 12 and a jump at each joint.
    let mut lots = Lots::new(3);
    let got = found(&run(ensemble(8, 12, |_, time| lots.rough(&[1.0 + 0.1 * time as f64, 0.5]))));
    assert_eq!(got, Found::default());
}

#[test]
fn both_linkages_find_planted_groups_on_any_number_of_threads() {
    let mut lots = Lots::new(4);
    let set =
        ensemble(45, 1, |member, _| lots.rough(&[1.0, 0.9, 0.8, 0.9, 0.9][..1 + 2 * (member % 3)]));
    for (method, linkage) in [
        (Method::Sliced, Linkage::Exact),
        (Method::Sliced, Linkage::Twister),
        (Method::Edit, Linkage::Exact),
        (Method::Edit, Linkage::Twister),
    ] {
        let options = CompareOptions { method, linkage, ..options() };
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| compare(set.clone(), &options, &Silent).unwrap())
        });
        assert_eq!((one.clusters(), one.findings()), (three.clusters(), three.findings()));
        assert_eq!(one.clusters().labels(), Vec::from_iter((0..45).map(|member| member % 3)));
        assert_eq!(
            Vec::from_iter(one.clusters().representatives().iter().map(|item| item % 3)),
            [0, 1, 2]
        );
        let says_so = one.sentences().concat().contains("sliced signatures");
        assert_eq!(says_so, (method, linkage) == (Method::Edit, Linkage::Twister));
    }
}

#[test]
fn both_stages_can_be_cancelled() {
    struct StopAt(Stage, AtomicUsize);
    impl Progress for StopAt {
        fn begin(&self, stage: Stage, _: Option<u64>) {
            self.1.store(usize::from(stage == self.0), Relaxed);
        }
        fn is_cancelled(&self) -> bool {
            self.1.load(Relaxed) == 1
        }
    }
    for stage in [Stage::Findings, Stage::Cluster] {
        let outcome = compare(series(20, |_| hills(&[1.0])), &options(), &StopAt(stage, 0.into()));
        assert!(matches!(outcome, Err(Error::Cancelled)));
    }
}

#[test]
fn a_member_on_other_dates_hides_no_odd_one() {
    use mergehash_io::Role;

    let mut lots = Lots::new(1);
    let item = |item: usize| {
        let (member, time) = (item / 4, item % 4);
        let time =
            crate::Step::new("time", Role::Time, if member == 8 { time + 100 } else { time });
        let heights = [if member == 3 { 3.0 } else { 1.0 }, 0.8, 0.7];
        (vec![crate::Step::new("member", Role::Member, member), time], lots.rough(&heights))
    };
    let comparison = run(set_of((0..36).map(item)));
    let odd: Vec<_> = comparison.findings().odd_members().iter().map(|odd| &odd.name).collect();
    assert_eq!(odd, ["member=3"]);
}
