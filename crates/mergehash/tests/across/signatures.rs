use mergehash::analysis::TreeSet;
use mergehash::distance::{Cost, edit_distance};
use mergehash::index::{BandedIndex, Banding};
use mergehash::label::LabeledTree;
use mergehash::minhash::{hash_words, jaccard, weighted_jaccard};
use mergehash::rmh::{FlatHasher, Nested, RecursiveHasher, TwoMinHasher};
use mergehash::sliced::{SlicedHasher, Slicer};
use mergehash::subpath::{InnerLabels, SubpathHasher};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::{set_of, tree_of};

const LEAVES: u32 = 12;

fn shuffled(count: u32) -> impl Strategy<Value = Vec<u32>> {
    Just(Vec::from_iter(0..count)).prop_shuffle()
}

/// Valleys between ridges, each valley labelled with its place. The ridges alone decide how the
/// valleys nest; the depths decide which child of each saddle comes first.
fn landscape(depths: &[u32], ridges: &[u32]) -> LabeledTree {
    let height = |x: usize| {
        if x.is_multiple_of(2) { -f64::from(depths[x / 2]) } else { 1.0 + f64::from(ridges[x / 2]) }
    };
    let tree = tree_of((0..2 * depths.len() - 1).map(height).collect());
    let labels: Vec<_> =
        tree.branches().iter().map(|branch| branch.birth_vertex / 2).zip(0..).collect();
    LabeledTree::new(tree, labels).unwrap()
}

fn assert_binomial(rate: f64, chance: f64, trials: usize) {
    let deviation = (chance * (1.0 - chance) / trials as f64).sqrt();
    assert!((rate - chance).abs() <= 4.0 * deviation + 1e-9, "{rate} against {chance}");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn the_order_of_children_is_ignored(
        depths in [shuffled(LEAVES), shuffled(LEAVES)], ridges in shuffled(LEAVES - 1), seed: u64,
    ) {
        let [a, b] = depths.map(|depths| landscape(&depths, &ridges));
        for inner in [InnerLabels::None, InnerLabels::Paired] {
            let hasher = SubpathHasher::new(64, seed).unwrap().with_inner_labels(inner);
            prop_assert_eq!(hasher.sign(&a), hasher.sign(&b));
        }
        let (a, b) = (Nested::from(&a), Nested::from(&b));
        let (recursive, flat) = (RecursiveHasher::new(64, seed).unwrap(), FlatHasher::new(16, seed).unwrap());
        prop_assert_eq!((recursive.sign(&a), flat.sign(&a)), (recursive.sign(&b), flat.sign(&b)));
    }

    #[test]
    fn match_rates_estimate_the_exact_indices(
        depths in shuffled(LEAVES), ridges in [shuffled(LEAVES - 1), shuffled(LEAVES - 1)], seed: u64,
    ) {
        let [a, b] = ridges.map(|ridges| landscape(&depths, &ridges));
        let subpath = SubpathHasher::new(256, seed).unwrap();
        let rate = subpath.sign(&a).similarity(&subpath.sign(&b)).unwrap();
        assert_binomial(rate, jaccard(&subpath.tokens(&a), &subpath.tokens(&b)), 256);

        let slicer = Slicer::fit([a.tree(), b.tree()]);
        let sliced = SlicedHasher::new(slicer, 256, seed).unwrap();
        let weights = |tree| Vec::from_iter((0..).zip(slicer.profile(tree).weights().iter().map(|&w| f64::from(w))));
        let rate = sliced.sign(a.tree()).similarity(&sliced.sign(b.tree())).unwrap();
        assert_binomial(rate, weighted_jaccard(&weights(a.tree()), &weights(b.tree())).unwrap(), 256);
    }

    #[test]
    fn collisions_follow_the_banding_curve(
        depths in shuffled(LEAVES), ridges in [shuffled(LEAVES - 1), shuffled(LEAVES - 1)],
    ) {
        const SEEDS: u64 = 200;
        let trees = ridges.map(|ridges| landscape(&depths, &ridges));
        let hasher = |seed| SubpathHasher::new(12, seed).unwrap();
        let collides = |&seed: &u64| {
            let mut index = BandedIndex::new(Banding::new(12, 4).unwrap());
            index.insert(&hasher(seed).sign(&trees[0])).unwrap();
            !index.candidates(&hasher(seed).sign(&trees[1])).unwrap().is_empty()
        };
        let similarity = jaccard(&hasher(0).tokens(&trees[0]), &hasher(0).tokens(&trees[1]));
        let rate = (0..SEEDS).filter(collides).count() as f64 / SEEDS as f64;
        assert_binomial(rate, 1.0 - (1.0 - similarity.powi(4)).powi(3), SEEDS as usize);
    }
}

#[test]
fn signatures_of_different_settings_refuse_to_be_compared() {
    let labeled = landscape(&[0, 1, 2], &[0, 1]);
    let subpath = |seed| SubpathHasher::new(16, seed).unwrap();
    let sliced =
        |width| SlicedHasher::new(Slicer::new(width).unwrap(), 16, 0).unwrap().sign(labeled.tree());
    let signatures = [
        subpath(0).sign(&labeled),
        subpath(1).sign(&labeled),
        subpath(0).with_length(3).unwrap().sign(&labeled),
        subpath(0).with_inner_labels(InnerLabels::Paired).sign(&labeled),
        RecursiveHasher::new(16, 0).unwrap().sign(&Nested::from(&labeled)),
        FlatHasher::new(16, 0).unwrap().sign(&Nested::from(&labeled)),
        sliced(0.1),
        sliced(0.2),
    ];
    for (index, a) in signatures.iter().enumerate() {
        assert!(signatures[..index].iter().all(|b| a.similarity(b).is_err()));
    }
}

#[test]
fn a_tree_100_000_levels_deep_overflows_no_stack() {
    let work = || {
        let steps = Vec::from_iter(0..100_000);
        let labeled = landscape(&steps, &steps[1..]);
        let (tree, nodes) = (labeled.tree(), labeled.tree().nodes());
        let lowest_saddle = Some(tree.leaf_count() as u32);
        assert_eq!(
            std::iter::successors(lowest_saddle, |&node| nodes[node as usize].parent).count(),
            100_000
        );

        assert_eq!(SubpathHasher::new(4, 0).unwrap().tokens(&labeled).len(), 200_000);
        assert_eq!(
            RecursiveHasher::new(4, 0).unwrap().sign(&Nested::from(&labeled)).values().len(),
            4
        );
        assert_eq!(
            SlicedHasher::new(Slicer::fit([tree]), 4, 0).unwrap().sign(tree).values().len(),
            4
        );
        let total: f64 = tree.branches().iter().map(|branch| branch.persistence()).sum();
        assert_eq!(edit_distance(tree, &tree_of(vec![0.0]), Cost::Linf), Ok(total));
        let mut json = Vec::new();
        set_of([tree.clone()]).write_json(&mut json).unwrap();
        assert!(TreeSet::from_json(&json).unwrap().trees()[0] == *tree);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

/// `fixtures/v1` pins the default form of each method.
#[test]
fn the_other_signatures_of_trees_never_change() {
    let tree = landscape(&[2, 0, 3, 1, 4], &[1, 3, 0, 2]);
    let paired = SubpathHasher::new(16, 7).unwrap().with_inner_labels(InnerLabels::Paired);
    let signatures = [
        paired.sign(&tree),
        FlatHasher::new(16, 7).unwrap().sign(&Nested::from(&tree)),
        TwoMinHasher::new(16, 7).unwrap().sign(&Nested::from(&tree)),
    ];
    let digests = signatures.map(|signature| {
        let values = signature.values().iter().map(|&value| value.into());
        hash_words(&Vec::from_iter(values.chain([signature.scheme().to_bits()])))
    });
    assert_eq!(digests, [17696877186959460312, 13848192757702494261, 2102896143697902058]);
}
