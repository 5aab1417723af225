//! `--select` and `--periodic` on the axes of a grid.

use crate::names::listed;
use crate::span::Span;
use crate::{Error, Periodic, ReadOptions, Selection};

pub(super) const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];

/// The part of a grid that is read, and which of x, y and z wrap.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Window {
    selections: [Option<Selection>; 3],
    pub periodic: [bool; 3],
}

impl Window {
    /// For a grid of these sizes, and the selections that are not of steps.
    pub fn new(
        sizes: [usize; 3],
        first_axis: usize,
        selections: &[Selection],
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let axis = |option: &str, name: &str| {
            let by_number = name
                .parse()
                .ok()
                .and_then(|number: usize| axes(sizes).nth(number.checked_sub(first_axis)?));
            AXIS_NAMES.iter().position(|axis| *axis == name).or(by_number).ok_or_else(|| {
                let axes = listed(axes(sizes).map(|c| AXIS_NAMES[c]));
                Error::usage(format!("{option} names '{name}', but this grid's axes are: {axes}"))
            })
        };
        let mut window = Self::default();
        for selection in selections {
            let c = axis("--select", selection.dimension())?;
            if window.selections[c].replace(selection.clone()).is_some() {
                return Err(Error::usage(format!("--select names {} twice", AXIS_NAMES[c])));
            }
        }
        if let Periodic::Dimensions(names) = &options.periodic {
            for name in names {
                window.periodic[axis("--periodic", name)?] = true;
            }
        }
        Ok(window)
    }

    /// The indices kept along x, y and z.
    pub fn spans(&self, sizes: [usize; 3]) -> Result<[Span; 3], Error> {
        let mut spans = sizes.map(Span::whole);
        for (span, selection) in spans.iter_mut().zip(&self.selections) {
            let Some(selection) = selection else { continue };
            *span = selection.span(span.count)?;
            if span.count == 0 {
                return Err(Error::usage(format!("--select {selection} leaves nothing")));
            }
        }
        Ok(spans)
    }
}

/// Which of x, y and z a grid's shape lists, slowest first: flat axes are left off the front.
pub(super) fn axes(sizes: [usize; 3]) -> impl Iterator<Item = usize> {
    (0..3).rev().skip_while(move |&c| c > 0 && sizes[c] == 1)
}
