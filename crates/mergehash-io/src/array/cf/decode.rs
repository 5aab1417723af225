//! From stored numbers to values: unsigned, then masked, then unpacked.

use mergehash_field::Values;

use crate::array::dataset::{Array, Attribute, Dataset};
use crate::array::region::Tile;
use crate::number::{Float, NumberType};
use crate::span::Span;
use crate::{Error, Note, limits};

const UNBOUNDED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

#[derive(Debug)]
pub(crate) struct Decoder {
    /// What a negative stored number is short of its unsigned reading.
    modulus: Option<f64>,
    missing: Vec<f64>,
    valid: [f64; 2],
    packing: Option<Packing>,
}

#[derive(Debug)]
struct Packing {
    scale: f64,
    offset: f64,
    /// Whether the attributes ask for double precision.
    wide: bool,
}

impl Decoder {
    pub fn new(array: &Array, notes: &mut Vec<Note>) -> Result<Self, Error> {
        use NumberType::{I8, I16, I32, I64};
        let stored = array.number_type()?;
        let is_unsigned =
            array.text("_Unsigned").is_some_and(|text| text.eq_ignore_ascii_case("true"));
        let modulus =
            (is_unsigned && matches!(stored, I8 | I16 | I32 | I64)).then(|| modulus(stored));
        let as_stored = |number: f64| match modulus {
            Some(modulus) if number < 0.0 => number.trunc() + modulus,
            _ => cast(number, stored),
        };

        let mut missing = numbers(array, "_FillValue");
        if missing.is_empty() && (array.prefilled || is_float(stored)) {
            missing.extend(default_fill(stored));
        }
        missing.extend(numbers(array, "missing_value"));
        missing = missing.into_iter().map(as_stored).filter(|number| number.is_finite()).collect();
        missing.dedup();

        let packing = Packing::of(array)?;
        let mut valid = match numbers(array, "valid_range")[..] {
            [low, high] => [low, high],
            _ => [("valid_min", 0), ("valid_max", 1)]
                .map(|(name, end)| numbers(array, name).first().copied().unwrap_or(UNBOUNDED[end])),
        };
        if let Some(packed) = packing.as_ref().and_then(|packing| packing.pack_range(array, valid))
        {
            notes.push(Note::choice(format!(
                "the valid range of '{}' is taken to be in unpacked units, as its type suggests",
                array.name
            )));
            valid = packed;
        } else if is_float(stored) || modulus.is_some() {
            valid = valid.map(|end| if end.is_finite() { as_stored(end) } else { end });
        }
        if valid[0].partial_cmp(&valid[1]).is_none_or(|order| order.is_gt()) {
            let name = &array.name;
            notes.push(Note::warning(format!(
                "the valid range of '{name}' is empty, and is ignored"
            )));
            valid = UNBOUNDED;
        }
        Ok(Self { modulus, missing, valid, packing })
    }

    pub fn decode(&self, mut values: Values<'static>) -> Result<Values<'static>, Error> {
        match &mut values {
            Values::F32(values) => self.mask(values.to_mut(), f32::MAX.into()),
            Values::F64(values) => self.mask(values.to_mut(), f64::MAX),
        }
        let Some(Packing { scale, offset, wide }) = self.packing else { return Ok(values) };
        match &mut values {
            Values::F32(stored) if wide => {
                let mut unpacked = limits::with_capacity(stored.len())?;
                unpacked.extend(stored.iter().map(|&value| f64::from(value) * scale + offset));
                return Ok(unpacked.into());
            }
            Values::F32(values) => {
                values.to_mut().iter_mut().for_each(|v| *v = *v * scale as f32 + offset as f32);
            }
            Values::F64(values) => {
                values.to_mut().iter_mut().for_each(|v| *v = *v * scale + offset)
            }
        }
        Ok(values)
    }

    fn mask<F: Float>(&self, values: &mut [F], largest: f64) {
        if let Some(modulus) = self.modulus {
            for value in values.iter_mut().filter(|value| **value < F::from(0.0)) {
                *value = F::nearest((*value).into() + modulus);
            }
        }
        let nan = F::from(f32::NAN);
        let [low, high] = self.valid.map(|end| F::nearest(end.clamp(-largest, largest)));
        // One branch-free pass for each missing value; there is seldom more than one.
        for nth in 0..self.missing.len().max(1) {
            let missing = self.missing.get(nth).map_or(nan, |&missing| F::nearest(missing));
            for value in values.iter_mut() {
                let is_valid = (*value >= low) & (*value <= high) & (*value != missing);
                *value = if is_valid { *value } else { nan };
            }
        }
    }
}

impl Packing {
    fn of(array: &Array) -> Result<Option<Self>, Error> {
        let read = |name, default: f64| match (array.attribute(name), &numbers(array, name)[..]) {
            (None, _) => Ok((default, false)),
            (Some(Attribute::Numbers(kind, _)), &[n]) if n.is_finite() => Ok((n, !kind.fits_f32())),
            (_, &[number]) if number.is_finite() => Ok((number, true)),
            _ => Err(Error::malformed(format!("the {name} of '{}' is not a number", array.name))),
        };
        let (scale, offset) = (read("scale_factor", 1.0)?, read("add_offset", 0.0)?);
        let packing = Self { scale: scale.0, offset: offset.0, wide: scale.1 || offset.1 };
        Ok((packing.scale != 1.0 || packing.offset != 0.0).then_some(packing))
    }

    /// The valid range in stored units, if it was given in unpacked ones, as older reanalyses do:
    /// it is then of a floating type, and once packed it fits the stored integers.
    fn pack_range(&self, array: &Array, valid: [f64; 2]) -> Option<[f64; 2]> {
        let stored = array.number_type().ok().filter(|&stored| !is_float(stored))?;
        let given = ["valid_range", "valid_max", "valid_min"]
            .into_iter()
            .find_map(|name| array.attribute(name))?;
        let [a, b] = valid.map(|end| ((end - self.offset) / self.scale).round());
        let fits = [a, b].iter().all(|end| end.is_infinite() || end.abs() <= modulus(stored));
        let is_floating = matches!(given, Attribute::Numbers(kind, _) if is_float(*kind));
        (is_floating && fits).then_some([a.min(b), a.max(b)])
    }
}

/// A part of a coordinate, NaN where it is missing.
pub(crate) fn read_coordinate(
    dataset: &mut dyn Dataset,
    array: &Array,
    spans: &[Span],
) -> Result<Vec<f64>, Error> {
    let mut decoder = Decoder::new(array, &mut Vec::new())?;
    // Longitudes outgrow their stated range, and Zarr's usual fill, 0, is a real coordinate.
    decoder.valid = UNBOUNDED;
    decoder.missing.retain(|&missing| missing != 0.0);
    let values = decoder.decode(Tile::read(dataset, array, spans)?.into_values(spans)?)?;
    let mut doubles = limits::with_capacity(values.len())?;
    doubles.extend(values.iter().map(|value| value.unwrap_or(f64::NAN)));
    Ok(doubles)
}

/// An attribute's numbers, even where they were written as text.
fn numbers(array: &Array, name: &str) -> Vec<f64> {
    match array.attribute(name) {
        Some(Attribute::Numbers(_, numbers)) => numbers.clone(),
        Some(Attribute::Text(text)) => {
            let words = text.split([' ', ',', '\0']);
            words
                .flat_map(|word| word.parse().or_else(|_| word.trim_end_matches('f').parse()))
                .collect()
        }
        None => Vec::new(),
    }
}

fn is_float(number: NumberType) -> bool {
    matches!(number, NumberType::F16 | NumberType::F32 | NumberType::F64)
}

fn modulus(integer: NumberType) -> f64 {
    (1_u128 << (8 * integer.size())) as f64
}

/// The number that the stored type makes of `number`.
fn cast(number: f64, stored: NumberType) -> f64 {
    match stored {
        NumberType::F64 => number,
        NumberType::F32 => f64::from(number as f32),
        NumberType::F16 => {
            let power_of_two = f64::from_bits(number.to_bits() & 0x7ff << 52);
            let spacing = power_of_two.max(1.0 / 16384.0) / 1024.0;
            (number / spacing).round_ties_even() * spacing
        }
        _ => number.trunc(),
    }
}

/// What NetCDF puts where nothing was written. For bytes it is not taken as missing.
fn default_fill(stored: NumberType) -> Option<f64> {
    match stored {
        NumberType::I8 | NumberType::U8 | NumberType::F16 => None,
        NumberType::I16 | NumberType::I32 | NumberType::I64 => Some(1.0 - modulus(stored) / 2.0),
        NumberType::U16 | NumberType::U32 | NumberType::U64 => Some(modulus(stored) - 1.0),
        NumberType::F32 | NumberType::F64 => Some(9.969_209_968_386_869e36),
    }
}

#[cfg(test)]
mod tests {
    use NumberType::{F16, F32, F64, I8, I16};

    use super::*;
    use crate::array::dataset::Element;

    fn given(name: &'static str, kind: NumberType, all: &[f64]) -> (&'static str, Attribute) {
        (name, Attribute::Numbers(kind, all.to_vec()))
    }

    fn decoded(
        kind: NumberType,
        attributes: &[(&'static str, Attribute)],
        stored: &[f32],
    ) -> String {
        let (element, attributes) = (Element::Number(kind), attributes.to_vec());
        let array = Array { element, attributes, prefilled: true, ..Array::default() };
        let decoder = Decoder::new(&array, &mut Vec::new()).unwrap();
        format!("{:?}", decoder.decode(stored.to_vec().into()).unwrap())
    }

    #[test]
    fn the_default_fill_counts_only_without_another_and_not_for_bytes() {
        assert_eq!(decoded(I16, &[], &[-32767.0, 1.0]), "F32([NaN, 1.0])");
        let fill = [given("_FillValue", I16, &[1.0])];
        assert_eq!(decoded(I16, &fill, &[-32767.0, 1.0]), "F32([-32767.0, NaN])");
        assert_eq!(decoded(I8, &[], &[-127.0]), "F32([-127.0])");
        assert_eq!(decoded(F32, &[], &[9.96921e36, f32::INFINITY]), "F32([NaN, NaN])");
    }

    #[test]
    fn attributes_are_cast_to_the_stored_type() {
        let missing = [given("missing_value", F64, &[-999.9, 7.0])];
        assert_eq!(decoded(F32, &missing, &[-999.9, 7.0, 8.0]), "F32([NaN, NaN, 8.0])");
        assert_eq!(decoded(F16, &missing, &[-1000.0, -999.5]), "F32([NaN, -999.5])");
        assert_eq!(
            decoded(F32, &[given("valid_max", F64, &[0.1])], &[0.1, 0.2]),
            "F32([0.1, NaN])"
        );
        let text = [("missing_value", Attribute::Text("-9.f".into()))];
        assert_eq!(decoded(F32, &text, &[-9.0]), "F32([NaN])");
    }

    #[test]
    fn unsigned_comes_before_masking_and_masking_before_unpacking() {
        let attributes = [
            ("_Unsigned", Attribute::Text("true".into())),
            given("_FillValue", I8, &[-10.0]),
            given("valid_range", I8, &[1.0, -6.0]),
            given("scale_factor", F64, &[-0.5]),
        ];
        let values = decoded(I8, &attributes, &[0.0, 2.0, -10.0, -6.0, -5.0]);
        assert_eq!(values, "F64([NaN, -1.0, NaN, -125.0, NaN])");
    }

    #[test]
    fn a_floating_range_is_unpacked_only_if_it_must_be() {
        let packing = [given("scale_factor", F32, &[0.25]), given("add_offset", F32, &[400.0])];
        let with_range = |range: [f64; 2]| {
            let attributes = [&packing[..], &[given("valid_range", F32, &range)]].concat();
            decoded(I16, &attributes, &[-800.0, 8.0, 30001.0])
        };
        assert_eq!(with_range([150.0, 350.0]), "F32([200.0, NaN, NaN])");
        assert_eq!(with_range([0.0, 30000.0]), "F32([NaN, 402.0, NaN])");
    }
}
