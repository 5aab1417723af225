use multiversion::multiversion;

/// The number of positions, of those that both slices have, at which they agree.
#[inline]
pub fn count_matches_u8(a: &[u8], b: &[u8]) -> usize {
    count_bytes(a, b)
}

/// The number of positions, of those that both slices have, at which they agree.
#[inline]
pub fn count_matches_u32(a: &[u32], b: &[u32]) -> usize {
    count_words(a, b)
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl+popcnt", "x86_64+avx2+popcnt"))]
fn count_bytes(a: &[u8], b: &[u8]) -> usize {
    const LANES: usize = 64;
    let shared = a.len().min(b.len());
    let (a_blocks, a_rest) = a[..shared].as_chunks::<LANES>();
    let (b_blocks, b_rest) = b[..shared].as_chunks::<LANES>();
    let mut matches = 0;
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        // A narrow sum over a fixed length compiles to a comparison and a population count.
        let mut in_block = 0_u8;
        for lane in 0..LANES {
            in_block += u8::from(a[lane] == b[lane]);
        }
        matches += usize::from(in_block);
    }
    matches + a_rest.iter().zip(b_rest).filter(|(a, b)| a == b).count()
}

#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn count_words(a: &[u32], b: &[u32]) -> usize {
    // Sums as narrow as the values fill the vectors best; this many cannot overflow them.
    const RUN: usize = 1 << 30;
    let mut matches = 0;
    for (a, b) in a.chunks(RUN).zip(b.chunks(RUN)) {
        matches += a.iter().zip(b).map(|(a, b)| u32::from(a == b)).sum::<u32>() as usize;
    }
    matches
}
