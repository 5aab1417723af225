//! The built command, run as a user would run it.

mod support;
