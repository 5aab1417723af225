use mergehash_label::LabeledTree;
use mergehash_minhash::hash_words;

const LEAF: u64 = 0;
const INNER: u64 = 1;
const ABOVE_ROOT: u64 = 2;

/// What saddles and the root stand for in a path.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InnerLabels {
    /// All for one symbol, as in the paper.
    #[default]
    None = 0,
    /// Each for the larger of its children's least labels, so paths tell which features meet.
    Paired = 1,
}

/// One token per node, for its path of `length` nodes. Repeats are numbered, which makes a set of
/// the multiset.
pub(crate) fn tokens(labeled: &LabeledTree, length: usize, inner: InnerLabels) -> Vec<u64> {
    let nodes = labeled.tree().nodes();
    let (mut symbols, mut least_labels) = (Vec::new(), Vec::new());
    for labels in labeled.labels_by_leaf() {
        let words: Vec<u64> = [LEAF].into_iter().chain(labels.into_iter().map(u64::from)).collect();
        symbols.push(hash_words(&words));
        least_labels.push(words.get(1).copied().unwrap_or(u64::MAX));
    }
    for node in &nodes[symbols.len()..] {
        let children = node.children().iter().map(|&child| least_labels[child as usize]);
        let (least, larger) =
            children.fold((u64::MAX, 0), |(a, b), label| (a.min(label), b.max(label)));
        least_labels.push(least);
        symbols.push(match inner {
            InnerLabels::None => INNER,
            InnerLabels::Paired => hash_words(&[INNER, larger]),
        });
    }

    let mut path = Vec::with_capacity(length);
    let path_from = |start: usize| {
        let upward = std::iter::successors(Some(start), |&node| Some(nodes[node].parent? as usize));
        path.clear();
        path.extend(upward.take(length).map(|node| symbols[node]));
        path.resize(length, ABOVE_ROOT);
        hash_words(&path)
    };
    let mut paths: Vec<u64> = (0..nodes.len()).map(path_from).collect();
    paths.sort_unstable();
    let repeats = paths.chunk_by(|a, b| a == b).flat_map(|equals| equals.iter().zip(0..));
    repeats.map(|(&path, repeat)| hash_words(&[path, repeat])).collect()
}

#[cfg(test)]
mod tests {
    use mergehash_minhash::jaccard;
    use mergehash_tree::{Branch, Features, MergeTree};

    use super::*;

    /// Every other branch joins the main one, the last first.
    fn comb(labels: &[u32]) -> LabeledTree {
        let branch = |index: u32| {
            Branch::new(index.into(), 99.0 - f64::from(index), (index > 0).then_some(0))
        };
        let branches = (0..labels.len() as u32).map(branch).collect();
        let tree = MergeTree::from_branches(Features::Minima, branches).unwrap();
        LabeledTree::new(tree, labels.iter().copied().zip(0..)).unwrap()
    }

    #[test]
    fn repeated_paths_count_as_often_as_they_occur() {
        let [short, long] =
            [&[0, 1, 2][..], &[0, 1, 2, 3, 4]].map(|l| tokens(&comb(l), 2, InnerLabels::None));
        assert_eq!(jaccard(&short, &long), 6.0 / 10.0);
    }

    #[test]
    fn paired_labels_see_the_order_of_distant_saddles() {
        let similarity = |inner| {
            let [a, b] =
                [[0, 1, 2, 3, 4], [0, 1, 3, 2, 4]].map(|labels| tokens(&comb(&labels), 2, inner));
            jaccard(&a, &b)
        };
        assert_eq!(similarity(InnerLabels::None), 1.0);
        assert_eq!(similarity(InnerLabels::Paired), 7.0 / 13.0);
    }
}
