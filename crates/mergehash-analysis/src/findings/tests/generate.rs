//! Series and ensembles of small fields, with and without something planted in them.

use std::f64::consts::TAU;

use mergehash_field::{Field, Grid};
use mergehash_io::Role;
use mergehash_tree::{Features, MergeTree};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{Item, Persistence, Step, TreeOptions, TreeSet};

const SIDE: usize = 14;
/// Where hills may stand.
pub const SITES: [[f64; 2]; 5] = [[2.0, 3.0], [11.0, 2.0], [3.0, 11.0], [11.0, 10.0], [7.0, 6.0]];

pub type Values = Vec<f64>;

pub struct Lots(Xoshiro256PlusPlus);

impl Lots {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    pub fn normal(&mut self) -> f64 {
        (-2.0 * (1.0 - self.between(0.0, 1.0)).ln()).sqrt() * self.between(0.0, TAU).cos()
    }

    pub fn noise(&mut self, size: f64, values: Values) -> Values {
        values.into_iter().map(|value| value + size * self.between(-1.0, 1.0)).collect()
    }

    /// The heights of four hills.
    pub fn heights(&mut self) -> [f64; 4] {
        [(); 4].map(|()| self.between(0.6, 1.0))
    }

    /// Hills of about these heights, on rough ground.
    pub fn rough(&mut self, heights: &[f64]) -> Values {
        let heights = Vec::from_iter(heights.iter().map(|h| h * (1.0 + 0.03 * self.normal())));
        self.noise(0.02, hills(&heights))
    }
}

pub fn hills_at(hills: impl IntoIterator<Item = ([f64; 2], f64)>) -> Values {
    let mut values = vec![0.0; SIDE * SIDE];
    for (site, height) in hills {
        let bell =
            |centre: f64| (0..SIDE).map(move |at| (-(at as f64 - centre).powi(2) / 5.0).exp());
        let across = Vec::from_iter(bell(site[0]));
        for (row, y) in values.chunks_mut(SIDE).zip(bell(site[1])) {
            row.iter_mut().zip(&across).for_each(|(value, x)| *value += height * x * y);
        }
    }
    values
}

pub fn hills(heights: &[f64]) -> Values {
    hills_at(SITES.into_iter().zip(heights.iter().copied()))
}

/// Fields at these steps, simplified as by default.
pub fn set_of(fields: impl IntoIterator<Item = (Vec<Step>, Values)>) -> TreeSet {
    let mut set = TreeSet::new(Features::Maxima, 0.0).unwrap();
    for (number, (steps, values)) in fields.into_iter().enumerate() {
        let field = Field::new(Grid::new(&[SIDE, SIDE]).unwrap(), &values[..]).unwrap();
        let tree = MergeTree::new(&field, Features::Maxima, 0.0).unwrap();
        set.push(Item::new(format!("item {number}"), "", steps), tree).unwrap();
    }
    let options = TreeOptions { persistence: Some(Persistence::default()), features: None };
    TreeSet::concat(vec![set], &options).unwrap()
}

pub fn series_at(
    times: impl IntoIterator<Item = usize>,
    mut field: impl FnMut(usize) -> Values,
) -> TreeSet {
    set_of(times.into_iter().map(|time| (vec![Step::new("time", Role::Time, time)], field(time))))
}

pub fn series(steps: usize, field: impl FnMut(usize) -> Values) -> TreeSet {
    series_at(0..steps, field)
}

pub fn ensemble(
    members: usize,
    steps: usize,
    mut field: impl FnMut(usize, usize) -> Values,
) -> TreeSet {
    set_of((0..members * steps).map(|item| {
        let (member, time) = (item / steps, item % steps);
        let place =
            [Step::new("member", Role::Member, member), Step::new("time", Role::Time, time)];
        (place[..if steps == 1 { 1 } else { 2 }].to_vec(), field(member, time))
    }))
}

/// Two hills that rise and fall a quarter of a cycle apart.
pub fn cycle([a, b, c, d]: [f64; 4], time: usize, period: f64) -> [f64; 4] {
    let (sin, cos) = (TAU * time as f64 / period).sin_cos();
    [a + 0.9 + 0.3 * sin, b * (0.5 + 0.3 * cos), c, d]
}

pub type Generator = fn(&mut Lots, usize) -> TreeSet;

/// Kinds of data in which there is nothing to find.
pub const NOTHING: &[(&str, Generator)] = &[
    ("white noise", |lots, steps| series(steps, |_| lots.noise(1.0, hills(&[])))),
    ("random hills", |lots, steps| {
        let mut hill =
            || ([lots.between(0.0, 13.0), lots.between(0.0, 13.0)], lots.between(0.5, 1.0));
        series(steps, |_| hills_at([(); 8].map(|()| hill())))
    }),
    ("steady hills", |lots, steps| {
        let heights = lots.heights();
        series(steps, |_| lots.rough(&heights))
    }),
    ("one jittering hill", |lots, steps| series(steps, |_| hills(&[1.0 + 0.1 * lots.normal()]))),
    ("drift", |lots, steps| {
        let [a, b, c, d] = lots.heights();
        let share = |time| time as f64 / steps as f64;
        series(steps, |time| hills(&[a + share(time), b, c * (1.0 - share(time)), d, share(time)]))
    }),
    ("rough drift", |lots, steps| {
        let [a, b, c, d] = lots.heights();
        series(steps, |time| lots.rough(&[a + time as f64 / steps as f64, b, c, d]))
    }),
    ("warming", |lots, steps| {
        let (field, rate) = (hills(&lots.heights()), lots.between(0.01, 0.3));
        series(steps, |time| field.iter().map(|value| value + rate * time as f64).collect())
    }),
    ("decay", |lots, steps| {
        let (heights, rate) = (lots.heights(), lots.between(1.0, 6.0) / steps as f64);
        series(steps, |time| hills(&heights.map(|height| height * (-rate * time as f64).exp())))
    }),
    ("identical", |lots, steps| {
        let field = hills(&lots.heights());
        series(steps, |_| field.clone())
    }),
    ("constant", |_, steps| series(steps, |_| hills(&[]))),
    ("ensemble", |lots, steps| {
        let heights = lots.heights();
        ensemble(steps / 6 + 1, 6, |_, time| lots.rough(&heights.map(|h| h + 0.02 * time as f64)))
    }),
    ("ensemble without time", |lots, steps| {
        let heights = lots.heights();
        ensemble(steps, 1, |_, _| lots.rough(&heights))
    }),
];

/// Kinds of data that wander. They have no period or transition, but may linger in two places.
pub const WANDERING: &[(&str, Generator)] = &[
    ("a random walk", |lots, steps| wander(lots, steps, 1, 1.0)),
    ("red noise in one hill", |lots, steps| wander(lots, steps, 1, 0.8)),
    ("red noise in four hills", |lots, steps| wander(lots, steps, 4, 0.9)),
];

fn wander(lots: &mut Lots, steps: usize, moving: usize, memory: f64) -> TreeSet {
    let mut offsets = [0.0; 4];
    series(steps, |_| {
        offsets[..moving].iter_mut().for_each(|x| *x = memory * *x + 0.05 * lots.normal());
        hills(&[0, 1, 2, 3].map(|hill| 3.0 - 0.6 * hill as f64 + offsets[hill]))
    })
}
