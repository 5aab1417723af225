//! The `sketches` table: the items' sketches in large blocks, which load many times faster than rows.

use std::collections::BTreeMap;

use rusqlite::{Connection, OptionalExtension};

use super::checksum;
use crate::error::{Outcome, damaged};
use crate::sketch::Sketch;

/// Consecutive ids that share a block.
const BLOCK_IDS: i64 = 1024;

/// A block as stored: its sketches, then each one's id less the block's first as a `u16`.
#[derive(Debug)]
pub(crate) struct Block {
    number: i64,
    pub checksum: i64,
    entries: Vec<u8>,
}

impl Block {
    pub fn read(sql: &Connection, number: i64) -> Outcome<Option<Self>> {
        let mut statement =
            sql.prepare_cached("SELECT checksum, entries FROM sketches WHERE block = ?")?;
        let row = statement.query_row([number], |row| <(i64, Vec<u8>)>::try_from(row));
        let Some((sum, entries)) = row.optional()? else { return Ok(None) };
        if sum != checksum(&[&number.to_le_bytes(), &entries]) {
            return Err(damaged(format!("block {number} of its sketches fails its checksum")));
        }
        Ok(Some(Self { number, checksum: sum, entries }))
    }

    pub fn sketches(&self) -> &[Sketch] {
        &self.entries.as_chunks().0[..self.entries.len() / (size_of::<Sketch>() + 2)]
    }

    pub fn id(&self, place: usize) -> i64 {
        let offsets = self.entries[size_of_val(self.sketches())..].as_chunks().0;
        self.number.wrapping_mul(BLOCK_IDS) | i64::from(u16::from_le_bytes(offsets[place]))
    }

    pub fn entries(&self) -> impl Iterator<Item = (i64, Sketch)> {
        self.sketches().iter().enumerate().map(|(place, sketch)| (self.id(place), *sketch))
    }
}

/// Every block's number and checksum, in order.
pub(crate) fn listed(sql: &Connection) -> Outcome<Vec<(i64, i64)>> {
    let mut statement =
        sql.prepare_cached("SELECT block, checksum FROM sketches ORDER BY block")?;
    Ok(statement.query_map((), |row| row.try_into())?.collect::<Result<_, _>>()?)
}

/// Sets or removes the sketches of some ids.
pub(crate) fn update(sql: &Connection, mut changes: Vec<(i64, Option<Sketch>)>) -> Outcome<()> {
    changes.sort_by_key(|change| change.0);
    for changes in changes.chunk_by(|a, b| a.0 / BLOCK_IDS == b.0 / BLOCK_IDS) {
        let number = changes[0].0 / BLOCK_IDS;
        let mut kept: BTreeMap<i64, Sketch> =
            Block::read(sql, number)?.iter().flat_map(Block::entries).collect();
        for &(id, sketch) in changes {
            match sketch {
                Some(sketch) => kept.insert(id, sketch),
                None => kept.remove(&id),
            };
        }
        sql.execute("DELETE FROM sketches WHERE block = ?", [number])?;
        if !kept.is_empty() {
            let offsets = kept.keys().flat_map(|id| ((id % BLOCK_IDS) as u16).to_le_bytes());
            let entries: Vec<u8> = kept.values().flatten().copied().chain(offsets).collect();
            let sum = checksum(&[&number.to_le_bytes(), &entries]);
            sql.execute("INSERT INTO sketches VALUES (?, ?, ?)", (number, sum, entries))?;
        }
    }
    Ok(())
}
