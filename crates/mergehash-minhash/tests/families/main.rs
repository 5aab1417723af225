//! The hash families through their public interface.

mod golden;
mod inputs;
mod laws;
