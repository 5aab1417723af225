use mergehash_sequence::{ActivityHasher, Error, Point, Quadtree, Region};

use crate::{assert_rate, digest, uniform};

fn quadtree(points: &[Point], capacity: usize, depth: usize) -> Quadtree {
    Quadtree::new(Region::new([0.0, 0.0], [1.0, 1.0]).unwrap(), points, capacity, depth).unwrap()
}

#[test]
fn a_cell_is_the_largest_dyadic_square_within_capacity() {
    let point = |at| [0, 1].map(|axis| uniform(&[at, axis]).powi(3));
    let points: Vec<_> = (0..200).map(point).collect();
    let square = |point: Point, depth: u32| point.map(|x| (x * f64::from(1 << depth)) as u32);
    let cell = |&point: &Point| {
        let held =
            |depth| points.iter().filter(|&&p| square(p, depth) == square(point, depth)).count();
        let depth = (0..5).find(|&depth| held(depth) <= 6).unwrap_or(5);
        (depth, square(point, depth))
    };
    let (tree, cells) = (quadtree(&points, 6, 5), Vec::from_iter(points.iter().map(cell)));
    for (a, b) in (0..200).flat_map(|a| (0..a).map(move |b| (a, b))) {
        assert_eq!(tree.cell_of(points[a]) == tree.cell_of(points[b]), cells[a] == cells[b]);
    }
    assert_eq!(quadtree(&[[1.0, 1.0]; 9], 1, 7).cell_count(), 1 + 3 * 7);
}

#[test]
fn signatures_agree_by_the_p_stable_law() {
    const HASHES: usize = 20_000;
    let (home, next_door, town) = ([0.1, 0.1], [0.2, 0.3], [0.9, 0.9]);
    // One visit changes its activity, and one its cell: four counts differ by one.
    let a = [(home, 0), (home, 1), (town, 2), (town, 0)];
    let b = [(home, 2), (next_door, 0), (home, 1), (town, 1)];
    let digests = [(8.0, 0.8005), (4.0, 0.6095)].map(|(width, law)| {
        let hasher =
            ActivityHasher::new(quadtree(&[home, town], 1, 4), 3, width, HASHES, 1).unwrap();
        assert_eq!(hasher.distance(&a, &b), Ok(2.0));
        let (x, y) = (hasher.sign(&a).unwrap(), hasher.sign(&b).unwrap());
        assert_rate(x.similarity(&y).unwrap(), law, HASHES);
        digest(&x)
    });
    assert_eq!(digests, [0x8b63_f934_652c_1068, 0xd840_53b3_9081_b7ab]);
}

#[test]
fn bad_input_and_other_quadtrees_are_refused() {
    let [low, high] = [0.1, 0.9]
        .map(|at| ActivityHasher::new(quadtree(&[[at, at]; 2], 1, 2), 2, 4.0, 8, 1).unwrap());
    assert!(low.sign(&[]).unwrap().similarity(&high.sign(&[]).unwrap()).is_err());
    assert_eq!(low.sign(&[([2.0, 0.0], 0)]), Err(Error::Outside([2.0, 0.0])));
    let error = low.sign(&[([0.0, 0.0], 2)]).unwrap_err();
    assert_eq!(error.to_string(), "an activity must be from 0 to 1, not 2");
}
