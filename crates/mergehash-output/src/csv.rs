use std::borrow::Cow;

/// `text` as one CSV cell that stays text.
///
/// Commas, quotes and line breaks are quoted. Text that a spreadsheet would run as a formula gets
/// an apostrophe in front; a plain signed number such as `-12.5` is left alone.
pub fn csv_text(text: &str) -> Cow<'_, str> {
    let starts_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    let guarded = starts_formula && !text.parse::<f64>().is_ok_and(f64::is_finite);
    // Spreadsheets in some locales split at semicolons and tabs as well.
    let quoted = text.contains([',', ';', '"', '\t', '\n', '\r']);
    let guard = if guarded { "'" } else { "" };
    match (quoted, guarded) {
        (true, _) => format!("\"{guard}{}\"", text.replace('"', "\"\"")).into(),
        (false, true) => format!("{guard}{text}").into(),
        (false, false) => text.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        for (text, cell) in [
            ("flow.nc:u[time=3]", "flow.nc:u[time=3]"),
            ("-12.5", "-12.5"),
            ("a,b", "\"a,b\""),
            ("say \"hi\"\n", "\"say \"\"hi\"\"\n\""),
            ("=cmd()", "'=cmd()"),
            (" @SUM(1,2)", "\"' @SUM(1,2)\""),
            ("-2+3", "'-2+3"),
        ] {
            assert_eq!(csv_text(text), cell);
        }
    }
}
