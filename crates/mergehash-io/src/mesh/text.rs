//! Lines, words and numbers of the text formats.

use std::borrow::Cow;
use std::fmt::Display;
use std::str::{FromStr, SplitWhitespace};

use crate::Error;

/// A file's text. What is not Unicode can only be in names and comments.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    crate::decode_text(bytes).0
}

/// A number as C or Fortran prints it.
pub(crate) fn parse_number<T: FromStr>(word: &str) -> Option<T> {
    word.parse().ok().or_else(|| {
        let word = word.to_ascii_lowercase();
        let is_nan = word.trim_start_matches('-').starts_with("nan(") || word.contains(".#");
        if is_nan { "nan".parse().ok() } else { word.replace('d', "e").parse().ok() }
    })
}

/// The lines that hold more than a `#` comment.
pub(super) struct Lines<'a> {
    rest: &'a str,
    number: usize,
}

/// The words of one line.
#[derive(Clone)]
pub(super) struct Line<'a> {
    words: SplitWhitespace<'a>,
    number: usize,
    /// Whether the file ends inside the last word, which may then be only the start of one.
    pub is_open: bool,
    is_last: bool,
}

impl<'a> Lines<'a> {
    /// The lines of `text`, which has `skipped` lines of its file before it.
    pub fn new(text: &'a str, skipped: usize) -> Self {
        Self { rest: text, number: skipped }
    }

    /// The next line, which a header has promised.
    pub fn expect(&mut self, what: &str) -> Result<Line<'a>, Error> {
        self.next().ok_or_else(|| Error::truncated(format!("it ends before its last {what}")))
    }

    /// Refuses lines beyond those that a header has promised.
    pub fn finish(mut self) -> Result<(), Error> {
        self.next().map_or(Ok(()), |line| Err(line.fault("more follows than the header counts")))
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        // DOS programs may end a file with Ctrl-Z.
        while !matches!(self.rest, "" | "\x1a") {
            let length = self.rest.bytes().position(|byte| byte == b'\n' || byte == b'\r');
            let (line, rest) = self.rest.split_at(length.unwrap_or(self.rest.len()));
            self.rest = rest.strip_prefix("\r\n").or(rest.get(1..)).unwrap_or("");
            self.number += 1;
            // The `#` of a number such as `1.#INF` opens no comment.
            let comment = line.find('#').filter(|&at| !line[..at].ends_with("1."));
            let content = &line[..comment.unwrap_or(line.len())];
            if !content.trim_start().is_empty() {
                let is_last = length.is_none();
                let is_open = is_last && content.trim_end().len() == line.len();
                let (words, number) = (content.split_whitespace(), self.number);
                return Some(Line { words, number, is_open, is_last });
            }
        }
        None
    }
}

impl<'a> Iterator for Line<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        self.words.next()
    }
}

impl Line<'_> {
    /// The next word, as a number.
    pub fn number<T: FromStr>(&mut self, what: &str) -> Result<T, Error> {
        let word = self.next().ok_or_else(|| self.fault(format!("{what} is missing")))?;
        parse_number(word).ok_or_else(|| {
            let hint = if word.contains(',') { ": decimals need a point, not a comma" } else { "" };
            self.fault(format!("'{word:.40}' is not {what}{hint}"))
        })
    }

    pub fn point(&mut self) -> Result<[f64; 3], Error> {
        let mut coordinate = || self.number("a coordinate");
        Ok([coordinate()?, coordinate()?, coordinate()?])
    }

    /// In a last line without an end, the likely cause of a fault is a cut.
    pub fn fault(&self, detail: impl Display) -> Error {
        let detail = format!("line {}: {detail}", self.number);
        if self.is_last { Error::truncated(detail) } else { Error::malformed(detail) }
    }
}
