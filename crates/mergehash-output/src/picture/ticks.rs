/// Which round numbers suit a scale.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Real,
    Whole,
    Longitude,
    Latitude,
}

/// Round values from `low` to `high`, about `most` at most, with their labels.
pub(super) fn ticks(low: f64, high: f64, most: usize, unit: Unit) -> Vec<(f64, String)> {
    let least_step = (high - low) / most.max(2) as f64;
    if !least_step.is_normal() {
        return vec![(low, low.to_string())];
    }
    let step = round_step(least_step, unit);
    let first = (low / step - 1e-9).ceil();
    // Adding zero turns -0 into 0.
    let values = (0..=most.max(2)).map(|tick| (first + tick as f64) * step + 0.0);
    values
        .take_while(|&value| value <= high + step * 1e-9)
        .map(|value| (value, label(value, step, unit)))
        .collect()
}

fn round_step(least: f64, unit: Unit) -> f64 {
    if matches!(unit, Unit::Longitude | Unit::Latitude) && least > 10.0 {
        return [15.0, 30.0, 60.0, 90.0].into_iter().find(|&step| step >= least).unwrap_or(180.0);
    }
    let power = 10_f64.powi(least.log10().floor() as i32);
    let step = power * [1.0, 2.0, 5.0].into_iter().find(|m| m * power >= least).unwrap_or(10.0);
    if unit == Unit::Whole { step.max(1.0) } else { step }
}

fn label(value: f64, step: f64, unit: Unit) -> String {
    let step_exponent = (step.log10() + 1e-9).floor();
    let decimals = (-step_exponent).max(0.0) as usize;
    let degrees = |value: f64, [positive, negative]: [&str; 2]| {
        let on_border = value.abs() < step / 2.0 || (value.abs() - 180.0).abs() < step * 1e-6;
        let side = if value > 0.0 { positive } else { negative };
        format!("{:.decimals$}°{}", value.abs(), if on_border { "" } else { side })
    };
    match unit {
        Unit::Longitude => degrees((value + 180.0).rem_euclid(360.0) - 180.0, ["E", "W"]),
        Unit::Latitude => degrees(value, ["N", "S"]),
        _ if value == 0.0 => "0".to_owned(),
        _ if (-4.0..6.0).contains(&step_exponent) => format!("{value:.decimals$}"),
        _ => {
            let digits = ((value.abs().log10() + 1e-9).floor() - step_exponent).max(0.0) as usize;
            format!("{value:.digits$e}")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(low: f64, high: f64, most: usize, unit: Unit) -> String {
        let labels: Vec<_> = ticks(low, high, most, unit).into_iter().map(|t| t.1).collect();
        labels.join(" ")
    }

    #[test]
    fn ticks_are_round_numbers() {
        assert_eq!(labels(-0.13, 0.3, 5, Unit::Real), "-0.1 0 0.1 0.2 0.3");
        assert_eq!(labels(0.0, 2.0, 8, Unit::Whole), "0 1 2");
        assert_eq!(labels(1e-7, 2e-7, 3, Unit::Real), "1.0e-7 1.5e-7 2.0e-7");
        assert_eq!(labels(3.0, 3.0, 5, Unit::Real), "3");
    }

    #[test]
    fn degrees_name_their_hemisphere() {
        assert_eq!(labels(0.0, 360.0, 4, Unit::Longitude), "0° 90°E 180° 90°W 0°");
        assert_eq!(labels(-5.0, 5.0, 2, Unit::Latitude), "5°S 0° 5°N");
    }
}
