//! From bytes to rows of cells.

use std::borrow::Cow;

use csv::StringRecord;
use mergehash_io::decode_text;

use super::cell::{Kind, kind};
use crate::Note;

/// In order of preference: a comma may be a decimal mark, a space may group digits, and the others
/// hardly occur by chance.
const SEPARATORS: [u8; 5] = *b"\t;|, ";
const SPACE: u8 = b' ';
/// The separator is judged on the end of the file, away from titles: on this many lines at most.
const SAMPLE_LINES: usize = 50;

pub(super) struct Row {
    /// Counted from 1.
    pub(super) line: u64,
    cells: StringRecord,
}

impl Row {
    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    /// The cell without spaces around it; empty beyond the row's end.
    pub(super) fn cell(&self, column: usize) -> &str {
        let cell = self.cells.get(column).unwrap_or("").trim();
        // After a separator and a space, the parser no longer sees quotes.
        cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell)
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|column| self.cell(column))
    }

    /// The number of cells, without the empty ones at the end.
    pub(super) fn filled_len(&self) -> usize {
        (0..self.len()).rfind(|&column| !self.cell(column).is_empty()).map_or(0, |last| last + 1)
    }
}

pub(super) fn decode(bytes: &[u8], notes: &mut Vec<Note>) -> Result<String, String> {
    let (text, is_certain) = decode_text(bytes);
    if !is_certain {
        notes.push(Note::warning(
            "the table is not UTF-8, so it was read as Windows-1252; if names look wrong, save it as UTF-8",
        ));
    }
    if text.contains('\0') {
        return Err("it is neither a known format nor text in UTF-8, UTF-16 or Windows-1252".into());
    }
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into()
    })
}

/// The rows, and the separator that was found.
pub(super) fn split(text: &str) -> Result<(Vec<Row>, u8), String> {
    if text.trim().is_empty() {
        return Err("the file is empty".into());
    }
    let separator = match text.lines().next().unwrap_or("").trim_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', declared] => *declared,
        _ => guess_separator(text),
    };
    Ok((parse(text, separator), separator))
}

/// The separator under which the largest share of cells are numbers.
fn guess_separator(text: &str) -> u8 {
    let lines = text.lines().rev().filter(|line| line.contains(|c: char| c.is_ascii_digit()));
    let sample = lines.take(SAMPLE_LINES).collect::<Vec<_>>().join("\n");
    let mut best = (0.0, SPACE);
    for separator in SEPARATORS {
        let (mut numbers, mut filled) = (0, 0);
        for row in parse(&sample, separator) {
            let count = |wanted| row.cells().filter(|&cell| kind(cell) == wanted).count();
            let found = count(Kind::Number);
            numbers += if row.len() > 1 { found } else { 0 };
            filled += found + count(Kind::Text);
        }
        let share = numbers as f64 / filled.max(1) as f64;
        // Labels such as `Week 1` hold numbers too, so spaces beat only a comma, and only outright.
        let may_win = separator != SPACE || best.1 == b',' && share == 1.0;
        if share > best.0 && may_win {
            best = (share, separator);
        }
    }
    best.1
}

fn parse(text: &str, separator: u8) -> Vec<Row> {
    let text: Cow<str> = if separator == SPACE {
        // In aligned columns, a run of spaces is one separator. A comment sign is not a column.
        let words = |line: &str| {
            line.split_whitespace().collect::<Vec<_>>().join(" ").replacen("# ", "#", 1)
        };
        text.lines().map(words).collect::<Vec<_>>().join("\n").into()
    } else {
        text.into()
    };
    let mut builder = csv::ReaderBuilder::new();
    let reader =
        builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    // Text in memory, with rows of any length, leaves the parser nothing to refuse.
    let rows = reader.into_records().flatten().map(|cells| {
        // A record's position lies before the blank lines that precede it.
        let (line, start) = cells.position().map_or((0, 0), |at| (at.line(), at.byte() as usize));
        let blank = text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
        Row { line: line + blank as u64, cells }
    });
    rows.collect()
}
