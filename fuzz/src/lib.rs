//! What the targets that read files have in common.

use mergehash_io::{Error, ReadOptions, Series, inspect};

/// Saves `bytes` as a file, then reads it by default, by name, by magnitude and as a shape.
pub fn read_every_way(bytes: &[u8], variable: &str) {
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    let paths = [folder.path().join("input")];
    std::fs::write(&paths[0], bytes).expect("a temporary file can be written");
    let mut ways: [ReadOptions; 4] = Default::default();
    ways[1].variable = Some(variable.to_owned());
    ways[2].magnitude = vec![variable.to_owned()];
    ways[3].shape = true;
    check(inspect(&paths[0], &ways[0]));
    for options in &ways {
        if let Some(series) = check(Series::open(&paths, options)) {
            let mut reader = series.reader();
            (0..series.len().min(8)).for_each(|item| _ = check(reader.read(item)));
        }
    }
}

/// The readers turn a panic into an error, which would hide it from the fuzzer.
fn check<T>(result: Result<T, Error>) -> Option<T> {
    result
        .inspect_err(|error| assert!(!error.to_string().contains("reader failed"), "{error}"))
        .ok()
}
