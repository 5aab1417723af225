//! The archive through its public interface.

mod adding;
mod files;
mod querying;
mod support;
mod version_1;
