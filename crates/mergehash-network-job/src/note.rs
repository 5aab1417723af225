use std::fmt;

/// The most names that a note lists.
const LISTED: usize = 5;

/// Something that the user should know: a choice that was made, or a warning.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    text: String,
    warning: bool,
}

impl Note {
    pub(crate) fn choice(text: impl Into<String>) -> Self {
        Self { text: text.into(), warning: false }
    }

    pub(crate) fn warning(text: impl Into<String>) -> Self {
        Self { text: text.into(), warning: true }
    }

    /// Whether something may be wrong, as opposed to a choice that was made.
    pub fn is_warning(&self) -> bool {
        self.warning
    }
}

impl From<&mergehash_io::Note> for Note {
    fn from(note: &mergehash_io::Note) -> Self {
        Self { text: note.to_string(), warning: note.is_warning() }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// Text from a file, made short and harmless enough for one line of a terminal.
pub(crate) fn quoted(text: &str) -> String {
    let short: String = text.chars().take(40).collect();
    let more = if short.len() < text.len() { "..." } else { "" };
    format!("'{}{more}'", short.replace(char::is_control, " "))
}

/// The first few of `names`, quoted.
pub(crate) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names = names.into_iter();
    let first = names.by_ref().take(LISTED).map(quoted).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}
