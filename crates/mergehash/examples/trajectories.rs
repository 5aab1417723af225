//! Follows the peaks of a moving field through a labelled series, and sketches their paths.
//!
//! `cargo run -p mergehash --features sequence --example trajectories`

use mergehash::field::{Field, Grid};
use mergehash::label::{Labeler, Pivot};
use mergehash::sequence::{MultiResolutionHasher, Region};
use mergehash::tree::{Features, MergeTree};

const SIDE: usize = 100;

/// Two peaks travel east side by side, and a third goes north.
fn field(time: f64) -> Vec<f64> {
    let peaks = [(10.0 + time, 20.0, 3.0), (10.0 + time, 28.0, 2.0), (85.0, 45.0 + time, 1.0)];
    let height = |x: f64, y: f64| -> f64 {
        peaks.iter().map(|(px, py, top)| top / (1.0 + (x - px).powi(2) + (y - py).powi(2))).sum()
    };
    (0..SIDE * SIDE).map(|vertex| height((vertex % SIDE) as f64, (vertex / SIDE) as f64)).collect()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut trees = Vec::new();
    for time in 0..50 {
        let field = Field::new(Grid::new(&[SIDE, SIDE])?, field(f64::from(time)))?;
        trees.push(MergeTree::new(&field, Features::Maxima, 0.1)?);
    }
    let labeled = Labeler::default().label_series(&trees, Pivot::Chain)?;

    let hasher =
        MultiResolutionHasher::new(Region::new([0.0, 0.0], [100.0, 100.0])?, 20.0, 128, 2, 0)?;
    let mut signatures = Vec::new();
    for &(label, _) in labeled[0].labels() {
        let path: Vec<_> = labeled
            .iter()
            .filter_map(|tree| tree.position(label))
            .map(|[x, y, _]| [x, y])
            .collect();
        println!("peak {label} goes from {:?} to {:?}", path[0], path[path.len() - 1]);
        signatures.push(hasher.sign(&path)?);
    }
    for (a, b) in [(0, 1), (0, 2), (1, 2)] {
        println!(
            "the paths of peaks {a} and {b} agree on {:.2}",
            signatures[a].similarity(&signatures[b])?
        );
    }
    Ok(())
}
