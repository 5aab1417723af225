use mergehash_minhash::{MAX_HASHES, Scheme, Signature, hash_words};

use crate::disks::Disks;
use crate::error::{check_positive, check_setting};
use crate::{Error, OrderedSketch, Point, Region};

const MAX_LAYERS: usize = 10;

/// Multi-resolution trajectory sketches (MRTS; Astefanoaei and others 2018): which of some random
/// disks a polyline meets, and in what order.
///
/// Each layer has four times the disks of the one before, at half the radius. A position differs
/// between two polylines with probability area(T Δ U) / area(region), where T and U are the parts of
/// the region within that layer's radius of each.
#[derive(Debug, Clone)]
pub struct MultiResolutionHasher {
    scheme: Scheme,
    region: Region,
    pub(crate) layers: Vec<Disks>,
}

impl MultiResolutionHasher {
    /// The coarsest of the `layers` scatters `disks` disks of this `radius` over the region.
    pub fn new(
        region: Region,
        radius: f64,
        disks: usize,
        layers: usize,
        seed: u64,
    ) -> Result<Self, Error> {
        check_positive("the radius", radius)?;
        check_setting("the number of layers", layers, 1..=MAX_LAYERS)?;
        let growth: usize = (0..layers).map(|layer| 1 << (2 * layer)).sum();
        check_setting("the number of disks, with these layers,", disks, 1..=MAX_HASHES / growth)?;
        let layer = |layer: u64| {
            let share = |disk, axis| {
                (hash_words(&[seed, layer, disk, axis]) >> 11) as f64 / (1_u64 << 53) as f64
            };
            let center = |disk| region.at([share(disk, 0), share(disk, 1)]);
            let centers = (0..(disks as u64) << (2 * layer)).map(center).collect();
            Disks::new(radius / f64::from(1 << layer), centers)
        };
        let settings = [region.to_bits(), [radius.to_bits(), disks as u64, layers as u64, seed]];
        let scheme = Scheme::new("multi-resolution/1", settings.as_flattened());
        Ok(Self { scheme, region, layers: (0..layers as u64).map(layer).collect() })
    }

    /// The length of a signature.
    pub fn hashes(&self) -> usize {
        self.layers.iter().map(|layer| layer.centers.len()).sum()
    }

    /// The scheme of this hasher's signatures.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The centre and the radius of the disk behind each position of a signature.
    pub fn disks(&self) -> impl Iterator<Item = (Point, f64)> {
        self.layers.iter().flat_map(|layer| layer.centers.iter().map(|&at| (at, layer.radius)))
    }

    /// The binary sketch: 1 for each disk that the polyline meets, the coarsest layer first.
    ///
    /// Disks that neither of two polylines meets agree too, so similarities lie near 1 if polylines
    /// cover little of the region. [`TrajectoryIndex`](crate::TrajectoryIndex) does not mind that.
    pub fn sign(&self, polyline: &[Point]) -> Result<Signature, Error> {
        self.check(polyline)?;
        let met = self.layers.iter().flat_map(|layer| layer.within(polyline, layer.radius));
        Ok(Signature::new(self.scheme, met.map(u32::from).collect()))
    }

    /// The ordered sketch.
    pub fn sign_ordered(&self, polyline: &[Point]) -> Result<OrderedSketch, Error> {
        self.check(polyline)?;
        let layers = self.layers.iter().map(|layer| layer.crossings(polyline)).collect();
        Ok(OrderedSketch { scheme: self.scheme, layers })
    }

    pub(crate) fn check(&self, polyline: &[Point]) -> Result<(), Error> {
        if polyline.is_empty() {
            return Err(Error::Empty("the trajectory"));
        }
        polyline.iter().try_for_each(|&point| self.region.check(point))
    }
}
