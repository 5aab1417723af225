use mergehash_analysis::LabeledHasher;
use mergehash_label::{LabeledTree, Labeler};
use mergehash_minhash::{BBitSignature, Signature};
use mergehash_sliced::{SlicedHasher, Slicer};
use mergehash_tree::{Branch, MergeTree};

use crate::{Error, Settings};

/// Makes signatures as an archive stores them: a byte per hash.
#[derive(Debug)]
pub(crate) enum Signer {
    Sliced(SlicedHasher),
    Labeled(LabeledHasher, Labeler, LabeledTree),
}

impl Signer {
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        let hashing = &settings.hashing;
        Ok(match &settings.pivot {
            None => Self::Sliced(
                hashing.sliced_hasher(Slicer::new(settings.cell_width).map_err(usage)?)?,
            ),
            Some(pivot) => Self::Labeled(
                hashing.labeled_hasher(settings.method)?,
                hashing.labeler(settings.space)?,
                LabeledTree::pivot(pivot.clone()),
            ),
        })
    }

    /// Names the hash functions with their versions, settings and seed.
    pub fn scheme(&self) -> Result<u64, Error> {
        let any = MergeTree::from_branches(Default::default(), vec![Branch::new(0.0, 0.0, None)]);
        let any = any.map_err(usage)?;
        Ok(shortened(&match self {
            Self::Sliced(hasher) => hasher.sign(&any),
            Self::Labeled(hasher, _, pivot) => hasher.sign(pivot),
        })?
        .scheme()
        .to_bits())
    }

    pub fn sign(&self, tree: &MergeTree) -> Result<Vec<u8>, Error> {
        let signature = match self {
            Self::Sliced(hasher) => hasher.sign(tree),
            Self::Labeled(hasher, labeler, pivot) => {
                hasher.sign(&labeler.label(tree, pivot).map_err(mergehash_analysis::Error::from)?)
            }
        };
        Ok(shortened(&signature)?.as_bytes().to_vec())
    }
}

fn shortened(signature: &Signature) -> Result<BBitSignature, Error> {
    BBitSignature::new(signature, 8).map_err(usage)
}

fn usage(cause: impl ToString) -> Error {
    Error::Usage(cause.to_string())
}
