//! Text as editors, spreadsheets and shells save it. PowerShell's `>`, for one, writes UTF-16.

use std::borrow::Cow;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text in some bytes, and whether it is certain.
///
/// UTF-8 and UTF-16 are, with or without a byte-order mark. Anything else is read as Windows-1252,
/// and damage after a mark is replaced.
pub fn decode_text(bytes: &[u8]) -> (Cow<'_, str>, bool) {
    let unmarked = match bytes {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let (text, encoding, is_damaged) = unmarked.decode(bytes);
    (text, !is_damaged && encoding != WINDOWS_1252)
}
