//! The field that a simplified tree describes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use mergehash_field::{Domain, Field, Values};

use crate::order::Scalar;
use crate::{Error, MergeTree};

impl MergeTree {
    /// `field`, from which this tree was built, with every extremum that the tree lacks levelled
    /// off at its saddle. No value moves by more than the persistence threshold.
    pub fn simplified_field(&self, field: &Field<'_>) -> Result<Field<'static>, Error> {
        let value = |vertex: u32| field.values().get(vertex as usize);
        if self.branches.iter().any(|branch| value(branch.birth_vertex) != Some(branch.birth)) {
            return Err(Error::OtherField);
        }
        let domain = field.domain();
        let values: Values<'static> = match field.values() {
            Values::F32(values) => self.flood(values.to_vec(), domain).into(),
            Values::F64(values) => self.flood(values.to_vec(), domain).into(),
        };
        Field::new(domain.clone(), values).map_err(|_| Error::OtherField)
    }

    /// Floods outward from the leaves, lowest first; a hollow fills to the level at which it is entered.
    fn flood<T: Scalar>(&self, mut values: Vec<T>, domain: &Domain) -> Vec<T> {
        let key = |values: &[T], at: usize| (self.features.key(values[at], at as u32), at as u32);
        let mut reached: Vec<bool> = values.iter().map(|value| !value.is_present()).collect();
        let mut shore = BinaryHeap::new();
        for leaf in self.branches.iter().map(|branch| branch.birth_vertex as usize) {
            reached[leaf] = true;
            shore.push(Reverse(key(&values, leaf)));
        }
        // A part with no leaf left is entered at its top, which levels all of it.
        let mut leafless: Option<Vec<usize>> = None;
        loop {
            while let Some(Reverse(lowest)) = shore.pop() {
                let vertex = lowest.1 as usize;
                domain.for_each_neighbor(vertex, |neighbor| {
                    if !std::mem::replace(&mut reached[neighbor], true) {
                        if key(&values, neighbor) < lowest {
                            values[neighbor] = values[vertex];
                        }
                        shore.push(Reverse(key(&values, neighbor)));
                    }
                });
            }
            let rest = leafless.get_or_insert_with(|| {
                let mut rest: Vec<_> = (0..values.len()).filter(|&v| !reached[v]).collect();
                rest.sort_unstable_by_key(|&vertex| key(&values, vertex));
                rest
            });
            let Some(top) = std::iter::from_fn(|| rest.pop()).find(|&v| !reached[v]) else {
                return values;
            };
            reached[top] = true;
            shore.push(Reverse(key(&values, top)));
        }
    }
}
