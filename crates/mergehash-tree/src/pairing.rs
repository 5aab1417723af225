//! From the deaths that a sweep finds to the finished tree.

use std::cmp::Reverse;

use mergehash_field::Domain;

use crate::order::{Scalar, Sweep};
use crate::sorting::{Ranks, sort_by_rank};
use crate::{Branch, MergeTree};

/// The end of a branch. Branches are known by the numbers of their minima.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Death {
    pub minimum: u32,
    pub vertex: u32,
    /// The main branch is its own parent.
    pub parent: u32,
}

/// What a sweep has found.
#[derive(Debug, Default)]
pub(crate) struct Pairing {
    /// The vertex of each minimum.
    pub minima: Vec<u32>,
    pub deaths: Vec<Death>,
    ranked: Vec<(u32, Death)>,
    spare: Vec<(u32, Death)>,
    branch_of: Vec<u32>,
}

impl Pairing {
    /// Ends the branches that outlived the sweep, given each part's (oldest minimum, last vertex),
    /// and keeps those longer than `persistence`.
    pub fn tree<T: Scalar>(
        &mut self,
        sweep: Sweep<'_, T>,
        parts: &[(u32, u32)],
        persistence: f64,
        domain: &Domain,
    ) -> Option<MergeTree> {
        let Self { minima, deaths, ranked, spare, branch_of } = self;
        let birth_key = |minimum: u32| sweep.key(minima[minimum as usize]);
        let main = parts.iter().map(|part| part.0).min_by_key(|&minimum| birth_key(minimum))?;
        let top = parts.iter().map(|part| part.1).max_by_key(|&vertex| sweep.key(vertex))?;
        deaths.extend(parts.iter().map(|&(minimum, last)| Death {
            minimum,
            vertex: if minimum == main { top } else { last },
            parent: main,
        }));

        let length = |death: &Death| sweep.between(minima[death.minimum as usize], death.vertex);
        let ranks = Ranks::up_to(sweep.between(minima[main as usize], top));
        ranked.clear();
        for death in &*deaths {
            if length(death) > persistence || death.minimum == main {
                ranked.push((ranks.descending(length(death)), *death));
            }
        }
        // Of equally long branches the older comes first, so a parent precedes its children.
        let key = |death: &Death| (Reverse(length(death).to_bits()), birth_key(death.minimum));
        sort_by_rank(ranked, spare, |entry| entry.0, |entry| (entry.0, key(&entry.1)));
        branch_of.resize(minima.len(), 0);
        for ((_, death), index) in ranked.iter().zip(0..) {
            branch_of[death.minimum as usize] = index;
        }

        let branches = ranked.iter().map(|(_, death)| {
            let birth_vertex = minima[death.minimum as usize];
            Branch {
                birth: sweep.value(birth_vertex),
                death: sweep.value(death.vertex),
                birth_vertex,
                death_vertex: death.vertex,
                parent: (death.minimum != main).then(|| branch_of[death.parent as usize]),
                position: domain.position(birth_vertex as usize),
            }
        });
        Some(MergeTree { features: sweep.features, branches: branches.collect() })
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
