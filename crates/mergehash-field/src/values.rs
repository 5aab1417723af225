use std::borrow::Cow;

/// A field's values in their own precision, borrowed or owned. Other types are widened to these two.
#[derive(Debug, Clone, PartialEq)]
pub enum Values<'a> {
    /// Single precision.
    F32(Cow<'a, [f32]>),
    /// Double precision.
    F64(Cow<'a, [f64]>),
}

impl Values<'_> {
    /// How many values there are.
    pub fn len(&self) -> usize {
        match self {
            Self::F32(values) => values.len(),
            Self::F64(values) => values.len(),
        }
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The value at a vertex, unless it is missing or there is no such vertex.
    #[inline]
    pub fn get(&self, vertex: usize) -> Option<f64> {
        let value = match self {
            Self::F32(values) => f64::from(*values.get(vertex)?),
            Self::F64(values) => *values.get(vertex)?,
        };
        value.is_finite().then_some(value)
    }

    /// Every vertex's value, `None` where it is missing.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<f64>> {
        (0..self.len()).map(|vertex| self.get(vertex))
    }

    /// The same values, copied if they were borrowed.
    pub fn into_owned(self) -> Values<'static> {
        match self {
            Self::F32(values) => values.into_owned().into(),
            Self::F64(values) => values.into_owned().into(),
        }
    }

    pub(crate) fn set_missing(&mut self, vertex: usize) {
        match self {
            Self::F32(values) => values.to_mut()[vertex] = f32::NAN,
            Self::F64(values) => values.to_mut()[vertex] = f64::NAN,
        }
    }
}

macro_rules! values_from {
    ($float:ty, $variant:ident) => {
        impl<'a> From<&'a [$float]> for Values<'a> {
            fn from(values: &'a [$float]) -> Self {
                Self::$variant(Cow::Borrowed(values))
            }
        }

        impl From<Vec<$float>> for Values<'_> {
            fn from(values: Vec<$float>) -> Self {
                Self::$variant(Cow::Owned(values))
            }
        }
    };
}

values_from!(f32, F32);
values_from!(f64, F64);
