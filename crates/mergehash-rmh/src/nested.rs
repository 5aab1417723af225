use mergehash_label::LabeledTree;

/// A set of elements, or a group of such nestings, to any depth. No order matters.
#[derive(Debug, Clone)]
pub struct Nested {
    /// In postfix order.
    parts: Vec<Part>,
}

#[derive(Debug, Clone)]
enum Part {
    Set(Vec<u64>),
    /// Of this many of the preceding nestings.
    Group(usize),
}

impl Nested {
    /// A set of elements.
    pub fn set(elements: &[u64]) -> Self {
        Self { parts: vec![Part::Set(elements.to_vec())] }
    }

    /// A group of nestings.
    pub fn group(members: impl IntoIterator<Item = Self>) -> Self {
        let mut members: Vec<Self> = members.into_iter().collect();
        let count = members.len();
        // Appending to the largest keeps a deep nesting from being copied at every level, and
        // evaluating it first keeps few results waiting.
        members.sort_by_key(|member| member.parts.len());
        let mut parts = members.pop().map_or_else(Vec::new, |largest| largest.parts);
        parts.extend(members.into_iter().flat_map(|member| member.parts));
        parts.push(Part::Group(count));
        Self { parts }
    }

    pub(crate) fn is_bare_set(&self) -> bool {
        matches!(self.parts[..], [Part::Set(_)])
    }

    /// Evaluates from the sets upward.
    pub(crate) fn fold<T>(
        &self,
        mut set: impl FnMut(&[u64]) -> T,
        mut group: impl FnMut(&[T]) -> T,
    ) -> T {
        let mut waiting = Vec::new();
        for part in &self.parts {
            let (result, used) = match part {
                Part::Set(elements) => (set(elements), 0),
                Part::Group(count) => (group(&waiting[waiting.len() - count..]), *count),
            };
            waiting.truncate(waiting.len() - used);
            waiting.push(result);
        }
        waiting.pop().expect("a nesting ends with its outermost part")
    }
}

impl From<&LabeledTree> for Nested {
    fn from(labeled: &LabeledTree) -> Self {
        let leaf = |labels: Vec<u32>| Self {
            parts: vec![Part::Set(labels.into_iter().map(u64::from).collect())],
        };
        let mut subtrees: Vec<_> =
            labeled.labels_by_leaf().into_iter().map(leaf).map(Some).collect();
        for node in &labeled.tree().nodes()[subtrees.len()..] {
            let children =
                node.children().iter().filter_map(|&child| subtrees[child as usize].take());
            let subtree = Self::group(children);
            subtrees.push(Some(subtree));
        }
        subtrees.pop().flatten().expect("the last node is the root")
    }
}
