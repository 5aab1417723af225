use std::fmt;

/// Something that the user should know: a choice that was made, or a warning. It displays as one line.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Note {
    text: String,
    warning: bool,
}

impl Note {
    /// A choice that was made. Equal notes about one series are merged.
    pub fn choice(text: impl Into<String>) -> Self {
        Self { text: text.into(), warning: false }
    }

    /// Something that may be wrong.
    pub fn warning(text: impl Into<String>) -> Self {
        Self { text: text.into(), warning: true }
    }

    /// Whether something may be wrong, as opposed to a choice that was made.
    pub fn is_warning(&self) -> bool {
        self.warning
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text.replace(char::is_control, " "))
    }
}
