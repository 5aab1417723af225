//! VTK XML files.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A collection or a parallel file would send the reader to paths outside the test's folder.
    let names_files = |word: &[u8]| bytes.windows(word.len()).any(|window| window == word);
    if !names_files(b"DataSet") && !names_files(b"Source") {
        mergehash_fuzz::read_every_way(bytes, "*");
    }
});
