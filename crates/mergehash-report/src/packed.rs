//! Bytes as the page takes them. `page/data.js` undoes this.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde::Serialize;

/// Compressed, then in Base64.
#[derive(Debug, Serialize)]
pub(crate) struct Packed(String);

impl Packed {
    pub fn new(bytes: &[u8]) -> Self {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
        let compressed = encoder.write_all(bytes).and_then(|()| encoder.finish());
        Self(BASE64_STANDARD.encode(compressed.expect("writing to memory does not fail")))
    }

    /// Packs the change from each byte to the next, which in a picture is small.
    pub fn smooth(bytes: impl IntoIterator<Item = u8>) -> Self {
        let mut previous = 0;
        let change = |byte: u8| byte.wrapping_sub(std::mem::replace(&mut previous, byte));
        Self::new(&bytes.into_iter().map(change).collect::<Vec<u8>>())
    }
}
