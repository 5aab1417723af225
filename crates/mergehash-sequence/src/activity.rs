use mergehash_minhash::{Norm, PStableHasher, Scheme, Signature};

use crate::error::check_setting;
use crate::{Error, Point, Quadtree};

const MAX_ACTIVITIES: usize = 1 << 20;

/// Sketches of trajectories whose points carry activities, after Liu and others (2017).
///
/// A trajectory is a list of `(point, activity)` visits. It becomes a count for each cell of a
/// [`Quadtree`] and each activity, and [`PStableHasher`] signs the counts under the Euclidean
/// distance. The order of the visits is not seen.
#[derive(Debug, Clone)]
pub struct ActivityHasher {
    scheme: Scheme,
    quadtree: Quadtree,
    activities: usize,
    family: PStableHasher,
}

impl ActivityHasher {
    /// For activities numbered from 0 to below `activities`. Trajectories whose
    /// [`distance`](Self::distance) is a quarter of `width` agree at 80% of the positions.
    pub fn new(
        quadtree: Quadtree,
        activities: usize,
        width: f64,
        hashes: usize,
        seed: u64,
    ) -> Result<Self, Error> {
        check_setting("the number of activities", activities, 1..=MAX_ACTIVITIES)?;
        let dimension = quadtree.cell_count().saturating_mul(activities);
        let family = PStableHasher::new(dimension, Norm::L2, width, hashes, seed)?;
        let scheme =
            Scheme::new("activity/1", &[quadtree.fingerprint(), family.scheme().to_bits()]);
        Ok(Self { scheme, quadtree, activities, family })
    }

    /// The length of a signature.
    pub fn hashes(&self) -> usize {
        self.family.hashes()
    }

    /// The scheme of this hasher's signatures.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The signature of a trajectory.
    pub fn sign(&self, visits: &[(Point, usize)]) -> Result<Signature, Error> {
        Ok(Signature::new(self.scheme, self.family.sign(&self.counts(visits)?)?.into_values()))
    }

    /// The exact Euclidean distance between two trajectories' counts, to rank candidates by.
    pub fn distance(&self, a: &[(Point, usize)], b: &[(Point, usize)]) -> Result<f64, Error> {
        let gaps = self.counts(a)?.into_iter().zip(self.counts(b)?).map(|(a, b)| a - b);
        Ok(gaps.map(|gap| gap * gap).sum::<f64>().sqrt())
    }

    fn counts(&self, visits: &[(Point, usize)]) -> Result<Vec<f64>, Error> {
        let mut counts = vec![0.0; self.quadtree.cell_count() * self.activities];
        for &(point, activity) in visits {
            check_setting("an activity", activity, 0..=self.activities - 1)?;
            counts[self.quadtree.cell_of(point)? * self.activities + activity] += 1.0;
        }
        Ok(counts)
    }
}
