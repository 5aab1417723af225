use multiversion::multiversion;

use crate::packing::Fields;

/// Packed sketches end to end, without gaps. A sketch's place is its *slot*.
#[derive(Debug, Clone)]
pub(crate) struct Store {
    width: usize,
    words: Vec<u64>,
    fields: Fields,
}

/// A distance and the slot that lies at it.
pub(crate) type Hit = (u32, u32);

impl Store {
    pub fn new(width: usize, fields: Fields) -> Self {
        Self { width, words: Vec::new(), fields }
    }

    #[inline(always)]
    pub fn sketch(&self, slot: u32) -> &[u64] {
        &self.words[slot as usize * self.width..][..self.width]
    }

    pub fn push(&mut self, sketch: &[u64]) {
        self.words.extend_from_slice(sketch);
    }

    /// Moves the last sketch into `slot`.
    pub fn swap_remove(&mut self, slot: u32) {
        let last = self.words.len() - self.width;
        self.words.copy_within(last.., slot as usize * self.width);
        self.words.truncate(last);
    }

    pub fn scan(&self, query: &[u64], radius: u32) -> Vec<Hit> {
        hits(self, None, query, radius)
    }

    pub fn verify(&self, candidates: &[u32], query: &[u64], radius: u32) -> Vec<Hit> {
        hits(self, Some(candidates), query, radius)
    }
}

/// Looks at the candidates, or without any at every slot.
#[multiversion(targets(
    "x86_64+avx512f+avx512bw+avx512vl+avx512vpopcntdq+popcnt",
    "x86_64+avx2+popcnt",
    "x86_64+popcnt"
))]
fn hits(store: &Store, candidates: Option<&[u32]>, query: &[u64], radius: u32) -> Vec<Hit> {
    let mut hits = Vec::new();
    match (candidates, store.width) {
        (None, 1) => scan_narrow::<1>(store, query, radius, &mut hits),
        (None, 2) => scan_narrow::<2>(store, query, radius, &mut hits),
        (None, 4) => scan_narrow::<4>(store, query, radius, &mut hits),
        (None, 8) => scan_wide::<8>(store, query, radius, &mut hits),
        (None, 16) => scan_wide::<16>(store, query, radius, &mut hits),
        (None, 32) => scan_wide::<32>(store, query, radius, &mut hits),
        (None, width) => {
            check(store, 0..(store.words.len() / width) as u32, query, radius, &mut hits);
        }
        (Some(slots), _) => check(store, slots.iter().copied(), query, radius, &mut hits),
    }
    hits
}

#[inline(always)]
fn distance(fields: Fields, a: &[u64], b: &[u64]) -> u64 {
    let mut distance = 0;
    for (&a, &b) in a.iter().zip(b) {
        distance += u64::from(fields.distance(a, b));
    }
    distance
}

#[inline(always)]
fn check(
    store: &Store,
    slots: impl Iterator<Item = u32>,
    query: &[u64],
    radius: u32,
    hits: &mut Vec<Hit>,
) {
    for slot in slots {
        let distance = distance(store.fields, store.sketch(slot), query) as u32;
        if distance <= radius {
            hits.push((distance, slot));
        }
    }
}

/// Vectorises across sketches: finds the least distance in each batch without a branch, and looks
/// closer only if it is in range.
#[inline(always)]
fn scan_narrow<const WIDTH: usize>(store: &Store, query: &[u64], radius: u32, hits: &mut Vec<Hit>) {
    const BATCH: usize = 32;
    let query = &query[..WIDTH];
    for (batch, sketches) in store.words.as_chunks::<WIDTH>().0.chunks(BATCH).enumerate() {
        let mut least = u64::MAX;
        for sketch in sketches {
            least = least.min(distance(store.fields, sketch, query));
        }
        if least <= u64::from(radius) {
            let first = (batch * BATCH) as u32;
            check(store, first..first + sketches.len() as u32, query, radius, hits);
        }
    }
}

/// Vectorises within each sketch.
#[inline(always)]
fn scan_wide<const WIDTH: usize>(store: &Store, query: &[u64], radius: u32, hits: &mut Vec<Hit>) {
    let query = &query[..WIDTH];
    for (slot, sketch) in (0..).zip(store.words.as_chunks::<WIDTH>().0) {
        let distance = distance(store.fields, sketch, query) as u32;
        if distance <= radius {
            hits.push((distance, slot));
        }
    }
}
