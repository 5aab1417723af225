use mergehash_minhash::hash_words;

use crate::error::check_setting;
use crate::{Error, Point, Region};

const MAX_DEPTH: usize = 48;

/// A division of a region into cells that are small where points are dense.
#[derive(Debug, Clone)]
pub struct Quadtree {
    region: Region,
    nodes: Vec<Node>,
    cells: usize,
}

#[derive(Debug, Clone, Copy)]
enum Node {
    Cell(usize),
    /// The four children are consecutive nodes.
    Split {
        middle: Point,
        first_child: usize,
    },
}

impl Quadtree {
    /// Quarters every cell that holds more than `capacity` of the `points`, at most `depth` times.
    /// The points can be a sample of the data; their order does not matter.
    pub fn new(
        region: Region,
        points: &[Point],
        capacity: usize,
        depth: usize,
    ) -> Result<Self, Error> {
        check_setting("the depth", depth, 0..=MAX_DEPTH)?;
        points.iter().try_for_each(|&point| region.check(point))?;
        let mut tree = Self { region, nodes: vec![Node::Cell(0)], cells: 0 };
        let mut pending = vec![(0, region, points.to_vec(), depth)];
        while let Some((node, area, points, depth_left)) = pending.pop() {
            if points.len() <= capacity || depth_left == 0 {
                tree.nodes[node] = Node::Cell(tree.cells);
                tree.cells += 1;
                continue;
            }
            let (middle, first_child) = (area.at([0.5, 0.5]), tree.nodes.len());
            tree.nodes[node] = Node::Split { middle, first_child };
            tree.nodes.extend([Node::Cell(0); 4]);
            for child in 0..4 {
                let mut part = area;
                for (axis, &cut) in middle.iter().enumerate() {
                    let side = if child >> axis & 1 == 1 { &mut part.low } else { &mut part.high };
                    side[axis] = cut;
                }
                let inside = points.iter().filter(|&&point| quadrant(middle, point) == child);
                pending.push((
                    first_child + child,
                    part,
                    inside.copied().collect(),
                    depth_left - 1,
                ));
            }
        }
        Ok(tree)
    }

    /// The number of cells.
    pub fn cell_count(&self) -> usize {
        self.cells
    }

    /// The number of the cell that holds a point. A border belongs to the cell on its high side.
    pub fn cell_of(&self, point: Point) -> Result<usize, Error> {
        self.region.check(point)?;
        let mut node = 0;
        loop {
            match self.nodes[node] {
                Node::Cell(cell) => return Ok(cell),
                Node::Split { middle, first_child } => node = first_child + quadrant(middle, point),
            }
        }
    }

    /// Equal for trees that divide the same region in the same way.
    pub(crate) fn fingerprint(&self) -> u64 {
        let shape = self.nodes.iter().map(|node| u64::from(matches!(node, Node::Cell(_))));
        hash_words(&Vec::from_iter(shape.chain(self.region.to_bits())))
    }
}

fn quadrant(middle: Point, point: Point) -> usize {
    usize::from(point[0] >= middle[0]) + 2 * usize::from(point[1] >= middle[1])
}
