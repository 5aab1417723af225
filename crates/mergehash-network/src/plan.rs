use ndarray::ArrayView2;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::buckets::hashed_edges;
use crate::clipped::Clipped;
use crate::deviations::Deviations;
use crate::error::check_range;
use crate::hasher::below;
use crate::pearson::Standardized;
use crate::tuning::tune;
use crate::watch::Watch;
use crate::{Abc, Error, Method, Network, Recall, Search, Status, WindowHasher};

/// The series that are compared with all others, to estimate first the edges and then the recall.
const SAMPLED_SERIES: usize = 1000;
const SAMPLE_TASK_ROWS: usize = 32;

/// A search that is ready to run, and knows about how many edges it will find.
#[derive(Debug)]
pub struct Plan {
    search: Search,
    engine: Engine,
    statuses: Vec<Status>,
    /// The series of each row that the engine holds.
    usable: Vec<u32>,
    steps: usize,
    sample: Vec<usize>,
    /// The sum of the sample's degrees in the exact network.
    sample_degrees: u64,
}

#[derive(Debug)]
enum Engine {
    Abc(Clipped, Option<WindowHasher>),
    Pearson(Standardized),
}

impl Plan {
    pub(crate) fn new<T: Copy + Into<f64> + Sync>(
        search: Search,
        values: ArrayView2<T>,
    ) -> Result<Self, Error> {
        check_range("the number of series", values.nrows() as f64, 2.0, u32::MAX.into())?;
        let Search { similarity, inverse, .. } = search;
        let watch = Watch::new(&search.cancel, u64::MAX);
        let deviations = Deviations::new(values, search.period.unwrap_or(1))?;
        let steps = deviations.steps();
        let (mut engine, statuses) = if search.method == Method::Pearson {
            let (rows, statuses) = Standardized::new(&deviations, similarity, inverse, &watch)?;
            (Engine::Pearson(rows), statuses)
        } else {
            let abc = Abc::new(steps, search.alpha.unwrap_or(Abc::default_alpha(steps)))?;
            let (rows, statuses) = Clipped::new(&deviations, abc, similarity, inverse, &watch)?;
            (Engine::Abc(rows, None), statuses)
        };
        let usable = usable_series(&statuses)?;
        if let Engine::Abc(clipped, hasher) = &mut engine {
            *hasher = choose_hasher(clipped, &search)?;
        }
        let sample = spread_sample(usable.len(), SAMPLED_SERIES, search.seed);
        let sample_degrees = sample
            .par_chunks(SAMPLE_TASK_ROWS)
            .map(|rows| watch.check().map(|()| engine.sum_of_exact_degrees(rows)))
            .sum::<Result<u64, Error>>()?;
        Ok(Self { search, engine, statuses, usable, steps, sample, sample_degrees })
    }

    /// The method that will run; never [`Method::Auto`].
    pub fn method(&self) -> Method {
        match self.engine {
            Engine::Abc(_, Some(_)) => Method::Lsh,
            Engine::Abc(_, None) => Method::Exact,
            Engine::Pearson(_) => Method::Pearson,
        }
    }

    /// The ABC measure, unless the method is Pearson's.
    pub fn abc(&self) -> Option<&Abc> {
        self.clipped().map(|clipped| &clipped.abc)
    }

    /// The windows and tables, if the method hashes.
    pub fn hasher(&self) -> Option<&WindowHasher> {
        if let Engine::Abc(_, hasher) = &self.engine { hasher.as_ref() } else { None }
    }

    /// The status of each series.
    pub fn statuses(&self) -> &[Status] {
        &self.statuses
    }

    /// The steps at which some series has a value.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// How many series lie on one side of their mean so nearly always, as desert rain does, that ABC
    /// links them to each other whatever the timing of their few events.
    pub fn lopsided_series(&self) -> usize {
        self.clipped().map_or(0, Clipped::lopsided)
    }

    /// The edges of the exact network, estimated from up to 1,000 series.
    pub fn expected_edges(&self) -> u64 {
        let ends = u128::from(self.sample_degrees) * self.usable.len() as u128;
        (ends / (2 * self.sample.len() as u128)) as u64
    }

    /// Finds the edges. A plan that expects more than the limit is refused at once.
    pub fn run(&self) -> Result<Network, Error> {
        let (expected, limit) = (self.expected_edges(), self.search.max_edges);
        if expected > limit {
            return Err(Error::TooManyEdges { expected, limit });
        }
        let watch = Watch::new(&self.search.cancel, limit);
        let mut edges = match &self.engine {
            Engine::Abc(clipped, Some(hasher)) => hashed_edges(clipped, hasher, &watch),
            Engine::Abc(clipped, None) => clipped.exact_edges(&watch),
            Engine::Pearson(rows) => rows.edges(&watch),
        }?;
        for edge in &mut edges {
            (edge.a, edge.b) = (self.usable[edge.a as usize], self.usable[edge.b as usize]);
        }
        let mut network = Network::new(self.statuses.clone(), edges);
        // Hashing invents no edge, so comparing degrees is comparing edges.
        let degree = |&row: &usize| u64::from(network.degrees()[self.usable[row] as usize]);
        network.recall = Recall {
            series: self.sample.len(),
            exact: self.sample_degrees,
            found: self.sample.iter().map(degree).sum(),
        };
        Ok(network)
    }

    fn clipped(&self) -> Option<&Clipped> {
        if let Engine::Abc(clipped, _) = &self.engine { Some(clipped) } else { None }
    }
}

impl Engine {
    fn sum_of_exact_degrees(&self, rows: &[usize]) -> u64 {
        match self {
            Self::Abc(clipped, _) => rows.iter().map(|&row| clipped.exact_degree(row)).sum(),
            Self::Pearson(standardized) => standardized.degrees(rows).iter().sum(),
        }
    }
}

fn usable_series(statuses: &[Status]) -> Result<Vec<u32>, Error> {
    let series = 0..statuses.len() as u32;
    let usable: Vec<u32> = series.filter(|&series| statuses[series as usize].is_usable()).collect();
    if usable.len() >= 2 {
        return Ok(usable);
    }
    let count = |wanted| statuses.iter().filter(|&&status| status == wanted).count();
    Err(Error::TooFewSeries {
        usable: usable.len(),
        constant: count(Status::Constant),
        gappy: count(Status::TooManyGaps),
        empty: count(Status::Empty),
    })
}

fn choose_hasher(clipped: &Clipped, search: &Search) -> Result<Option<WindowHasher>, Error> {
    if search.method == Method::Exact {
        return Ok(None);
    }
    let (hasher, pays) = tune(clipped, search)?;
    let set_by_hand = search.window.or(search.windows_per_table).or(search.tables).is_some();
    Ok((pays || set_by_hand || search.method == Method::Lsh).then_some(hasher))
}

/// All `rows`, or one at random from each of `most` equal stretches: neighbors on a grid are alike,
/// so this varies less than a free draw.
pub(crate) fn spread_sample(rows: usize, most: usize, seed: u64) -> Vec<usize> {
    if rows <= most {
        return (0..rows).collect();
    }
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..most).map(|stretch| (stretch * rows + below(rows, &mut random)) / most).collect()
}

#[cfg(test)]
mod tests;
