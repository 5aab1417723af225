use mergehash::graph::{Graph, WeisfeilerLehman};
use mergehash::label::LabeledTree;
use mergehash::network::Search;
use mergehash::to_graph;

use crate::support::tree_of;

fn assert_alike(a: &Graph, b: &Graph) {
    let kernel = WeisfeilerLehman::new(3).unwrap();
    assert_eq!(kernel.sign(a).entries(), kernel.sign(b).entries());
}

#[test]
fn a_labeled_tree_becomes_its_graph() {
    let labeled = LabeledTree::new(tree_of(vec![0.0, 2.0, 1.0]), [(7, 0), (8, 1), (9, 1)]).unwrap();
    let edges = [(0, 1, 1.0), (1, 2, 1.0), (1, 3, 1.0)];
    let expected = Graph::from_attributes([vec![], vec![], vec![8, 9], vec![7]], edges).unwrap();
    assert_alike(&to_graph::from_labeled_tree(&labeled).unwrap(), &expected);
}

#[test]
fn a_network_becomes_its_graph() {
    let values = ndarray::Array2::from_shape_fn((3, 100), |(row, step)| {
        ([0.3, 1.1, 0.3][row] * step as f64).sin()
    });
    let network = Search::new(0.9).unwrap().plan(values.view()).unwrap().run().unwrap();
    let expected = Graph::from_labels([1, 1, 0], [(0, 1, 1.0)]).unwrap();
    assert_alike(&to_graph::from_network(&network).unwrap(), &expected);
}
