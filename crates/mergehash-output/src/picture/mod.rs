//! Heat maps as PNG files.

mod axis;
mod canvas;
mod heat_map;
mod palette;
mod ticks;

pub use axis::Axis;
pub use heat_map::HeatMap;
pub use palette::Palette;
