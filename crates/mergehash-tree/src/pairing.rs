//! From the pairs that a sweep finds to the finished tree.

use std::cmp::Reverse;

use mergehash_field::Domain;

use crate::order::{Scalar, sort_in_two_steps};
use crate::{Branch, Features, MergeTree};

/// Collects a sweep's branches, which are known by the numbers of their minima.
pub(crate) struct Pairing<'a, T> {
    pub values: &'a [T],
    pub features: Features,
    pub persistence: f64,
    /// The vertex of each minimum.
    pub minima: &'a [u32],
    pub pairs: Vec<Pair>,
}

pub(crate) struct Pair {
    length: f64,
    minimum: u32,
    death_vertex: u32,
    parent: u32,
}

impl<T: Scalar> Pairing<'_, T> {
    #[inline]
    pub fn key(&self, vertex: u32) -> T::Key {
        self.features.key(self.values[vertex as usize], vertex)
    }

    #[inline]
    pub fn birth_key(&self, minimum: u32) -> T::Key {
        self.key(self.minima[minimum as usize])
    }

    #[inline]
    fn value(&self, vertex: u32) -> f64 {
        self.values[vertex as usize].into()
    }

    /// Ends the branch of `minimum`. The main branch is its own parent.
    #[inline]
    pub fn end(&mut self, minimum: u32, death_vertex: u32, parent: u32) {
        let length = (self.value(death_vertex) - self.value(self.minima[minimum as usize])).abs();
        if length > self.persistence || minimum == parent {
            self.pairs.push(Pair { length, minimum, death_vertex, parent });
        }
    }

    /// Ends the branches that outlived the sweep: each part's (oldest minimum, last vertex).
    pub fn into_tree(mut self, parts: &[(u32, u32)], domain: &Domain) -> Option<MergeTree> {
        let main = parts.iter().map(|part| part.0).min_by_key(|&m| self.birth_key(m))?;
        let top = parts.iter().map(|part| part.1).max_by_key(|&vertex| self.key(vertex))?;
        for &(oldest, last) in parts {
            self.end(oldest, if oldest == main { top } else { last }, main);
        }

        // Of equally long branches the older comes first, so a parent precedes its children.
        let mut pairs = std::mem::take(&mut self.pairs);
        let key = |pair: &Pair| (Reverse(pair.length.to_bits()), self.birth_key(pair.minimum));
        sort_in_two_steps(&mut pairs, |pair| !(pair.length as f32).to_bits(), key);
        let mut branch_of = vec![0; self.minima.len()];
        pairs.iter().zip(0..).for_each(|(pair, index)| branch_of[pair.minimum as usize] = index);

        let branches = pairs.iter().map(|pair| {
            let birth_vertex = self.minima[pair.minimum as usize];
            Branch {
                birth: self.value(birth_vertex),
                death: self.value(pair.death_vertex),
                birth_vertex,
                death_vertex: pair.death_vertex,
                parent: (pair.minimum != main).then(|| branch_of[pair.parent as usize]),
                position: domain.position(birth_vertex as usize),
            }
        });
        Some(MergeTree { features: self.features, branches: branches.collect() })
    }
}

/// Union-find's `find`, with path halving.
#[inline]
pub(crate) fn find_root(links: &mut [u32], mut member: u32) -> u32 {
    // Most paths are no longer than this, which then costs no mispredicted branch.
    let (start, skipped) = (member, links[links[member as usize] as usize]);
    member = links[skipped as usize];
    links[start as usize] = member;
    loop {
        let above = links[member as usize];
        if above == member {
            return member;
        }
        links[member as usize] = links[above as usize];
        member = links[above as usize];
    }
}
