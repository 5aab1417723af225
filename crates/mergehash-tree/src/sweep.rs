//! The textbook construction, kept as the reference for the fast one.

use mergehash_field::{Domain, Field, Values};

use crate::error::check_persistence;
use crate::order::{Scalar, Sweep};
use crate::pairing::{Death, Pairing, find_root};
use crate::{Error, Features, MergeTree};

impl MergeTree {
    /// The same tree as [`MergeTree::new`], found slowly: by sorting every vertex and sweeping.
    pub fn by_sorting(
        field: &Field<'_>,
        features: Features,
        persistence: f64,
    ) -> Result<Self, Error> {
        check_persistence(persistence)?;
        match field.values() {
            Values::F32(values) => sweep(values, field.domain(), features, persistence),
            Values::F64(values) => sweep(values, field.domain(), features, persistence),
        }
        .ok_or(Error::AllMissing)
    }
}

fn sweep<T: Scalar>(
    values: &[T],
    domain: &Domain,
    features: Features,
    persistence: f64,
) -> Option<MergeTree> {
    let mut order: Vec<usize> = (0..values.len()).filter(|&v| values[v].is_present()).collect();
    order.sort_by(|&a, &b| values[a].partial_cmp(&values[b]).expect("present values compare"));
    if features == Features::Maxima {
        order.reverse();
    }

    // Components are numbered as they are born, so the least number is the oldest.
    let mut component_of: Vec<Option<u32>> = vec![None; values.len()];
    let (mut minima, mut links, mut last_vertices) = (Vec::new(), Vec::new(), Vec::new());
    let (mut deaths, mut met) = (Vec::new(), Vec::new());
    for vertex in order {
        met.clear();
        domain.for_each_neighbor(vertex, |neighbor| met.extend(component_of[neighbor]));
        met.iter_mut().for_each(|component| *component = find_root(&mut links, *component));
        met.sort_unstable();
        met.dedup();
        if met.is_empty() {
            met.push(minima.len() as u32);
            links.push(met[0]);
            minima.push(vertex as u32);
            last_vertices.push(0);
        }
        for &younger in &met[1..] {
            links[younger as usize] = met[0];
            deaths.push(Death { minimum: younger, vertex: vertex as u32, parent: met[0] });
        }
        component_of[vertex] = Some(met[0]);
        last_vertices[met[0] as usize] = vertex as u32;
    }

    let mut pairing = Pairing::default();
    (pairing.minima, pairing.deaths) = (minima, deaths);
    let parts: Vec<_> = (0..).zip(last_vertices).filter(|&(m, _)| links[m as usize] == m).collect();
    pairing.tree(Sweep { values, features }, &parts, persistence, domain)
}
