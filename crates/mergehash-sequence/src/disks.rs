use crate::Point;

/// One layer of equal disks, and the geometry of polylines among them.
#[derive(Debug, Clone)]
pub(crate) struct Disks {
    pub(crate) radius: f64,
    pub(crate) centers: Vec<Point>,
    /// The disks' numbers by ascending x, so that a segment looks only at a strip of them.
    by_x: Vec<(Point, u32)>,
}

/// A polyline entering or leaving a disk.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Crossing {
    Enter(u32),
    Leave(u32),
}

impl Disks {
    pub(crate) fn new(radius: f64, centers: Vec<Point>) -> Self {
        let mut by_x: Vec<_> = centers.iter().copied().zip(0..).collect();
        by_x.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        Self { radius, centers, by_x }
    }

    /// For each disk, whether its centre lies within `reach` of a polyline.
    pub(crate) fn within(&self, polyline: &[Point], reach: f64) -> Vec<bool> {
        let mut reached = vec![false; self.centers.len()];
        if reach >= 0.0 {
            for (a, b) in segments(polyline) {
                for (center, disk) in self.near(a, b, reach) {
                    reached[disk as usize] |= Approach::new(a, b, center).least <= reach * reach;
                }
            }
        }
        reached
    }

    /// A polyline's crossings in order. It enters the disks around its start, and leaves those
    /// around its end, in the order of their numbers.
    pub(crate) fn crossings(&self, polyline: &[Point]) -> Vec<Crossing> {
        let limit = self.radius * self.radius;
        let around = |end: Option<&Point>| {
            let near = end.into_iter().flat_map(|&end| {
                self.near(end, end, self.radius).filter(move |disk| square(end, disk.0) <= limit)
            });
            let mut disks: Vec<_> = near.map(|(_, disk)| disk).collect();
            disks.sort_unstable();
            disks.into_iter()
        };
        let mut crossings: Vec<_> = around(polyline.first()).map(Crossing::Enter).collect();
        let mut timed = Vec::new();
        for (a, b) in segments(polyline) {
            for (center, disk) in self.near(a, b, self.radius) {
                let approach = Approach::new(a, b, center);
                if approach.least > limit {
                    continue;
                }
                // The ends decide what is crossed, so consecutive segments cannot disagree.
                let half_chord = (limit - approach.across).max(0.0).sqrt();
                if square(a, center) > limit {
                    timed.push((approach.along - half_chord, Crossing::Enter(disk)));
                }
                if square(b, center) > limit {
                    timed.push((approach.along + half_chord, Crossing::Leave(disk)));
                }
            }
            timed.sort_by(|x, y| x.0.total_cmp(&y.0).then(x.1.cmp(&y.1)));
            crossings.extend(timed.drain(..).map(|(_, crossing)| crossing));
        }
        crossings.extend(around(polyline.last()).map(Crossing::Leave));
        crossings
    }

    /// The disks whose centres lie in a segment's bounding box, widened by `reach`.
    fn near(&self, a: Point, b: Point, reach: f64) -> impl Iterator<Item = (Point, u32)> {
        let [x, y] = [0, 1].map(|axis| a[axis].min(b[axis]) - reach..=a[axis].max(b[axis]) + reach);
        let first = self.by_x.partition_point(|disk| disk.0[0] < *x.start());
        let strip = self.by_x[first..].iter().take_while(move |disk| disk.0[0] <= *x.end());
        strip.filter(move |disk| y.contains(&disk.0[1])).copied()
    }
}

/// How a segment passes a point.
struct Approach {
    /// How far from the segment's start its line comes closest.
    along: f64,
    /// The squared distance from the line.
    across: f64,
    /// The squared distance from the segment.
    least: f64,
}

impl Approach {
    fn new(a: Point, b: Point, point: Point) -> Self {
        let ends = square(a, point).min(square(b, point));
        let length = square(a, b).sqrt();
        if length == 0.0 {
            return Self { along: 0.0, across: ends, least: ends };
        }
        let [dx, dy] = [0, 1].map(|axis| (b[axis] - a[axis]) / length);
        let [px, py] = [0, 1].map(|axis| point[axis] - a[axis]);
        let (along, aside) = (px * dx + py * dy, px * dy - py * dx);
        let across = aside * aside;
        let least = if (0.0..=length).contains(&along) { across.min(ends) } else { ends };
        Self { along, across, least }
    }
}

fn square(a: Point, b: Point) -> f64 {
    let (dx, dy) = (a[0] - b[0], a[1] - b[1]);
    dx * dx + dy * dy
}

/// A single point is a segment of no length.
fn segments(polyline: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    let ends = polyline.iter().skip(usize::from(polyline.len() > 1));
    polyline.iter().copied().zip(ends.copied())
}

#[cfg(test)]
mod tests {
    use super::Crossing::{Enter, Leave};
    use super::*;

    #[test]
    fn crossings_come_in_the_order_of_travel() {
        let disks = Disks::new(1.0, vec![[4.0, 0.5], [0.0, 0.0], [3.0, 0.0], [5.5, 3.0]]);
        let out = [Enter(1), Leave(1), Enter(2), Enter(0), Leave(2), Leave(0)];
        assert_eq!(disks.crossings(&[[0.0, 0.0], [6.0, 0.0]]), out);
        let back = [Enter(0), Enter(2), Leave(0), Leave(2)];
        assert_eq!(disks.crossings(&[[6.0, 0.0], [3.5, 0.0], [3.5, 0.0], [2.5, 0.0]]), back);
        assert_eq!(disks.crossings(&[[5.0, 3.0]]), [Enter(3), Leave(3)]);
    }
}
