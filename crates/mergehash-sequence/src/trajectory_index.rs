use crate::{Error, MultiResolutionHasher, Point};

/// The share of a radius by which tests are loosened, so that rounding cannot lose an answer.
const SLACK: f64 = 1e-6;

/// Binary sketches of trajectories, searched from the coarsest layer to the finest.
///
/// A trajectory within Hausdorff distance d of the query must meet each disk whose centre is within
/// radius − d of the query, and cannot meet one whose centre is beyond radius + d. Those that pass
/// both tests in every layer are the candidates, so none within d is ever missed. The same holds for
/// the Fréchet distance, which is never smaller.
#[derive(Debug, Clone)]
pub struct TrajectoryIndex {
    hasher: MultiResolutionHasher,
    /// For each layer, every item's bits end to end.
    layers: Vec<Vec<u64>>,
    len: usize,
}

impl TrajectoryIndex {
    /// An empty index of this hasher's sketches.
    pub fn new(hasher: MultiResolutionHasher) -> Self {
        Self { layers: vec![Vec::new(); hasher.layers.len()], hasher, len: 0 }
    }

    /// Stores a polyline's sketch, and returns its item's number, counting from 0.
    pub fn insert(&mut self, polyline: &[Point]) -> Result<usize, Error> {
        self.hasher.check(polyline)?;
        for (bits, disks) in self.layers.iter_mut().zip(&self.hasher.layers) {
            bits.extend(pack(&disks.within(polyline, disks.radius)));
        }
        self.len += 1;
        Ok(self.len - 1)
    }

    /// The number of stored items.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether no item is stored.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The items that may lie within `distance` of the query, ascending. The coarsest layer is
    /// scanned; each finer one sees only the survivors.
    pub fn candidates(&self, query: &[Point], distance: f64) -> Result<Vec<usize>, Error> {
        self.hasher.check(query)?;
        if distance.is_nan() || distance < 0.0 {
            let (name, range) = ("the distance", "zero or more");
            return Err(Error::Quantity { name, value: distance, range });
        }
        let mut items: Vec<_> = (0..self.len).collect();
        for (bits, disks) in self.layers.iter().zip(&self.hasher.layers) {
            let margin = distance + SLACK * disks.radius;
            let required = pack(&disks.within(query, disks.radius - margin));
            let allowed = pack(&disks.within(query, disks.radius + margin));
            items.retain(|item| {
                let mut words = bits[item * required.len()..].iter().zip(&required).zip(&allowed);
                words.all(|((met, required), allowed)| required & !met == 0 && met & !allowed == 0)
            });
        }
        Ok(items)
    }
}

fn pack(bits: &[bool]) -> Vec<u64> {
    let word = |bits: &[bool]| bits.iter().fold(0, |word, &bit| word << 1 | u64::from(bit));
    bits.chunks(64).map(word).collect()
}
