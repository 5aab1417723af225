use mergehash_field::Space;
use mergehash_tree::{Features, MergeTree};

use super::options::Range;
use crate::{Error, Item, Note, Persistence, Seconds, TreeOptions};

/// Items with their merge trees, all of the same features and simplified alike.
#[derive(Debug, Clone)]
pub struct TreeSet {
    pub(super) features: Features,
    pub(super) persistence: f64,
    pub(super) space: Space,
    pub(super) items: Vec<Item>,
    pub(super) trees: Vec<MergeTree>,
    pub(super) notes: Vec<Note>,
    pub(super) seconds: Seconds,
}

impl TreeSet {
    /// An empty set for trees of these features, simplified by this threshold in the field's units.
    pub fn new(features: Features, persistence: f64) -> Result<Self, Error> {
        Persistence::Absolute(persistence).checked()?;
        Ok(Self {
            features,
            persistence,
            space: Space::default(),
            items: Vec::new(),
            trees: Vec::new(),
            notes: Vec::new(),
            seconds: Seconds::default(),
        })
    }

    /// Sets how distances between extrema are measured.
    #[must_use]
    pub fn with_space(self, space: Space) -> Self {
        Self { space, ..self }
    }

    /// Adds an item, simplifying its tree by the set's threshold.
    pub fn push(&mut self, item: Item, tree: MergeTree) -> Result<(), Error> {
        if tree.features() != self.features {
            let (its, ours) = (tree.features().name(), self.features.name());
            return Err(Error::Usage(format!("{} is a tree of {its}, not of {ours}", item.name)));
        }
        self.items.push(item);
        self.trees.push(tree.simplified(self.persistence));
        Ok(())
    }

    /// Joins sets, in order, and simplifies them alike. Parts that were each built with a share of
    /// their own range give exactly the trees of one run with that share.
    ///
    /// Branches that a part has dropped cannot come back, so a lower threshold than a part's is refused.
    pub fn concat(parts: Vec<Self>, options: &TreeOptions) -> Result<Self, Error> {
        let trees = || parts.iter().flat_map(|part| &part.trees);
        let stored = parts.iter().map(|part| part.persistence).fold(0.0, f64::max);
        let range = trees().map(MergeTree::range).fold(Range::EMPTY, Range::including);
        let asked = options.persistence.map(Persistence::checked).transpose()?;
        let persistence = asked.map_or(stored, |asked| asked.resolve(range));
        if persistence < stored {
            let asked = asked.unwrap_or_default();
            return Err(Error::Usage(format!(
                "the stored trees were simplified by persistence {stored}, and {asked} is less; \
                 leave out --persistence, or build them again from the fields"
            )));
        }
        let features = options.features.or_else(|| trees().next().map(MergeTree::features));
        let space = parts.iter().find(|part| !part.is_empty()).map(|part| part.space);
        let mut joined = Self::new(features.unwrap_or_default(), persistence)?
            .with_space(space.unwrap_or_default());
        for part in parts {
            for (item, tree) in part.items.into_iter().zip(part.trees) {
                joined.push(item, tree)?;
            }
            part.notes.into_iter().for_each(|note| joined.note(note));
            joined.seconds.read += part.seconds.read;
            joined.seconds.trees += part.seconds.trees;
        }
        Ok(joined)
    }

    /// Warns that the items of these names are left out, because all their values are missing.
    pub fn note_skipped(&mut self, names: &[impl AsRef<str>]) {
        const NAMED: usize = 10;
        for name in names.iter().take(NAMED).map(AsRef::as_ref) {
            self.note(Note::warning(format!("skipped {name}: all its values are missing")));
        }
        if let Some(more @ 1..) = names.len().checked_sub(NAMED) {
            self.note(Note::warning(format!(
                "skipped {more} more items whose values are all missing"
            )));
        }
    }

    pub(super) fn note(&mut self, note: Note) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// What the leaves are.
    pub fn features(&self) -> Features {
        self.features
    }

    /// The threshold by which the trees are simplified, in the field's units.
    pub fn persistence(&self) -> f64 {
        self.persistence
    }

    /// How distances between extrema are measured: as on the first item's domain.
    pub fn space(&self) -> Space {
        self.space
    }

    /// How many items there are.
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// The items, in order.
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// Each item's tree.
    pub fn trees(&self) -> &[MergeTree] {
        &self.trees
    }

    /// The warnings raised while the trees were built.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The time spent reading fields and building their trees.
    pub fn seconds(&self) -> Seconds {
        self.seconds
    }
}
