use multiversion::multiversion;

use crate::Error;
use crate::error::{check_finite, check_table, check_vector};

/// Random directions onto which vectors are projected.
#[derive(Debug, Clone)]
pub(crate) struct Projection {
    hashes: usize,
    /// A row for each coordinate, so that every sum runs in one order at any vector width.
    entries: Vec<f32>,
}

impl Projection {
    pub(crate) fn new(
        dimension: usize,
        hashes: usize,
        mut draw: impl FnMut() -> f64,
    ) -> Result<Self, Error> {
        check_table(dimension, hashes)?;
        Ok(Self { hashes, entries: (0..dimension * hashes).map(|_| draw() as f32).collect() })
    }

    pub(crate) fn hashes(&self) -> usize {
        self.hashes
    }

    pub(crate) fn apply(&self, vector: &[f64]) -> Result<Vec<f64>, Error> {
        check_vector(vector, self.entries.len() / self.hashes)?;
        let mut products = vec![0.0; self.hashes];
        accumulate(&self.entries, vector, &mut products);
        check_finite(&products)?;
        Ok(products)
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn accumulate(entries: &[f32], vector: &[f64], products: &mut [f64]) {
    for (row, &coordinate) in entries.chunks_exact(products.len()).zip(vector) {
        if coordinate != 0.0 {
            for (product, &entry) in products.iter_mut().zip(row) {
                *product += f64::from(entry) * coordinate;
            }
        }
    }
}
