//! Joins the parts of a mesh by the shortest links that make it one piece.

use mergehash_field::Mesh;

const LEAF_POINTS: usize = 8;
const MIXED: u32 = u32::MAX;

/// A minimum spanning tree of the `parts` that the `used` points are in, by Borůvka's rounds: each
/// part finds its closest pair of points with another.
pub(super) fn bridges(points: &[[f64; 3]], used: &[u32], mut parts: Parts) -> Vec<[u32; 2]> {
    let count = used.iter().filter(|&&vertex| parts.find(vertex) == vertex).count();
    let mut bridges = Vec::new();
    if count < 2 {
        return bridges;
    }
    let mut tree = KdTree::new(points, used.to_vec());
    while bridges.len() + 1 < count {
        let labels: Vec<u32> = (0..points.len() as u32).map(|vertex| parts.find(vertex)).collect();
        tree.label(0, &labels);
        let mut shortest = vec![Link::NONE; points.len()];
        for &vertex in used {
            tree.shorten(0, vertex, &labels, &mut shortest[labels[vertex as usize] as usize]);
        }
        let links = shortest.into_iter().filter(|link| *link != Link::NONE);
        bridges.extend(links.map(|link| link.ends).filter(|&[a, b]| parts.join(a, b)));
    }
    bridges
}

pub(super) fn squared_distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    (0..3).map(|c| (a[c] - b[c]) * (a[c] - b[c])).sum()
}

#[derive(Clone, Copy, PartialEq)]
struct Link {
    squared_length: f64,
    ends: [u32; 2],
}

impl Link {
    const NONE: Self = Self { squared_length: f64::INFINITY, ends: [0; 2] };
}

/// The connected parts of a mesh, as a union-find.
pub(super) struct Parts(Vec<u32>);

impl Parts {
    pub fn of(mesh: &Mesh) -> Self {
        let count = mesh.points().len() as u32;
        let mut parts = Self((0..count).collect());
        for vertex in 0..count {
            mesh.neighbors(vertex as usize).iter().for_each(|&other| _ = parts.join(vertex, other));
        }
        parts
    }

    /// The first vertex of a vertex's part.
    pub fn find(&mut self, mut vertex: u32) -> u32 {
        while self.0[vertex as usize] != vertex {
            let above = self.0[self.0[vertex as usize] as usize];
            self.0[vertex as usize] = above;
            vertex = above;
        }
        vertex
    }

    /// Whether the two were apart.
    fn join(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
        a != b
    }
}

/// Unlike a library's, this tree skips whole subtrees that lie in the searching point's own part,
/// without which a search from inside a large part would visit most of it.
struct KdTree<'a> {
    points: &'a [[f64; 3]],
    order: Vec<u32>,
    nodes: Vec<Node>,
}

struct Node {
    low: [f64; 3],
    high: [f64; 3],
    span: std::ops::Range<usize>,
    children: Option<[usize; 2]>,
    /// The part that all its points are in, or `MIXED`.
    part: u32,
}

impl<'a> KdTree<'a> {
    fn new(points: &'a [[f64; 3]], order: Vec<u32>) -> Self {
        let mut tree = Self { points, order, nodes: Vec::new() };
        tree.split(0..tree.order.len());
        tree
    }

    fn split(&mut self, span: std::ops::Range<usize>) -> usize {
        let (points, members) = (self.points, &mut self.order[span.clone()]);
        let [low, high] = bounds(members.iter().map(|&vertex| points[vertex as usize]));
        let node = self.nodes.len();
        self.nodes.push(Node { low, high, span: span.clone(), children: None, part: MIXED });
        if span.len() > LEAF_POINTS {
            let width = |c: usize| high[c] - low[c];
            let axis = (0..3).max_by(|&a, &b| width(a).total_cmp(&width(b))).unwrap_or(0);
            let along = |vertex: u32| points[vertex as usize][axis];
            members.sort_unstable_by(|&a, &b| along(a).total_cmp(&along(b)).then(a.cmp(&b)));
            let middle = span.start + span.len() / 2;
            let children = [self.split(span.start..middle), self.split(middle..span.end)];
            self.nodes[node].children = Some(children);
        }
        node
    }

    fn label(&mut self, node: usize, labels: &[u32]) -> u32 {
        let common = |a: u32, b: u32| if a == b { a } else { MIXED };
        self.nodes[node].part = match self.nodes[node].children {
            Some([left, right]) => common(self.label(left, labels), self.label(right, labels)),
            None => {
                let members = self.order[self.nodes[node].span.clone()].iter();
                members.map(|&vertex| labels[vertex as usize]).reduce(common).unwrap_or(MIXED)
            }
        };
        self.nodes[node].part
    }

    /// Replaces `best` if `from` has a shorter link to another part.
    fn shorten(&self, node: usize, from: u32, labels: &[u32], best: &mut Link) {
        let (point, part) = (self.points[from as usize], labels[from as usize]);
        let Some(children) = self.nodes[node].children else {
            let members = self.order[self.nodes[node].span.clone()].iter();
            for &to in members.filter(|&&to| labels[to as usize] != part) {
                let squared_length = squared_distance(point, self.points[to as usize]);
                if squared_length < best.squared_length {
                    *best = Link { squared_length, ends: [from, to] };
                }
            }
            return;
        };
        let mut gaps = children.map(|child| {
            let Node { low, high, .. } = self.nodes[child];
            let closest = [0, 1, 2].map(|c| point[c].max(low[c]).min(high[c]));
            (squared_distance(point, closest), child)
        });
        if gaps[1].0 < gaps[0].0 {
            gaps.reverse();
        }
        for (gap, child) in gaps {
            if gap < best.squared_length && self.nodes[child].part != part {
                self.shorten(child, from, labels, best);
            }
        }
    }
}

/// The least and the greatest of each coordinate.
pub(super) fn bounds(points: impl Iterator<Item = [f64; 3]>) -> [[f64; 3]; 2] {
    points.fold([[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]], |[low, high], point| {
        [[0, 1, 2].map(|c| low[c].min(point[c])), [0, 1, 2].map(|c| high[c].max(point[c]))]
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Kruskal's algorithm on every pair of points.
    fn least_total(points: &[[f64; 3]], edges: &[[u32; 2]]) -> f64 {
        let mut parts = Parts((0..points.len() as u32).collect());
        edges.iter().for_each(|&[a, b]| _ = parts.join(a, b));
        let used = edges.as_flattened();
        let length = |[a, b]: [u32; 2]| squared_distance(points[a as usize], points[b as usize]);
        let mut pairs: Vec<_> =
            used.iter().flat_map(|&a| used.iter().map(move |&b| [a, b])).collect();
        pairs.sort_by(|&a, &b| length(a).total_cmp(&length(b)));
        pairs.into_iter().filter(|&[a, b]| parts.join(a, b)).map(length).sum()
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn bridges_are_a_minimum_spanning_tree(
            points in prop::collection::vec(prop::array::uniform3(0..6_u8), 60),
            edges in prop::collection::vec((0..60_u32, 1..60_u32), 1..50),
        ) {
            let points: Vec<_> = points.into_iter().map(|point| point.map(f64::from)).collect();
            let edges: Vec<_> = edges.into_iter().map(|(a, step)| [a, (a + step) % 60]).collect();
            let mesh = Mesh::new(points.clone(), Vec::new(), &edges).unwrap();
            let length = |[a, b]: [u32; 2]| squared_distance(points[a as usize], points[b as usize]);
            let used: Vec<u32> = (0..60).filter(|v| edges.as_flattened().contains(v)).collect();
            let total: f64 = bridges(&points, &used, Parts::of(&mesh)).into_iter().map(length).sum();
            prop_assert_eq!(total, least_total(&points, &edges));
        }
    }
}
