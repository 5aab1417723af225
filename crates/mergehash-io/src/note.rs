use std::fmt;

/// Something that the user should know about how the inputs were read.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Note {
    text: String,
    warning: bool,
}

impl Note {
    /// A choice that was made. Equal notes are merged, so leave the file's name out.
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

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text.replace(char::is_control, " "))
    }
}
