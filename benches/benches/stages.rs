//! Each stage of the pipeline on real data, beside its slow reference: `cargo bench -p mergehash-benches`.
#![allow(missing_docs, reason = "criterion's macros define undocumented functions")]

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use mergehash::analysis::{CompareOptions, Item, Method, Silent, TreeSet, compare};
use mergehash::distance::{AncestorMatrix, Cost, EditDistance, EditTree, Norm};
use mergehash::index::{BandedIndex, Banding};
use mergehash::label::{Labeler, Pivot};
use mergehash::rmh::{Nested, RecursiveHasher};
use mergehash::sliced::{SlicedHasher, Slicer};
use mergehash::subpath::SubpathHasher;
use mergehash::tree::Features::{Maxima, Minima};
use mergehash::tree::{MergeTree, TreeBuilder};
use mergehash_benches::{fields, shared, trees, white_noise};

/// Times `work` on each of `inputs`, and reports inputs per second too.
fn each<T, R>(criterion: &mut Criterion, name: &str, inputs: &[T], mut work: impl FnMut(&T) -> R) {
    let (group, name) = name.split_once('/').unwrap();
    let mut group = criterion.benchmark_group(group);
    group.throughput(Throughput::Elements(inputs.len() as u64));
    group.bench_function(name, |bencher| {
        bencher.iter(|| inputs.iter().for_each(|input| drop(black_box(work(input)))))
    });
}

fn reading(criterion: &mut Criterion) {
    for name in ["heated-flow.nc", "viscous-fingers"] {
        criterion.bench_function(&format!("read/{name}"), |bencher| {
            bencher.iter(|| fields(shared(name), 1).unwrap())
        });
    }
}

fn construction(criterion: &mut Criterion) {
    let mut builder = TreeBuilder::default();
    for (name, fields, features) in [
        ("heated flow", fields(shared("heated-flow.nc"), 30).unwrap(), Minima),
        ("viscous fingers", fields(shared("viscous-fingers"), 5).unwrap(), Maxima),
        ("2D noise", vec![white_noise(&[450, 150]).unwrap()], Minima),
        ("3D noise", vec![white_noise(&[64; 3]).unwrap()], Minima),
    ] {
        each(criterion, &format!("tree/{name}"), &fields, |field| {
            builder.build(field, features, 0.0)
        });
        each(criterion, &format!("tree/{name}, sorted"), &fields, |field| {
            MergeTree::by_sorting(field, features, 0.0)
        });
    }
}

fn hashing(criterion: &mut Criterion) {
    let trees = trees(&fields(shared("heated-flow.nc"), 1).unwrap(), Minima, 0.01).unwrap();
    let label = |pivot| Labeler::default().label_series(&trees, pivot).unwrap();
    criterion.bench_function("label/chain", |bencher| bencher.iter(|| label(Pivot::Chain)));
    criterion.bench_function("label/fixed", |bencher| bencher.iter(|| label(Pivot::Fixed)));

    let (subpath, recursive) =
        (SubpathHasher::new(256, 0).unwrap(), RecursiveHasher::new(256, 0).unwrap());
    let (sliced, labeled) =
        (SlicedHasher::new(Slicer::fit(&trees), 256, 0).unwrap(), label(Pivot::Chain));
    each(criterion, "sign/sliced", &trees, |tree| sliced.sign(tree));
    each(criterion, "sign/subpath", &labeled, |tree| subpath.sign(tree));
    each(criterion, "sign/rmh", &labeled, |tree| recursive.sign(&Nested::from(tree)));

    let signatures: Vec<_> = trees.iter().map(|tree| sliced.sign(tree)).collect();
    let index =
        || BandedIndex::from_signatures(Banding::new(256, 8).unwrap(), &signatures).unwrap();
    criterion.bench_function("index/build and top ten", |bencher| {
        bencher.iter(|| index().top_k_all(10))
    });

    let mut set = TreeSet::new(Minima, 0.01).unwrap();
    trees.iter().for_each(|tree| set.push(Item::new("", "", Vec::new()), tree.clone()).unwrap());
    for method in [Method::Sliced, Method::Edit, Method::Interleaving] {
        let mut options = CompareOptions::default();
        options.method = method;
        let name = format!("compare/{method:?}");
        criterion.bench_function(&name, |bencher| {
            bencher.iter(|| compare(set.clone(), &options, &Silent).unwrap())
        });
    }
}

fn distances(criterion: &mut Criterion) {
    let flow = trees(&fields(shared("heated-flow.nc"), 10).unwrap(), Maxima, 0.01).unwrap();
    let flow: Vec<_> = flow.iter().map(EditTree::new).collect();
    let pairs: Vec<_> = (0..flow.len()).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    let mut edit = EditDistance::new(Cost::Linf);
    each(criterion, "edit/fast", &pairs, |&(a, b)| edit.between(&flow[a], &flow[b]));
    each(criterion, "edit/plain table", &pairs, |&(a, b)| edit.matching(&flow[a], &flow[b]));

    let street = trees(&fields(shared("vortex-street"), 1).unwrap(), Minima, 0.01).unwrap();
    let label_and_compare = || {
        let labeled = Labeler::default().label_series(&street, Pivot::Chain).unwrap();
        let all: Vec<_> = labeled.iter().map(|tree| AncestorMatrix::new(tree).unwrap()).collect();
        let row = |a: usize| {
            all[..a].iter().map(|other| all[a].distance(other, Norm::Linf).unwrap()).sum::<f64>()
        };
        (0..all.len()).map(row).sum::<f64>()
    };
    criterion.bench_function("interleaving/vortex street, labels and all pairs", |bencher| {
        bencher.iter(label_and_compare)
    });
}

criterion_group! {
    name = stages;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
    targets = reading, construction, hashing, distances
}
criterion_main!(stages);
