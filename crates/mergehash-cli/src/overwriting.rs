//! Refusing to write results over things that are not earlier results of the same kind.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use mergehash_analysis::Inputs;

use crate::exit::Usage;

fn refusal(path: &Path, what: &str) -> Usage {
    Usage(format!("{} is {what}, which --out would overwrite; choose another name", path.display()))
}

/// `--out *.nc`, with the name forgotten, would cost the user a simulation file.
pub fn spare_data(out: &Path) -> Result<(), Usage> {
    if !out.is_file() {
        return Ok(());
    }
    let mut start = [0; 15];
    if File::open(out).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && &start == b"SQLite format 3"
    {
        return Err(refusal(out, "an archive"));
    }
    mergehash_io::inspect(out, &Default::default())
        .map_or(Ok(()), |data| Err(refusal(out, &format!("a {} file", data.format()))))
}

/// Of the files that `compare` writes, only the matrix can be an input.
pub fn spare_inputs(folder: &Path, inputs: &Inputs) -> Result<(), Usage> {
    let Ok(matrix) = folder.join("matrix.npy").canonicalize() else { return Ok(()) };
    let sources = inputs.series().flat_map(|series| series.items()).map(|item| item.source());
    let mut namesakes = sources.filter(|source| source.ends_with("matrix.npy"));
    match namesakes.find(|source| source.canonicalize().is_ok_and(|source| source == matrix)) {
        Some(source) => Err(refusal(source, "an input")),
        None => Ok(()),
    }
}

/// `compare` and `network` both write `summary.json`. `mark` is a file that only the other writes.
pub fn spare_other_results(folder: &Path, mark: &str) -> Result<(), Usage> {
    let summary = folder.join("summary.json");
    if summary.exists() && folder.join(mark).exists() {
        return Err(refusal(&summary, "another command's summary"));
    }
    Ok(())
}
