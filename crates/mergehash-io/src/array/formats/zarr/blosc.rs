//! Blosc, the usual compressor of Zarr version 2. zarrs's own codec needs a C++ compiler; this one
//! borrows the decoder of HDF5's Blosc filter, whose chunks are the same frames.

use std::borrow::Cow;
use std::sync::{Arc, Once};

use rust_hdf5::format::messages::filter::{FILTER_BLOSC, reverse_filters_masked_bounded};
use rust_hdf5::{Filter, FilterPipeline};
use zarrs::array::codec::api::{
    CodecRuntimePluginV2, CodecRuntimePluginV3, PartialDecoderCapability, PartialEncoderCapability,
    register_codec_v2, register_codec_v3,
};
use zarrs::array::{
    ArrayBytesRaw, BytesRepresentation, BytesToBytesCodecTraits, Codec, CodecError,
    CodecMetadataOptions, CodecOptions, CodecTraits, RecommendedConcurrency,
};
use zarrs::metadata::Configuration;
use zarrs::metadata::v3::MetadataV3;
use zarrs::plugin::{ExtensionName, ZarrVersion};

/// The length of a frame's header, and the most by which a frame exceeds its content.
const HEADER_BYTES: u64 = 16;

/// Adds the codec to zarrs, unless another part of the program has built zarrs with its own.
pub(super) fn register() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let probe = serde_json::json!({"name": "blosc", "configuration": {
            "cname": "lz4", "clevel": 1, "shuffle": "noshuffle", "typesize": 1, "blocksize": 0,
        }});
        let probe = serde_json::from_value::<MetadataV3>(probe);
        if !probe.is_ok_and(|metadata| Codec::from_metadata(&metadata).is_ok()) {
            let is_blosc = |name: &str| matches!(name, "blosc" | "numcodecs.blosc");
            let codec = || Ok(Codec::BytesToBytes(Arc::new(Blosc)));
            register_codec_v2(CodecRuntimePluginV2::new(is_blosc, move |_| codec()));
            register_codec_v3(CodecRuntimePluginV3::new(is_blosc, move |_| codec()));
        }
    });
}

#[derive(Debug)]
struct Blosc;

impl ExtensionName for Blosc {
    fn name(&self, _: ZarrVersion) -> Option<Cow<'static, str>> {
        Some("blosc".into())
    }
}

impl CodecTraits for Blosc {
    fn as_any(&self) -> &dyn std::any::Any {
        self
    }

    fn configuration(&self, _: ZarrVersion, _: &CodecMetadataOptions) -> Option<Configuration> {
        Some(Configuration::default())
    }

    fn partial_decoder_capability(&self) -> PartialDecoderCapability {
        PartialDecoderCapability { partial_read: false, partial_decode: false }
    }

    fn partial_encoder_capability(&self) -> PartialEncoderCapability {
        PartialEncoderCapability { partial_encode: false }
    }
}

impl BytesToBytesCodecTraits for Blosc {
    fn into_dyn(self: Arc<Self>) -> Arc<dyn BytesToBytesCodecTraits> {
        self
    }

    fn recommended_concurrency(
        &self,
        _: &BytesRepresentation,
    ) -> Result<RecommendedConcurrency, CodecError> {
        Ok(RecommendedConcurrency::new_maximum(1))
    }

    fn encode<'a>(
        &self,
        _: ArrayBytesRaw<'a>,
        _: &CodecOptions,
    ) -> Result<ArrayBytesRaw<'a>, CodecError> {
        Err(CodecError::Other("writing Blosc needs the `blosc` feature of zarrs".to_owned()))
    }

    fn decode<'a>(
        &self,
        frame: ArrayBytesRaw<'a>,
        decoded: &BytesRepresentation,
        _: &CodecOptions,
    ) -> Result<ArrayBytesRaw<'a>, CodecError> {
        let filters = vec![Filter { id: FILTER_BLOSC, flags: 0, cd_values: Vec::new() }];
        let limit = decoded.size().unwrap_or(1 << 28) as usize;
        let bytes = reverse_filters_masked_bounded(&FilterPipeline { filters }, &frame, 0, limit);
        bytes.map(Cow::Owned).map_err(|error| CodecError::Other(error.to_string()))
    }

    fn encoded_representation(&self, decoded: &BytesRepresentation) -> BytesRepresentation {
        let bounded = |size| BytesRepresentation::BoundedSize(size + HEADER_BYTES);
        decoded.size().map_or(BytesRepresentation::UnboundedSize, bounded)
    }
}
