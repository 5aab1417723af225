use mergehash_label::LabeledTree;
use mergehash_minhash::{MinHasher, Scheme, Signature};

use crate::error::MAX_LENGTH;
use crate::{Error, InnerLabels, paths};

/// Makes subpath signatures.
#[derive(Debug, Clone)]
pub struct SubpathHasher {
    family: MinHasher,
    length: usize,
    inner_labels: InnerLabels,
}

impl SubpathHasher {
    /// Signatures of `hashes` values, over paths of four nodes with unlabelled saddles.
    pub fn new(hashes: usize, seed: u64) -> Result<Self, Error> {
        let family = MinHasher::new(hashes, seed).map_err(|_| Error::HashCount(hashes))?;
        Ok(Self { family, length: 4, inner_labels: InnerLabels::None })
    }

    /// Sets how many nodes a path has, from 1 to 64.
    pub fn with_length(self, length: usize) -> Result<Self, Error> {
        if (1..=MAX_LENGTH).contains(&length) {
            Ok(Self { length, ..self })
        } else {
            Err(Error::Length(length))
        }
    }

    /// Sets what saddles stand for.
    #[must_use]
    pub fn with_inner_labels(self, inner_labels: InnerLabels) -> Self {
        Self { inner_labels, ..self }
    }

    /// The length of a signature.
    pub fn hashes(&self) -> usize {
        self.family.hashes()
    }

    /// The scheme of this hasher's signatures. It does not cover how the trees were labelled.
    pub fn scheme(&self) -> Scheme {
        let settings =
            [self.family.scheme().to_bits(), self.length as u64, self.inner_labels as u64];
        Scheme::new("subpath/1", &settings)
    }

    /// The set that is hashed, for an exact [`jaccard`](mergehash_minhash::jaccard) index.
    pub fn tokens(&self, tree: &LabeledTree) -> Vec<u64> {
        paths::tokens(tree, self.length, self.inner_labels)
    }

    /// A tree's signature.
    pub fn sign(&self, tree: &LabeledTree) -> Signature {
        let mut values = vec![0; self.hashes()];
        self.family.sign_into(&self.tokens(tree), &mut values);
        Signature::new(self.scheme(), values)
    }
}
