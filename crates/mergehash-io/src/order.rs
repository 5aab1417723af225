//! Names in the order in which people count.

use std::collections::{HashMap, HashSet};

/// Sorts by name, with numbers as numbers: `step_2` before `step_10`, and `t_0.25` before `t_0.5`.
/// Equal names keep their order.
///
/// Digits after a point are a fraction, unless the names show them to be a counter, as in
/// `case1.9`, `case1.10`: some end in a zero, or they are more evenly spaced as whole numbers.
pub fn sort_naturally<T>(items: &mut [T], name: impl Fn(&T) -> String) {
    let mut tails: HashMap<Vec<u8>, HashSet<String>> = HashMap::new();
    for name in items.iter().map(&name) {
        for_each_part(&name, |part, place| {
            if let Part::Pointed([_, tail]) = part {
                tails
                    .entry(place.to_vec())
                    .or_default()
                    .insert(String::from_utf8_lossy(tail).into());
            }
        });
    }
    let counters =
        tails.into_iter().filter(|(_, tails)| are_counters(tails)).map(|entry| entry.0).collect();
    items.sort_by_cached_key(|item| {
        let name = name(item);
        (key(&name, &counters), name)
    });
}

/// Whether these digits after a point count. Where all have one width, either answer sorts alike.
fn are_counters(tails: &HashSet<String>) -> bool {
    let some_long = |test: fn(&str) -> bool| tails.iter().any(|tail| tail.len() > 1 && test(tail));
    let distinct_gaps = |width: usize| {
        let mut numbers: Vec<u128> =
            tails.iter().flat_map(|tail| format!("{tail:0<width$}").parse()).collect();
        numbers.sort_unstable();
        numbers.windows(2).map(|pair| pair[1] - pair[0]).collect::<HashSet<_>>().len()
    };
    some_long(|tail| tail.ends_with('0'))
        || !some_long(|tail| tail.starts_with('0')) && 2 * distinct_gaps(0) <= distinct_gaps(30)
}

enum Part<'a> {
    Byte(u8),
    Whole(&'a [u8]),
    /// The digits before and after a lone point.
    Pointed([&'a [u8]; 2]),
}

/// Visits each part of a name, with its place: what comes before it, less the numbers.
fn for_each_part(name: &str, mut visit: impl FnMut(Part<'_>, &[u8])) {
    let (mut rest, mut place) = (name.as_bytes(), Vec::new());
    while let [first, after @ ..] = rest {
        if !first.is_ascii_digit() {
            visit(Part::Byte(*first), &place);
            place.push(*first);
            rest = after;
            continue;
        }
        let is_inside =
            |pair: &[u8]| matches!(pair, [b'0'..=b'9', b'0'..=b'9' | b'.'] | [b'.', b'0'..=b'9']);
        let (run, after) = rest.split_at(1 + rest.windows(2).take_while(|p| is_inside(p)).count());
        let groups: Vec<&[u8]> =
            run.split(|&byte| byte == b'.').filter(|g| !g.is_empty()).collect();
        match groups[..] {
            [whole, fraction] => visit(Part::Pointed([whole, fraction]), &place),
            // A version or a date.
            _ => groups.iter().for_each(|group| visit(Part::Whole(group), &place)),
        }
        rest = after;
    }
}

/// A number is its length, its digits, its fraction, and a zero byte.
fn key(name: &str, counters: &HashSet<Vec<u8>>) -> Vec<u8> {
    let mut key = Vec::with_capacity(name.len() + 8);
    let number = |key: &mut Vec<u8>, digits: &[u8], fraction: &[u8]| {
        let digits = &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..];
        key.extend([b'0', digits.len().min(255) as u8].iter().chain(digits).chain(fraction));
        key.push(0);
    };
    for_each_part(name, |part, place| match part {
        Part::Byte(byte) => key.push(byte),
        Part::Whole(digits) => number(&mut key, digits, b""),
        Part::Pointed(both) if counters.contains(place) => {
            both.iter().for_each(|digits| number(&mut key, digits, b""));
        }
        Part::Pointed([whole, fraction]) => number(&mut key, whole, fraction),
    });
    key
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_sort_as_numbers() {
        for expected in [
            &["a", "step_02", "step_2", "step_9b", "step_10", "step_x"][..],
            &["a", "a01", "a1", "a2", "a2b", "a10", "a99999999999999999999999", "b0"],
            &[
                "t_0.npy",
                "t_0.05.npy",
                "t_0.125.npy",
                "t_0.5.npy",
                "t_1.npy",
                "t_9.5.npy",
                "t_10.npy",
            ],
            &["case1.1.vtu", "case1.2.vtu", "case1.10.vtu", "case1.11.vtu", "case2.0.vtu"],
            &["f_2020.3", "f_2020.6", "f_2020.9", "f_2020.12", "f_2021.3"],
            &["Re100.1", "Re100.51", "Re100.101", "Re100.151", "Re100.201"],
            &["t_1.25", "t_1.5", "t_1.75"],
            &["t_0.05", "t_0.10", "t_0.15", "t_1.00"],
            &["v1.10/t_0.25", "v1.10/t_0.5"],
            &["2020.1.31.nc", "2020.2.9.nc", "2020.2.11.nc", "2020.11.1.nc"],
        ] {
            let mut names: Vec<&str> = expected.iter().rev().copied().collect();
            sort_naturally(&mut names, |name| name.to_string());
            assert_eq!(names, expected);
        }
    }
}
