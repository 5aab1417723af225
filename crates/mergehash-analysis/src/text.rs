//! Text as editors and shells save it. PowerShell's `>`, for one, writes UTF-16.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::Error;

/// The text, with anything undecodable replaced, and whether there was any such.
pub(crate) fn decode_lossy(bytes: &[u8]) -> (Cow<'_, str>, bool) {
    let unmarked: &Encoding = match bytes {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ => UTF_8,
    };
    let (text, _, is_damaged) = unmarked.decode(bytes);
    (text, is_damaged)
}

pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    match decode_lossy(bytes) {
        (text, false) => Ok(text),
        (text, true) => {
            let line =
                1 + text.chars().take_while(|&c| c != '\u{FFFD}').filter(|&c| c == '\n').count();
            Err(Error::malformed(format!(
                "line {line} is not UTF-8 or UTF-16 text; save the file as UTF-8"
            )))
        }
    }
}
