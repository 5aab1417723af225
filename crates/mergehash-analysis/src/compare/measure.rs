//! What a method makes of the trees, and the distance between any two items that follows.

use mergehash_distance::{AncestorMatrix, Cost, EditDistance, EditTree, Norm};
use mergehash_minhash::{Signature, count_matches_u32};
use mergehash_sliced::Slicer;
use rayon::prelude::*;

use crate::hashing::sign_all;
use crate::search::Profiles;
use crate::seconds::timed;
use crate::{CompareOptions, Error, Method, Progress, Seconds, TreeSet};

/// The most memory that all items' ancestor matrices may take.
const ANCESTOR_BYTES: usize = 8 << 30;
/// How many profiles set the scale of all.
const SCALE_SAMPLE: usize = 64;

#[derive(Debug)]
pub(crate) enum Measure {
    /// Sliced signatures come with their profiles.
    Hashed(Vec<Signature>, Option<Profiles>),
    Edit(Vec<EditTree>, Cost),
    Interleaving(Vec<AncestorMatrix>, Norm),
}

impl Measure {
    pub fn new(
        set: &TreeSet,
        options: &CompareOptions,
        seconds: &mut Seconds,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let (trees, hashing) = (set.trees(), &options.hashing);
        let mut label = || timed(&mut seconds.label, || hashing.label(set, progress));
        match options.method {
            Method::Sliced => timed(&mut seconds.sign, || {
                let slicer = Slicer::fit(trees);
                let hasher = hashing.sliced_hasher(slicer)?;
                let sample = trees.iter().step_by(trees.len() / SCALE_SAMPLE + 1);
                let scale = Profiles::scale(sample.map(|tree| slicer.profile(tree)));
                let sign = |tree: &_| {
                    let profile = slicer.profile(tree);
                    let signature = hasher.sign_profile(&profile).map_err(Error::data)?;
                    Ok((signature, Profiles::pack(&profile, scale)))
                };
                let (signatures, packed) =
                    sign_all(trees, sign, progress)?.into_iter().collect::<Result<_, Error>>()?;
                Ok(Self::Hashed(signatures, Some(Profiles { packed })))
            }),
            Method::Subpath | Method::Rmh => {
                let (hasher, labeled) = (hashing.labeled_hasher(options.method)?, label()?);
                let signatures = timed(&mut seconds.sign, || {
                    sign_all(&labeled, |tree| hasher.sign(tree), progress)
                });
                Ok(Self::Hashed(signatures?, None))
            }
            Method::Edit => Ok(Self::Edit(edit_trees(set, options.cost)?, options.cost)),
            Method::Interleaving => {
                let labels = trees.iter().map(|tree| tree.leaf_count()).max().unwrap_or(0);
                if labels.saturating_pow(2).saturating_mul(4 * trees.len()) > ANCESTOR_BYTES {
                    return Err(mergehash_distance::Error::TooLarge(labels, labels).into());
                }
                let matrices =
                    label()?.par_iter().map(AncestorMatrix::new).collect::<Result<_, _>>()?;
                Ok(Self::Interleaving(matrices, options.norm))
            }
        }
    }

    /// One minus the match rate, or the exact distance. `edit` is scratch space from [`Self::scratch`].
    #[inline]
    pub fn distance(&self, a: usize, b: usize, edit: &mut EditDistance) -> Result<f64, Error> {
        Ok(match self {
            Self::Hashed(signatures, _) => mismatch_rate(&signatures[a], &signatures[b]),
            Self::Edit(trees, _) => edit.between(&trees[a], &trees[b])?,
            Self::Interleaving(matrices, norm) => matrices[a].distance(&matrices[b], *norm)?,
        })
    }

    pub fn signatures(&self) -> Option<&[Signature]> {
        if let Self::Hashed(signatures, _) = self { Some(signatures) } else { None }
    }

    pub fn scratch(&self) -> EditDistance {
        EditDistance::new(if let Self::Edit(_, cost) = self { *cost } else { Cost::default() })
    }
}

#[inline]
pub(crate) fn mismatch_rate(a: &Signature, b: &Signature) -> f64 {
    1.0 - count_matches_u32(a.values(), b.values()) as f64 / a.values().len() as f64
}

/// The trees laid out for the edit distance, refused at once if the two largest are too much for it.
pub(crate) fn edit_trees(set: &TreeSet, cost: Cost) -> Result<Vec<EditTree>, Error> {
    let trees: Vec<EditTree> = set.trees().par_iter().map(EditTree::new).collect();
    let mut by_size: Vec<&EditTree> = trees.iter().collect();
    by_size.sort_by_key(|tree| tree.leaf_count());
    if let [.., second, largest] = by_size[..] {
        EditDistance::new(cost).check(largest, second)?;
    }
    Ok(trees)
}
