//! The lengths of vectors.

use mergehash_field::Values;

use crate::{Error, limits};

/// Each part is an array and how many components it interleaves; all have equally many tuples.
/// A length is missing wherever a component is, and in single precision if all parts are.
pub(crate) fn magnitude(parts: &[(Values<'_>, usize)]) -> Result<Values<'static>, Error> {
    let tuples = parts.first().map_or(0, |(values, components)| values.len() / components);
    let mut squares = limits::filled(0.0, tuples)?;
    for (values, components) in parts {
        match values {
            Values::F32(values) => add_squares(&mut squares, values, *components),
            Values::F64(values) => add_squares(&mut squares, values, *components),
        }
    }
    if parts.iter().all(|(values, _)| matches!(values, Values::F32(_))) {
        let mut lengths = limits::with_capacity(squares.len())?;
        lengths.extend(squares.iter().map(|square| square.sqrt() as f32));
        return Ok(lengths.into());
    }
    squares.iter_mut().for_each(|square| *square = square.sqrt());
    Ok(squares.into())
}

fn add_squares<T: Copy + Into<f64>>(sums: &mut [f64], values: &[T], components: usize) {
    let square = |&value: &T| value.into() * value.into();
    if components == 1 {
        // Apart, so that it is vectorised.
        return sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += square(value));
    }
    for (sum, tuple) in sums.iter_mut().zip(values.chunks(components)) {
        *sum += tuple.iter().map(square).sum::<f64>();
    }
}
