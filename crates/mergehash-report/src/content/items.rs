//! What the page knows of each of its items.

use mergehash_analysis::Comparison;
use mergehash_tree::{Branch, MergeTree};
use serde::Serialize;

use super::names::{Names, clipped};
use super::sample::Sample;
use super::story::Story;
use crate::picture::{Picture, share_of};

/// The most branches drawn of a tree. The most persistent ones are a tree themselves.
pub(super) const BRANCHES: usize = 100;
/// The most edit distances kept for an item.
const CHECKED: usize = 32;

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ShownItem {
    name: String,
    short_name: String,
    /// Its place among all items, lane after lane.
    place: usize,
    cluster: usize,
    leaves: usize,
    range: (f64, f64),
    /// Birth and death in 65,535ths of the range; the parent; and 0, 1 or 2 as the extremum's x
    /// is below, at or above the parent's.
    branches: Vec<[u16; 4]>,
    /// Its neighbours on the page, with their edit distances, if the search computed those.
    checked: Vec<(usize, f64)>,
    picture: Option<Picture>,
}

pub(super) fn shown_items(
    comparison: &Comparison,
    story: &Story,
    names: &Names<'_>,
    sample: &Sample,
    pictures: Vec<Option<Picture>>,
) -> Vec<ShownItem> {
    let set = comparison.trees();
    let were_checked = comparison.options().method.is_hashed() && comparison.exact_distances() > 0;
    let shown = |(&item, picture): (&usize, _)| {
        let (tree, neighbors) = (&set.trees()[item], &comparison.neighbors()[item]);
        let checked = neighbors.iter().take(if were_checked { CHECKED } else { 0 });
        ShownItem {
            name: clipped(&set.items()[item].name),
            short_name: names.short(item),
            place: story.places[item],
            cluster: comparison.clusters().labels()[item],
            leaves: tree.leaf_count(),
            range: tree.range(),
            branches: branches(tree),
            checked: checked.filter_map(|n| Some((sample.find(n.item)?, n.distance))).collect(),
            picture,
        }
    };
    sample.items.iter().zip(pictures).map(shown).collect()
}

fn branches(tree: &MergeTree) -> Vec<[u16; 4]> {
    let share = share_of(tree.range());
    let level = |value: f64| (share(value) * f64::from(u16::MAX)).round() as u16;
    let packed = |branch: &Branch| {
        let parent = branch.parent.unwrap_or(0) as u16;
        let (own, parents) = (branch.position[0], tree.branches()[usize::from(parent)].position[0]);
        let side = u16::from(own >= parents) + u16::from(own > parents);
        [level(branch.birth), level(branch.death), parent, side]
    };
    tree.branches().iter().take(BRANCHES).map(packed).collect()
}
