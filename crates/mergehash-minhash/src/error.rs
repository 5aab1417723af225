/// Why a signature could not be made or compared.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The two signatures come from different methods, settings or seeds.
    #[error("signatures made with different methods, settings or seeds cannot be compared")]
    Incomparable,
}
