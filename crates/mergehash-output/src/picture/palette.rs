use super::canvas::Color;

/// A colour scale whose lightness changes evenly, so that it survives grey print and colour blindness.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Palette {
    /// Dark blue through green to yellow.
    #[default]
    Viridis,
    /// Yellow through green to dark blue: for distances, where low values matter.
    ViridisReversed,
    /// Black through red to pale yellow.
    Magma,
}

impl Palette {
    /// The red, green and blue at `share` of the scale, from 0 to 1.
    pub fn color(self, share: f64) -> Color {
        let share = share.clamp(0.0, 1.0);
        match self {
            Self::Viridis => colorous::VIRIDIS.eval_continuous(share),
            Self::ViridisReversed => colorous::VIRIDIS.eval_continuous(1.0 - share),
            Self::Magma => colorous::MAGMA.eval_continuous(share),
        }
        .into_array()
    }
}
