use mergehash_analysis::Note;
use mergehash_tree::MergeTree;

use crate::Settings;

/// Counts the items whose values are far from those that an archive was made for.
#[derive(Debug, Default)]
pub(crate) struct Strays {
    first: Option<(String, (f64, f64))>,
    count: usize,
}

impl Strays {
    pub fn look_at(&mut self, name: &str, tree: &MergeTree, settings: &Settings) {
        if settings.is_stray(tree) {
            self.first.get_or_insert_with(|| (name.to_owned(), tree.range()));
            self.count += 1;
        }
    }

    pub fn warning(&self, settings: &Settings) -> Option<Note> {
        let (name, (least, most)) = self.first.as_ref()?;
        let (low, high) = settings.range;
        let [least, most, low, high] = [*least, *most, low, high].map(|value| value as f32);
        let others = match self.count {
            1 => String::new(),
            count => format!(" (the first of {count} such items)"),
        };
        Some(Note::warning(format!(
            "{name}{others} has values from {least} to {most}, far outside the range of {low} to \
             {high} that the archive was made for; check the variable and its units"
        )))
    }
}
