use mergehash_minhash::Scheme;

use crate::Error;
use crate::disks::Crossing;

/// The disks that a polyline enters and leaves, in order, in each layer. Unlike the signature it
/// tells directions and repeated visits apart, as the Fréchet distance does.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct OrderedSketch {
    pub(crate) scheme: Scheme,
    pub(crate) layers: Vec<Vec<Crossing>>,
}

impl OrderedSketch {
    /// For each layer, the coarsest first, the edit distance between the two lists of crossings.
    /// Each is computed when asked for, in time proportional to the product of the lengths.
    pub fn distances(&self, other: &Self) -> Result<impl Iterator<Item = usize>, Error> {
        if self.scheme != other.scheme {
            return Err(Error::Incomparable);
        }
        Ok(self.layers.iter().zip(&other.layers).map(|(a, b)| edit_distance(a, b)))
    }
}

fn edit_distance<T: Eq>(a: &[T], b: &[T]) -> usize {
    let mut row: Vec<_> = (0..=b.len()).collect();
    for x in a {
        let mut diagonal = row[0];
        row[0] += 1;
        for (j, y) in b.iter().enumerate() {
            let best = (diagonal + usize::from(x != y)).min(row[j].min(row[j + 1]) + 1);
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row[b.len()]
}

#[cfg(test)]
mod tests {
    use super::edit_distance;

    #[test]
    fn edit_distances_of_known_words() {
        for (a, b, distance) in [("kitten", "sitting", 3), ("", "abc", 3), ("flaw", "lawn", 2)] {
            assert_eq!(edit_distance(a.as_bytes(), b.as_bytes()), distance);
            assert_eq!(edit_distance(b.as_bytes(), a.as_bytes()), distance);
        }
    }
}
