//! OFF, OBJ, PLY and STL files.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if !bytes.windows(7).any(|window| window == b"VTKFile") {
        mergehash_fuzz::read_every_way(bytes, "x");
    }
});
