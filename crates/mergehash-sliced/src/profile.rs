/// Cells on each line. Lines wrap round, so a profile has one length whatever the values.
pub(crate) const CELLS: usize = 64;
pub(crate) const LINES: usize = 16;

/// A tree as a fixed number of finite, non-negative weights, in units of the cell width.
#[derive(Debug, Clone, PartialEq)]
pub struct Profile(pub(crate) Box<[[f32; CELLS]; LINES]>);

impl Profile {
    /// The weights.
    pub fn weights(&self) -> &[f32] {
        self.0.as_flattened()
    }

    /// The L1 distance to a profile from the same [`Slicer`](crate::Slicer).
    pub fn distance(&self, other: &Self) -> f64 {
        let mut sums = [0.0; CELLS];
        for (ours, theirs) in self.0.iter().zip(other.0.iter()) {
            for cell in 0..CELLS {
                sums[cell] += (ours[cell] - theirs[cell]).abs();
            }
        }
        sums.into_iter().map(f64::from).sum()
    }
}
