use mergehash_analysis::{Progress, Stage};

use crate::archive::count;
use crate::error::damaged;
use crate::sketch::sketch_of;
use crate::store::blocks::{self, Block};
use crate::store::record::Pages;
use crate::{Archive, Error};

impl Archive {
    /// Reads the whole file, and counts its items. It verifies SQLite's structure and every
    /// checksum, that each signature is its tree's, and that each item has its sketch.
    pub fn check(&self, progress: &dyn Progress) -> Result<usize, Error> {
        self.read(progress, |sql| {
            let verdict: String =
                sql.query_row("PRAGMA integrity_check(1)", (), |row| row.get(0))?;
            if verdict != "ok" {
                return Err(damaged(verdict.lines().last().unwrap_or_default()));
            }
            let total = count(sql)?;
            progress.begin(Stage::Sign, Some(total as u64));
            let mut blocks = blocks::listed(sql)?.into_iter();
            let mut sketches = Vec::new().into_iter();
            let mut next_sketch = || {
                while let (0, Some((number, _))) =
                    (sketches.len(), blocks.as_slice().first().copied())
                {
                    blocks.next();
                    let block = Block::read(sql, number)?;
                    sketches = Vec::from_iter(block.iter().flat_map(Block::entries)).into_iter();
                }
                Ok::<_, crate::error::Failure>(sketches.next())
            };
            let mut pages = Pages::default();
            while let Some(stored) = pages.next(sql)? {
                let mut signed = stored.clone();
                self.sign(&mut signed, progress)?;
                for (stored, signed) in stored.iter().zip(&signed) {
                    stored.steps()?;
                    if stored.signature != signed.signature {
                        return Err(damaged(format!(
                            "item {:?} has a wrong signature",
                            stored.name
                        )));
                    } else if next_sketch()? != Some((stored.id, sketch_of(&stored.signature))) {
                        return Err(damaged(format!(
                            "its sketches and items differ at {:?}",
                            stored.name
                        )));
                    }
                }
                progress.advance(stored.len() as u64);
            }
            match next_sketch()? {
                Some((id, _)) => Err(damaged(format!("row {id} has a sketch but no item"))),
                None => Ok(total),
            }
        })
    }
}
