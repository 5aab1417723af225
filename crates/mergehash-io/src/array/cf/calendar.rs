//! Dates from CF time coordinates, such as `days since 1850-01-01` in a 360-day calendar.

/// Times are counted in microseconds.
const SECOND: i128 = 1_000_000;
const DAY: i128 = 86_400 * SECOND;

/// Year, month and day.
type Date = [i64; 3];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Calendar {
    /// Julian until 4 October 1582, Gregorian from the next day, the 15th.
    Standard,
    Gregorian,
    Julian,
    /// Every year has months of these lengths.
    Fixed([i64; 12]),
}

impl Calendar {
    const FIRST_GREGORIAN: Date = [1582, 10, 15];

    fn parse(name: &str) -> Option<Self> {
        let fixed = |february| Self::Fixed([31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]);
        Some(match name.to_lowercase().as_str() {
            "" | "standard" | "gregorian" => Self::Standard,
            "proleptic_gregorian" | "tai" | "utc" => Self::Gregorian,
            "julian" => Self::Julian,
            "noleap" | "no_leap" | "365_day" | "365_days" => fixed(28),
            "all_leap" | "366_day" | "366_days" => fixed(29),
            "360_day" | "360_days" => Self::Fixed([30; 12]),
            _ => return None,
        })
    }

    /// A running count of days: the Julian day number, in the real calendars.
    fn day_number(self, date @ [year, month, day]: Date) -> i64 {
        // Years that start in March have their leap day last.
        let years = year + 4800 - i64::from(month < 3);
        let julian = day + (153 * ((month + 9) % 12) + 2) / 5 + 365 * years + years.div_euclid(4);
        match self {
            Self::Fixed(months) => {
                let before: i64 = months[..month as usize - 1].iter().sum();
                year * months.iter().sum::<i64>() + before + day - 1
            }
            Self::Standard if date < Self::FIRST_GREGORIAN => julian - 32083,
            Self::Julian => julian - 32083,
            _ => julian - years.div_euclid(100) + years.div_euclid(400) - 32045,
        }
    }

    fn date(self, number: i64) -> Date {
        let calendar = match self {
            Self::Standard if number < self.day_number(Self::FIRST_GREGORIAN) => Self::Julian,
            Self::Standard => Self::Gregorian,
            other => other,
        };
        let start = |year, month| calendar.day_number([year, month, 1]);
        // From the mean year, which is never off by more than one.
        let guess = ((number - start(0, 1)) * 400).div_euclid(start(400, 1) - start(0, 1));
        let year = (guess - 1..=guess + 1).rfind(|&year| start(year, 1) <= number).unwrap_or(guess);
        let month = (1..=12).rfind(|&month| start(year, month) <= number).unwrap_or(1);
        [year, month, number - start(year, month) + 1]
    }
}

/// What the numbers of a time coordinate mean.
#[derive(Debug)]
pub(super) struct TimeUnits {
    calendar: Calendar,
    /// The origin and the unit; or none, for CDO's dates written as `20001231.5`.
    since: Option<(i128, f64)>,
}

impl TimeUnits {
    pub fn parse(units: &str, calendar: Option<&str>) -> Option<Self> {
        let calendar = Calendar::parse(calendar.unwrap_or_default())?;
        if units == "day as %Y%m%d.%f" {
            return Some(Self { calendar, since: None });
        }
        let units = units.to_lowercase();
        let (unit, origin) = units.split_once(" since ")?;
        let seconds = match (unit.trim(), calendar) {
            ("nanoseconds" | "nanosecond" | "ns", _) => 1e-9,
            ("microseconds" | "microsecond" | "us", _) => 1e-6,
            ("milliseconds" | "millisecond" | "msec" | "ms", _) => 1e-3,
            ("seconds" | "second" | "secs" | "sec" | "s", _) => 1.0,
            ("minutes" | "minute" | "mins" | "min", _) => 60.0,
            ("hours" | "hour" | "hrs" | "hr" | "h", _) => 3600.0,
            ("days" | "day" | "d", _) => 86_400.0,
            ("weeks" | "week", _) => 7.0 * 86_400.0,
            ("common_years" | "common_year", _) => 365.0 * 86_400.0,
            // Elsewhere, writers disagree on how long a month or a year is.
            ("months" | "month", Calendar::Fixed([30, ..])) => 30.0 * 86_400.0,
            ("years" | "year", Calendar::Fixed(days)) => days.iter().sum::<i64>() as f64 * 86_400.0,
            _ => return None,
        };
        let origin = parse_origin(origin.trim(), calendar)?;
        Some(Self { calendar, since: Some((origin, seconds * SECOND as f64)) })
    }

    /// The date in ISO 8601 form, with the time of day unless that is midnight.
    pub fn date(&self, value: f64) -> Option<String> {
        let (origin, unit, value) = match self.since {
            Some((origin, unit)) => (origin, unit, value),
            None => {
                let digits = value as i64;
                let date = [digits / 10_000, digits / 100 % 100, digits % 100];
                (midnight(date, self.calendar)?, DAY as f64, value.fract())
            }
        };
        // A fraction of a day or an hour is not meant to be finer than a second.
        let precision = if unit > SECOND as f64 { SECOND } else { 1 };
        let ticks = Some((value * unit / precision as f64).round()).filter(|t| t.abs() < 1e20)?;
        let moment = origin + ticks as i128 * precision;
        let date_of = |moment: i128| {
            Some(self.calendar.date(i32::try_from(moment.div_euclid(DAY)).ok()?.into()))
        };
        let ([year, month, day], time) = (date_of(moment)?, moment.rem_euclid(DAY));

        // These calendars have no year 0. Climatologies use it all the same, and stay within it.
        let years = [date_of(origin)?[0], year];
        let is_historical = matches!(self.calendar, Calendar::Standard | Calendar::Julian);
        if is_historical && years != [0, 0] && years.iter().any(|&year| year < 1) {
            return None;
        }
        let mut text =
            format!("{}{:04}-{month:02}-{day:02}", if year < 0 { "-" } else { "" }, year.abs());
        let (seconds, fraction) = (time / SECOND, time % SECOND);
        if time != 0 {
            text += &format!("T{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
        }
        if fraction != 0 {
            text += format!(".{fraction:06}").trim_end_matches('0');
        }
        Some(text)
    }
}

/// The start of a day, if the calendar has it.
fn midnight(date @ [year, month, day]: Date, calendar: Calendar) -> Option<i128> {
    let is_sane = year.abs() < 1_000_000 && (1..=12).contains(&month) && (1..=31).contains(&day);
    let number = is_sane.then(|| calendar.day_number(date))?;
    (calendar.date(number) == date).then(|| i128::from(number) * DAY)
}

/// Reads `1992-10-8 15:15:42.5 -6:00`, in lower case; all but the year may be left off.
fn parse_origin(text: &str, calendar: Calendar) -> Option<i128> {
    let text =
        ["utc", "gmt", "z"].iter().fold(text, |text, zone| text.trim_end_matches(zone).trim());
    let (date, rest) = text.split_once([' ', 't', '_']).unwrap_or((text, ""));
    let (sign, date) = date.strip_prefix('-').map_or((1, date), |date| (-1, date));
    let parts: Vec<i64> = date.split('-').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let date = match parts[..] {
        [packed] if date.len() == 8 => [packed / 10_000, packed / 100 % 100, packed % 100],
        [year] => [sign * year, 1, 1],
        [year, month] => [sign * year, month, 1],
        [year, month, day] => [sign * year, month, day],
        _ => return None,
    };
    let rest = rest.trim();
    let (time, zone) = rest.split_at(rest.find([' ', '+', '-']).unwrap_or(rest.len()));
    let (east, zone) = (!zone.contains('-'), zone.trim_start_matches([' ', '+', '-']));
    let zone = match zone.split_at_checked(2) {
        Some((hours, minutes)) if zone.len() == 4 && !zone.contains(':') => {
            clock(&format!("{hours}:{minutes}"))?
        }
        _ => clock(zone)?,
    };
    Some(midnight(date, calendar)? + clock(time)? - if east { zone } else { -zone })
}

/// Reads hours, and minutes and seconds if they follow.
fn clock(text: &str) -> Option<i128> {
    if text.is_empty() {
        return Some(0);
    }
    let mut units = [3600.0, 60.0, 1.0].into_iter();
    let part = |part: &str| {
        Some(
            part.parse::<f64>().ok().filter(|number| (0.0..=60.0).contains(number))?
                * units.next()?,
        )
    };
    Some((text.split(':').map(part).sum::<Option<f64>>()? * SECOND as f64).round() as i128)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn date(value: f64, units: &str, calendar: &str) -> Option<String> {
        TimeUnits::parse(units, Some(calendar))?.date(value)
    }

    #[test]
    fn each_calendar_has_its_own_february() {
        for (calendar, expected) in [
            ("standard", "1900-03-01"),
            ("proleptic_gregorian", "1900-03-01"),
            ("julian", "1900-02-29"),
            ("noleap", "1900-03-01"),
            ("all_leap", "1900-02-29"),
            ("360_day", "1900-02-30"),
        ] {
            assert_eq!(date(59.0, "days since 1900-1-1", calendar).unwrap(), expected);
        }
    }

    #[test]
    fn origins_come_in_many_forms() {
        for (value, units, calendar, expected) in [
            (1.0, "days since 1582-10-04", "", "1582-10-15"),
            (17_067_072.0, "hours since 1-1-1 00:00:0.0", "", "1948-01-01"),
            (0.0, "seconds since 1992-10-8 15:15:42.5 -6:00", "", "1992-10-08T21:15:42.5"),
            (-1.0, "Minutes since 2000-01-01T05:30:00+0530", "", "1999-12-31T23:59:00"),
            (0.333_333_33, "days since 2000-01-01T00:00:00Z", "", "2000-01-01T08:00:00"),
            (1.5e18, "nanoseconds since 1970-01-01 UTC", "", "2017-07-14T02:40:00"),
            (13.5, "months since 2000-01", "360_day", "2001-02-16"),
            (365.0, "days since 0000-01-01", "noleap", "0001-01-01"),
            (366.0, "hour since 0000-01-01 00:00:00", "", "0000-01-16T06:00:00"),
            (20_001_231.5, "day as %Y%m%d.%f", "", "2000-12-31T12:00:00"),
        ] {
            assert_eq!(date(value, units, calendar).as_deref(), Some(expected), "{units}");
        }
    }

    #[test]
    fn doubtful_times_are_not_decoded() {
        for (value, units, calendar) in [
            (1.0, "months since 2000-01-01", "standard"),
            (1.0, "days since 2001-02-29", ""),
            (1.0, "days since 1582-10-10", ""),
            (1.0, "days since the start", ""),
            (1.0, "days since 2000-01-01", "none"),
            (730_000.0, "days since 0000-01-01", ""),
            (1e300, "days since 2000-01-01", ""),
        ] {
            assert_eq!(date(value, units, calendar), None, "{units}");
        }
    }

    #[test]
    fn dates_and_day_numbers_are_inverse() {
        for name in ["standard", "proleptic_gregorian", "julian", "noleap", "360_day"] {
            let calendar = Calendar::parse(name).unwrap();
            for number in (-1_000_000..4_000_000).step_by(211) {
                let date = calendar.date(number);
                assert_eq!(midnight(date, calendar), Some(i128::from(number) * DAY), "{date:?}");
            }
        }
    }
}
