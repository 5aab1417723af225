/// Evenly spaced indices along a dimension.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: usize,
    pub count: usize,
    pub stride: usize,
}

impl Span {
    pub fn whole(size: usize) -> Self {
        Self { start: 0, count: size, stride: 1 }
    }

    pub fn single(index: usize) -> Self {
        Self { start: index, count: 1, stride: 1 }
    }

    pub fn index(self, nth: usize) -> usize {
        self.start + nth * self.stride
    }

    pub fn indices(self) -> impl ExactSizeIterator<Item = usize> + Clone {
        (0..self.count).map(move |nth| self.index(nth))
    }

    pub fn contains(self, index: usize) -> bool {
        let offset = index.checked_sub(self.start);
        offset.is_some_and(|offset| offset % self.stride == 0 && offset / self.stride < self.count)
    }
}
