//! Matching, listing and shortening names.

use std::collections::HashSet;
use std::path::{Component, Path};

/// Whether a name fits a pattern in which `*` stands for any text within one part of a path.
pub(crate) fn matches(pattern: &str, name: &str) -> bool {
    pattern.split('/').count() == name.split('/').count()
        && pattern
            .split('/')
            .zip(name.split('/'))
            .all(|(pattern, name)| part_matches(pattern, name))
}

fn part_matches(pattern: &str, name: &str) -> bool {
    let Some((first, rest)) = pattern.split_once('*') else { return pattern == name };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inner = name.strip_prefix(first).and_then(|name| name.strip_suffix(last));
    inner.is_some_and(|inner| {
        middle.split('*').try_fold(inner, |left, piece| Some(left.split_once(piece)?.1)).is_some()
    })
}

/// Names for a message: the first few, and how many more there are.
pub(crate) fn listed<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    const SHOWN: usize = 12;
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(SHOWN).map(|n| n.as_ref().to_owned()).collect();
    match names.count() {
        0 if shown.is_empty() => "none".to_owned(),
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The last parts of each path: as few as tell all the files apart, and as many for each.
pub(crate) fn short_names(paths: &[&Path]) -> Vec<String> {
    let parts = |path: &&Path| -> Vec<String> {
        let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_path_buf());
        let named = whole.components().filter(|part| !matches!(part, Component::RootDir));
        named.map(|part| part.as_os_str().to_string_lossy().into_owned()).collect()
    };
    let paths: Vec<Vec<String>> = paths.iter().map(parts).collect();
    let distinct =
        |depth: usize| paths.iter().map(|parts| tail(parts, depth)).collect::<HashSet<_>>().len();
    let most = distinct(usize::MAX);
    let depth = (1..).find(|&depth| distinct(depth) == most).unwrap_or(1);
    paths.iter().map(|parts| tail(parts, depth).join("/")).collect()
}

fn tail(parts: &[String], count: usize) -> &[String] {
    &parts[parts.len().saturating_sub(count)..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_stays_within_one_part_of_a_path() {
        assert!(matches("Step#*/f*d", "Step#12/field"));
        assert!(matches("a*b*c", "abbc"));
        assert!(!matches("ab*bc", "abc"));
        assert!(!matches("Step#*", "Step#12/field"));
    }

    #[test]
    fn names_take_folders_only_when_they_need_them() {
        assert_eq!(short_names(&["r/a/1", "r/b/2"].map(Path::new)), ["1", "2"]);
        assert_eq!(short_names(&["r/a/1", "r/b/1", "r/b/2"].map(Path::new)), ["a/1", "b/1", "b/2"]);
    }
}
