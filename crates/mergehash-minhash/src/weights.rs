use std::borrow::Cow;

use crate::Error;

/// Sparse weights in the one form that order and repeats cannot change: ids ascending and
/// distinct, weights positive. Input already in that form is not copied.
pub(crate) fn canonical(weights: &[(u64, f64)]) -> Result<Cow<'_, [(u64, f64)]>, Error> {
    if weights.is_sorted_by(|a, b| a.0 < b.0)
        && weights.iter().all(|&(_, weight)| weight > 0.0 && weight.is_finite())
    {
        return Ok(Cow::Borrowed(weights));
    }
    check(weights)?;
    let mut merged: Vec<_> = weights.iter().copied().filter(|&(_, weight)| weight > 0.0).collect();
    // Sorting by weight too fixes the order in which repeats are added, and so the rounding.
    merged.sort_unstable_by_key(|&(id, weight)| (id, weight.to_bits()));
    merged.dedup_by(|repeat, kept| {
        let same = repeat.0 == kept.0;
        if same {
            kept.1 += repeat.1;
        }
        same
    });
    check(&merged)?;
    Ok(Cow::Owned(merged))
}

fn check(weights: &[(u64, f64)]) -> Result<(), Error> {
    match weights.iter().find(|(_, weight)| !(weight.is_finite() && *weight >= 0.0)) {
        Some(&(id, weight)) => Err(Error::Weight { id, weight }),
        None => Ok(()),
    }
}
