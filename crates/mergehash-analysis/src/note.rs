use std::fmt;

/// A choice that was made for the user, or a warning.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    text: String,
    is_warning: bool,
}

impl Note {
    /// A choice that was made.
    pub fn choice(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_warning: false }
    }

    /// Something that may be wrong.
    pub fn warning(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_warning: true }
    }

    /// Whether something may be wrong, as opposed to a choice that was made.
    pub fn is_warning(&self) -> bool {
        self.is_warning
    }
}

impl From<&mergehash_io::Note> for Note {
    fn from(note: &mergehash_io::Note) -> Self {
        Self { text: note.to_string(), is_warning: note.is_warning() }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}
