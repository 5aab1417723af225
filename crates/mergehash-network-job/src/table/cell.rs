//! What one cell holds.

/// Words for a missing value, in lower case. Spreadsheet errors such as `#N/A` count too.
const MISSING: [&str; 20] = [
    "", "na", "n/a", "n.a.", "<na>", "nan", "-nan", "null", "none", "missing", "-", "--", "---",
    "–", "—", "?", ".", "..", "...", "\\n",
];
const SPACES_AND_APOSTROPHES: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    Missing,
    Text,
}

/// The sign before the decimals. The other one may then group thousands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Point,
    Comma,
}

pub(super) fn kind(cell: &str) -> Kind {
    match number(cell, Mark::Point).or_else(|| number(cell, Mark::Comma)) {
        Some(value) if value.is_finite() => Kind::Number,
        Some(_) => Kind::Missing,
        None if is_spreadsheet_error(cell) => Kind::Missing,
        None if MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word)) => Kind::Missing,
        None => Kind::Text,
    }
}

fn is_spreadsheet_error(cell: &str) -> bool {
    let is_error = |rest: &str| rest.ends_with(['!', '?']) || ["N/A", "NV"].contains(&rest);
    cell.strip_prefix('#').is_some_and(|rest| !rest.contains(' ') && is_error(rest))
}

/// The value of a cell that is a number with this decimal mark.
pub(super) fn number(cell: &str, mark: Mark) -> Option<f64> {
    if (mark == Mark::Point || !cell.contains('.'))
        && let Ok(value) = cell.parse()
    {
        return Some(value);
    }
    let in_brackets = || cell.strip_prefix('(')?.strip_suffix(')');
    let negated =
        cell.strip_prefix(['-', '−']).or_else(|| cell.strip_suffix('-')).or_else(in_brackets);
    let magnitude = negated.unwrap_or(cell.strip_prefix('+').unwrap_or(cell));
    let (decimal, thousands) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) = magnitude.split_once(decimal).unwrap_or((magnitude, ""));
    if !magnitude.starts_with(|c: char| c.is_ascii_digit() || c == decimal) {
        return None;
    }
    let groups: Vec<&str> =
        whole.split(|c| c == thousands || SPACES_AND_APOSTROPHES.contains(&c)).collect();
    let well_grouped = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3 && group.parse::<u16>().is_ok());
    if groups.len() > 1 && !well_grouped {
        return None;
    }
    let point = if whole.len() < magnitude.len() { "." } else { "" };
    let value: f64 =
        format!("{}{point}{}", groups.concat(), fraction.replace('−', "-")).parse().ok()?;
    Some(if negated.is_some() { -value } else { value })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_as_people_write_them() {
        for (cell, with_point, with_comma) in [
            ("12", Some(12.0), Some(12.0)),
            ("-1.5e3", Some(-1500.0), None),
            ("−1,5E-1", None, Some(-0.15)),
            ("(2.5)", Some(-2.5), None),
            ("2,5-", None, Some(-2.5)),
            ("1,234.5", Some(1234.5), None),
            ("1.234,5", None, Some(1234.5)),
            ("1\u{a0}234,5", None, Some(1234.5)),
            ("1,234", Some(1234.0), Some(1.234)),
            ("0,234", None, Some(0.234)),
            ("31.01.2024", None, None),
            ("2024-01", None, None),
            ("--1", None, None),
        ] {
            let found = (number(cell, Mark::Point), number(cell, Mark::Comma));
            assert_eq!(found, (with_point, with_comma), "{cell}");
        }
    }

    #[test]
    fn gaps_are_not_text() {
        for cell in ["", "NA", "NaN", "-inf", "#DIV/0!", "#N/A", "-", "."] {
            assert_eq!(kind(cell), Kind::Missing, "{cell}");
        }
        assert_eq!([kind("ca. 5"), kind("#3")], [Kind::Text; 2]);
    }
}
