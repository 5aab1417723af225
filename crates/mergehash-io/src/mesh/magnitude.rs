//! The lengths of vectors.

use mergehash_field::Values;

/// Each part is an array and how many components it interleaves; all have equally many tuples.
/// The lengths are in single precision if all parts are.
pub(crate) fn magnitude(parts: Vec<(Values<'static>, usize)>) -> Values<'static> {
    let single = parts.iter().all(|(values, _)| matches!(values, Values::F32(_)));
    let mut squares = Vec::new();
    for (values, components) in parts {
        squares.resize(values.len() / components, 0.0);
        for (sum, tuple) in squares.iter_mut().zip(doubles(values).chunks(components)) {
            *sum += tuple.iter().map(|component| component * component).sum::<f64>();
        }
    }
    let lengths = squares.into_iter().map(f64::sqrt);
    match single {
        true => lengths.map(|length| length as f32).collect::<Vec<_>>().into(),
        false => lengths.collect::<Vec<_>>().into(),
    }
}

pub(crate) fn doubles(values: Values) -> Vec<f64> {
    match values {
        Values::F32(values) => values.iter().map(|&value| value.into()).collect(),
        Values::F64(values) => values.into_owned(),
    }
}
