use multiversion::multiversion;

/// The number of positions, of those that both slices have, at which they agree.
#[inline]
pub fn count_matches_u8(a: &[u8], b: &[u8]) -> usize {
    count::<u8, 64>(a, b)
}

/// The number of positions, of those that both slices have, at which they agree.
#[inline]
pub fn count_matches_u32(a: &[u32], b: &[u32]) -> usize {
    count::<u32, 32>(a, b)
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl+popcnt", "x86_64+avx2+popcnt"))]
fn count<T: Copy + Eq, const LANES: usize>(a: &[T], b: &[T]) -> usize {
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
