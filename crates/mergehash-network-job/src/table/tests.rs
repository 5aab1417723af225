use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::parse;
use crate::dataset::Matrix;

const CLEAN: &str = "Zürich,Oslo\n1234.5,-2\n3,4.25\n0.5,7\n2,1\n";
const VALUES: [f64; 8] = [1234.5, -2.0, 3.0, 4.25, 0.5, 7.0, 2.0, 1.0];

/// The names, the values by row, and the notes.
fn read(bytes: impl AsRef<[u8]>) -> Result<(String, Vec<f64>, String), String> {
    let dataset = parse(bytes.as_ref(), &[])?;
    let Matrix::F64(values) = &dataset.values else { unreachable!() };
    let notes: Vec<String> = dataset.notes.iter().map(ToString::to_string).collect();
    Ok((
        dataset.nodes.names().unwrap().join("|"),
        values.iter().copied().collect(),
        notes.join("\n"),
    ))
}

#[track_caller]
fn assert_clean(bytes: impl AsRef<[u8]>) {
    let (names, values, _) = read(bytes).unwrap();
    assert_eq!((names.as_str(), &values[..]), ("Zürich|Oslo", &VALUES[..]));
}

fn with_first_column(cells: [&str; 5]) -> String {
    cells.iter().zip(CLEAN.lines()).map(|(cell, line)| format!("{cell},{line}\n")).collect()
}

#[test]
fn encodings_and_line_ends() {
    assert_eq!(read(CLEAN).unwrap().2, "");
    let marked = format!("\u{feff}{CLEAN}");
    assert_clean(&marked);
    assert_clean(marked.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    assert_clean(CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_clean(CLEAN.chars().map(|c| c as u8).collect::<Vec<_>>());
    assert_clean(CLEAN.replace('\n', "\r"));
    assert_clean(CLEAN.replace('\n', "\r\n \r\n"));
}

#[test]
fn separators_and_decimal_marks() {
    for separator in [";", "\t", "|", ", ", "   "] {
        assert_clean(CLEAN.replace(',', separator));
    }
    let german = CLEAN.replace(',', ";").replace('.', ",");
    assert_clean(&german);
    assert_clean(german.replace("1234", "1.234"));
    assert_clean(format!("sep=;\n{german}"));
    assert_clean(CLEAN.replace("1234.5", "\"1,234.5\""));
    assert_clean(CLEAN.replace('\n', ",\n"));
    assert_clean(format!("# {}", CLEAN.replace(',', " ")));
}

#[test]
fn rows_around_the_data() {
    assert_clean(format!("Rain, by city\nRows:,4\n\n{CLEAN}"));
    assert_clean(format!("# made on,a Monday\n{CLEAN}# end, 2 columns\n"));
    assert_clean(format!("```csv\n{CLEAN}```\n"));
    assert_clean(format!("Europe,Europe\n{}", CLEAN.replace("Oslo\n", "Oslo\nmm,cm\n")));
    let years = with_first_column(["Year", "1990", "1991", "1995", "1996"]);
    assert_clean(format!("{years}Total,1240,10.25\nSource: our gauges\n,,\n"));
    assert_eq!(read("a,b\n1,2\n3,1\n1,2\n2,2\n1,1\n8,8\n").unwrap().1.len(), 10);
}

#[test]
fn columns_that_are_not_series() {
    assert_clean(with_first_column([
        "when",
        "31.01.2024",
        "29.02.2024",
        "31.03.2024",
        "30.04.2024",
    ]));
    assert_clean(with_first_column(["when", "45322", "45351", "45382", "45412"]));
    assert_clean(with_first_column(["Time (s)", "0.1", "0.2", "0.8", "0.9"]));
    assert_clean(with_first_column(["", "0", "1", "2", "3"]));
    assert_clean(&with_first_column(["", "1", "2", "3", "4"])[1..]);
}

#[test]
fn headers_of_numbers_and_no_header() {
    let dated = with_first_column(["date", "2001-01", "2001-02", "2001-03", "2001-04"]);
    let (names, values, _) = read(dated.replace("Zürich,Oslo", "10.5,20")).unwrap();
    assert_eq!((names.as_str(), &values[..]), ("10.5|20", &VALUES[..]));
    assert_eq!(read("0,1,2\n5,3,4\n2,2,9\n").unwrap().0, "0|1|2");
    let (names, values, _) = read(CLEAN.split_once('\n').unwrap().1).unwrap();
    assert_eq!((names.as_str(), &values[..]), ("column 1|column 2", &VALUES[..]));
}

#[test]
fn gaps_keep_their_place_and_fill_values_are_pointed_out() {
    let (_, values, notes) = read("day,a,b\n1,,\n2,1,NA\n3,#N/A,2\n4,-999,3\n").unwrap();
    assert_eq!(format!("{values:?}"), "[NaN, NaN, 1.0, NaN, NaN, 2.0, -999.0, 3.0]");
    assert!(notes.contains("--missing=-999"));
}

#[test]
fn faults_are_named() {
    for (table, cause) in [
        ("", "the file is empty"),
        ("a,b\n", "no rows of numbers"),
        ("a,b\n1,2\n", "fewer than two rows"),
        ("a,b\n1,2\n\n3,ca. 4\n5,6\n", "line 4, 'b': 'ca. 4' is not a number"),
        ("a,b,c\n1,2,3\n4,5\n6,7,8\n", "line 3 has 2 cells, but the table has 3 columns"),
        ("a,b\n1,5,2,5\n3,5,4,5\n", "line 2 has 4 cells"),
        ("a;b\n1.5;2\n3;4,5\n", "'1.5' on line 2 has a decimal point, but '4,5' on line 3"),
        ("a;b\n1,234;2\n987;4\n", "may mark decimals or thousands"),
        ("year,a\n1,2\n2,4\n", "at least 2 columns"),
        ("PK\x03\x04\0\0", "neither a known format nor text"),
    ] {
        let error = read(table).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(8),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_gives_a_table_or_an_error(text in "([0-9]{1,2}|[,,,;\n\n]|[-a#\". é\t]){0,40}") {
        if let Ok(dataset) = parse(text.as_bytes(), &[]) {
            let (steps, series) = dataset.shape();
            prop_assert!(steps >= 2 && series >= 2);
            prop_assert_eq!(dataset.nodes.names().unwrap().len(), series);
        }
    }
}

#[test]
fn totals_and_comments_among_the_rows_are_skipped_with_a_note() {
    let table = "month,Zürich,Oslo\nJan,1234.5,-2\nFeb,3,4.25\nTotal,1237.5,2.25\n# moved\nMar,0.5,7\nApr,2,1\n";
    assert_clean(table);
    assert!(read(table).unwrap().2.contains("among the data: line 4 ('Total') and 1 more"));
}

#[test]
fn spaces_may_separate_numbers_with_decimal_commas() {
    assert_clean("Zürich Oslo\n1234,5 -2,0\n3,0 4,25\n0,5 7,0\n2,0 1,0\n");
}

#[test]
fn labels_that_hold_numbers_or_resemble_totals_stay_labels() {
    let weeks = with_first_column(["when", "Week 1", "Week 2", "Week 3", "Week 5"]);
    assert_clean(weeks.replace(',', "\t"));
    assert_clean(weeks);
    assert_clean(with_first_column(["season", "spr", "sum", "aut", "win"]));
}
