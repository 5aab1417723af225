//! Finding the vertices whose lower neighbours are not one piece.

use multiversion::multiversion;

use super::link::{NEIGHBORS, PieceTable};

/// Vertices whose values and masks stay in the first-level cache from pass to pass.
pub(super) const BLOCK: usize = 2048;
/// Vertices that are passed over together.
const GROUP: usize = 16;

/// The critical places in a block. It does not branch on single vertices, which noise would make
/// unpredictable.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(super) fn critical_places<'p>(
    masks: &[u16],
    pieces: &PieceTable,
    planar: Option<[u32; 2]>,
    places: &'p mut [u16; BLOCK],
) -> &'p [u16] {
    let entry = |mask: &u16| pieces[usize::from(mask & NEIGHBORS)];
    let mut count = 0;
    let mut collect = |masks: &[u16], start: usize| {
        for (mask, place) in masks.iter().zip(start as u16..) {
            places[count % BLOCK] = place;
            count += usize::from(entry(mask) != 0);
        }
    };
    let (groups, rest) = masks.as_chunks::<GROUP>();
    if let Some([low, high]) = planar {
        // This table fits in a register, so a whole group is looked up at once.
        let mut flags = [0_u8; BLOCK];
        for (flag, &mask) in flags.iter_mut().zip(masks) {
            *flag = (if mask & 32 == 0 { low } else { high } >> (mask & 31)) as u8 & 1;
        }
        for (index, (group, flags)) in groups.iter().zip(flags.as_chunks::<GROUP>().0).enumerate() {
            if *flags != [0; GROUP] {
                collect(group, index * GROUP);
            }
        }
    } else {
        for (index, group) in groups.iter().enumerate() {
            // On a smooth slope whole groups share one mask.
            let differences = group.iter().fold(0, |all, mask| all | (mask ^ group[0]));
            if differences | entry(&group[0]) != 0 {
                collect(group, index * GROUP);
            }
        }
    }
    collect(rest, masks.len() - rest.len());
    &places[..count]
}
