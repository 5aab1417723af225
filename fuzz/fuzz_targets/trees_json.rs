//! The JSON that `mergehash trees` writes.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = mergehash_analysis::TreeSet::from_json(bytes);
});
