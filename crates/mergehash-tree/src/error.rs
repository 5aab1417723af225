/// Why a merge tree could not be made.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The field has no finite value.
    #[error("all values are missing")]
    AllMissing,
    /// The persistence threshold is negative or NaN.
    #[error("the persistence threshold must be zero or more, not {0}")]
    Persistence(f64),
    /// The branches given do not form a merge tree.
    #[error("branch {index} {fault}")]
    #[non_exhaustive]
    InvalidBranch {
        /// The first branch at fault.
        index: usize,
        /// What is wrong with it.
        fault: &'static str,
    },
    /// A table with a row and a column for each leaf could not be allocated.
    #[error("a table of all pairs of {0} leaves does not fit in memory")]
    TooManyLeaves(usize),
    /// The tree was built from another field.
    #[error("the tree is not this field's")]
    OtherField,
}

pub(crate) fn check_persistence(persistence: f64) -> Result<(), Error> {
    if persistence >= 0.0 { Ok(()) } else { Err(Error::Persistence(persistence)) }
}
