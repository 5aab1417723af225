//! Time between steps by their dates, which unlike their values do not depend on a file's epoch.

use crate::Step;

/// A step's label, read as a date of an unknown calendar.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Date {
    year: u32,
    month: usize,
    day: u32,
    share_of_day: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Calendar {
    Gregorian,
    NoLeap,
    ThirtyDays,
}

impl Step {
    /// Days since the year 0, if the label is a date. They are Gregorian, so across the end of a
    /// month a model's calendar can be out by two.
    pub fn days(&self) -> Option<f64> {
        Date::of(self).map(|date| date.days(Calendar::Gregorian))
    }
}

impl Date {
    pub fn of(step: &Step) -> Option<Self> {
        let (date, time) = step.label.split_once('T').unwrap_or((&step.label, "0"));
        let [year, month, day] = date.split('-').collect::<Vec<_>>()[..] else { return None };
        let clock = time.split(':').zip([24.0, 1440.0, 86400.0]);
        Some(Self {
            year: year.parse().ok().filter(|_| year.len() == 4)?,
            month: month.parse().ok().filter(|month| (1..=12).contains(month))?,
            day: day.parse().ok()?,
            share_of_day: clock
                .map(|(part, per_day)| Some(part.parse::<f64>().ok()? / per_day))
                .sum::<Option<_>>()?,
        })
    }

    fn month_lengths(self, calendar: Calendar) -> [u32; 12] {
        let is_leap = leap_years_before(self.year + 1) > leap_years_before(self.year);
        match calendar {
            Calendar::ThirtyDays => [30; 12],
            _ => {
                let february = 28 + u32::from(is_leap && calendar == Calendar::Gregorian);
                [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
            }
        }
    }

    fn days(self, calendar: Calendar) -> f64 {
        let before_year = match calendar {
            Calendar::Gregorian => 365 * self.year + leap_years_before(self.year),
            Calendar::NoLeap => 365 * self.year,
            Calendar::ThirtyDays => 360 * self.year,
        };
        let before_month: u32 = self.month_lengths(calendar)[..self.month - 1].iter().sum();
        f64::from(before_year + before_month) + f64::from(self.day) - 1.0 + self.share_of_day
    }
}

fn leap_years_before(year: u32) -> u32 {
    year.div_ceil(4) - year.div_ceil(100) + year.div_ceil(400)
}

/// The days from each date to the next, in the calendar that has them all and leaves the fewest unused.
pub(crate) fn gaps(dates: &[Date]) -> Option<Vec<f64>> {
    let has_all = |&calendar: &Calendar| {
        dates.iter().all(|date| date.day <= date.month_lengths(calendar)[date.month - 1])
    };
    let gaps = |calendar| -> Vec<f64> {
        dates.windows(2).map(|pair| pair[1].days(calendar) - pair[0].days(calendar)).collect()
    };
    let calendars = [Calendar::Gregorian, Calendar::NoLeap, Calendar::ThirtyDays];
    let candidates = calendars.into_iter().filter(has_all).map(gaps);
    candidates.min_by(|a, b| a.iter().sum::<f64>().total_cmp(&b.iter().sum()))
}

#[cfg(test)]
mod tests {
    use mergehash_io::Role;

    use super::*;

    fn gaps_of(labels: &[&str]) -> Vec<f64> {
        let date = |label: &&str| {
            Date::of(&Step { label: label.to_string(), ..Step::new("t", Role::Time, 0) })
        };
        gaps(&labels.iter().map(date).collect::<Option<Vec<_>>>().unwrap()).unwrap()
    }

    #[test]
    fn the_dates_show_their_calendar() {
        assert_eq!(gaps_of(&["1999-12-31T18:00:00", "2000-02-29", "2000-03-01"]), [59.25, 1.0]);
        assert_eq!(gaps_of(&["2000-02-28", "2000-03-01", "2000-03-31"]), [1.0, 30.0]);
        assert_eq!(
            gaps_of(&["2001-01-30", "2001-02-01", "2001-02-30", "2001-03-02"]),
            [1.0, 29.0, 2.0]
        );
    }
}
