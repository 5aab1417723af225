//! Turns a panic in a reader library into an error.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Once;

use crate::Error;

thread_local!(static GUARDED: Cell<bool> = const { Cell::new(false) });

/// Runs `work` on a file; its errors and panics come back as errors that name the file.
pub(crate) fn guarded<T>(path: &Path, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    static QUIET_HOOK: Once = Once::new();
    // The hook would print what is about to be returned. Other panics still reach it.
    QUIET_HOOK.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !GUARDED.get() {
                previous(info);
            }
        }));
    });
    let outer = GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    GUARDED.set(outer);
    let result = outcome.unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| payload.downcast_ref::<&str>().copied());
        Err(Error::malformed(format!("its reader failed: {}", text.unwrap_or("no reason given"))))
    });
    result.map_err(|error| error.in_file(path))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_one_line_that_names_the_file() {
        let error = guarded::<()>(Path::new("a.nc"), || panic!("index\n7")).unwrap_err();
        assert!(error.to_string().starts_with("a.nc: "));
        assert!(error.to_string().contains("index 7"));
    }
}
