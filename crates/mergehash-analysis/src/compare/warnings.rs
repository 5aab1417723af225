//! Signs that a comparison is not what the user meant.

use crate::{Choice, CompareOptions, Comparison, Method, Note};

/// With fewer items, one may well be the nearest of most others.
const FEWEST_FOR_A_HUB: usize = 30;

impl Comparison {
    /// Warnings about options that had no effect, and about neighbours that mean little.
    pub fn notes(&self) -> Vec<Note> {
        [unused_options(&self.options), self.hub()].into_iter().flatten().collect()
    }

    /// Where small branches are noise, each costs its length, and the tree with the fewest is near to all.
    fn hub(&self) -> Option<Note> {
        let (count, trees) = (self.set.len(), self.set.trees());
        let mut votes = vec![0; count];
        let nearest = self.neighbors().iter().filter_map(|list| list.first());
        nearest.filter(|first| first.distance > 0.0).for_each(|first| votes[first.item] += 1);
        let hub = votes.iter().position(|&votes| 3 * votes > count)?;
        let smaller =
            trees.iter().filter(|tree| tree.leaf_count() < trees[hub].leaf_count()).count();
        (count >= FEWEST_FOR_A_HUB && 10 * smaller < count).then(|| {
            Note::warning(format!(
                "{} is the nearest of {} of the {count} items, and has few leaves: small branches \
                 drown the likenesses; raise --persistence",
                self.set.items()[hub].name,
                votes[hub]
            ))
        })
    }
}

fn unused_options(options: &CompareOptions) -> Option<Note> {
    let (usual, method) = (CompareOptions::default(), options.method);
    let (hashing, hashed, labeled) = (&options.hashing, method.is_hashed(), method.is_labeled());
    // Sliced signatures stand in for an exact method under twister tries, so --hashes may count.
    let given_and_used = [
        ("--rows", options.rows.is_some(), hashed),
        ("--threshold", options.threshold.is_some(), hashed),
        ("--candidates", options.candidates.is_some(), hashed),
        (
            "--subpath-length",
            hashing.subpath_length != usual.hashing.subpath_length,
            method == Method::Subpath,
        ),
        (
            "--inner-labels",
            hashing.inner_labels != usual.hashing.inner_labels,
            method == Method::Subpath,
        ),
        ("--mapping or --lambda", hashing.mapping != usual.hashing.mapping, labeled),
        ("--scale-mapping", hashing.scale_mapping, labeled),
        ("--pivot", hashing.pivot != usual.hashing.pivot, labeled),
        ("--cost", options.cost != usual.cost, method != Method::Interleaving),
        ("--norm", options.norm != usual.norm, method == Method::Interleaving),
    ];
    let unused: Vec<&str> =
        given_and_used.iter().filter(|(_, given, used)| *given && !used).map(|o| o.0).collect();
    (!unused.is_empty()).then(|| {
        Note::warning(format!(
            "without effect under --method {}: {}",
            method.to_name(),
            unused.join(", ")
        ))
    })
}
