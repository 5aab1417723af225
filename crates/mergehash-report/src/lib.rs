#![doc = include_str!("../README.md")]

mod content;
mod matrix_png;
mod packed;
mod page;
mod picture;
mod report;

pub use report::{REPORT_FILES, Report};
