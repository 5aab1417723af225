//! What the names of dimensions and files say, where the data carries no roles.

use std::path::Path;

use mergehash_io::Role;

#[rustfmt::skip]
const TIME_WORDS: &[&str] = &[
    "t", "time", "times", "timestep", "timesteps", "step", "steps", "frame", "frames",
    "snapshot", "snapshots", "cycle", "iter", "iteration", "date", "hour", "day", "month", "year",
];
#[rustfmt::skip]
const MEMBER_WORDS: &[&str] = &[
    "member", "members", "mem", "ens", "ensemble", "realization", "realisation", "seed",
    "sample", "samples",
];
/// In a file's name, these number members only if a later number is left to count time.
const RUN_WORDS: &[&str] =
    &["run", "runs", "case", "cases", "sim", "simulation", "model", "number", "m", "r"];
const LEVEL_WORDS: &[&str] = &[
    "level", "levels", "lev", "plev", "depth", "height", "altitude", "pressure", "layer", "x", "y",
    "z",
];
const SHAPE_EXTENSIONS: &[&str] = &["obj", "off", "ply", "stl"];

fn is_among(words: &[&str], word: &str) -> bool {
    words.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// The role that a dimension's name suggests.
pub(super) fn role_of(dimension: &str) -> Role {
    let has = |words| dimension.split(|c: char| !c.is_alphabetic()).any(|w| is_among(words, w));
    match () {
        () if has(TIME_WORDS) => Role::Time,
        () if has(MEMBER_WORDS) || has(RUN_WORDS) => Role::Member,
        () if has(LEVEL_WORDS) => Role::Level,
        () => Role::Other,
    }
}

/// A path with the numbers that may count time taken out.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Pattern {
    /// What the files of one series share, such as `run2/flow_*.vti`.
    pub text: String,
    pub numbers: Vec<u64>,
    /// Whether one of the numbers left in is that of a member.
    pub names_member: bool,
}

impl Pattern {
    pub fn of(path: &Path) -> Self {
        let is_shape =
            path.extension().is_some_and(|end| is_among(SHAPE_EXTENSIONS, &end.to_string_lossy()));
        let whole = path.to_string_lossy();
        let name_start = whole.rfind(std::path::is_separator).map_or(0, |slash| slash + 1);
        // The 5 of ".h5" counts nothing, but the 12 of "flow.12" does.
        let stem_end = match whole[name_start..].rsplit_once('.') {
            Some((stem, end)) if end.starts_with(char::is_alphabetic) => name_start + stem.len(),
            _ => whole.len(),
        };
        let mut pattern = Self { text: String::new(), numbers: Vec::new(), names_member: false };
        let mut done = 0;
        while let Some(offset) = whole[done..stem_end].find(|c: char| c.is_ascii_digit()) {
            let (lead, rest) = whole[done..stem_end].split_at(offset);
            let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
            let digits = &rest[..rest.len() - after.len()];
            let mut words = lead
                .trim_end_matches(['_', '-', '.', ' ', '='])
                .rsplit(|c: char| !c.is_alphabetic());
            let word = words.next().unwrap_or("");
            let in_name = done + offset >= name_start;
            let is_last = !after.contains(|c: char| c.is_ascii_digit());
            let is_member =
                is_among(MEMBER_WORDS, word) || is_among(RUN_WORDS, word) && !(in_name && is_last);
            pattern.text += lead;
            if is_among(TIME_WORDS, word) || in_name && !is_member && !is_shape {
                // `t_1` and `t_1.5` are of one series.
                match pattern.text.strip_suffix("*.") {
                    Some(whole) => pattern.text.truncate(whole.len() + 1),
                    None => pattern.text.push('*'),
                }
                pattern.numbers.push(digits.parse().unwrap_or(u64::MAX));
            } else {
                pattern.text += digits;
                pattern.names_member |= is_member;
            }
            done += offset + digits.len();
        }
        pattern.text += &whole[done..];
        pattern
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_numbers_that_may_count_time_are_taken_out() {
        for (path, text) in [
            ("v2/flow_012.h5", "v2/flow_*.h5"),
            ("run_3.vti", "run_*.vti"),
            ("run3_t12.vti", "run3_t*.vti"),
            ("member_07.nc", "member_07.nc"),
            ("step_4/é.npy", "step_*/é.npy"),
            ("dog/17.obj", "dog/17.obj"),
            ("dog/frame17.obj", "dog/frame*.obj"),
            ("flow.12", "flow.*"),
        ] {
            assert_eq!(Pattern::of(Path::new(path)).text, text);
        }
    }
}
