//! Whether the imports of an analysis are still what they were.
//!
//! Each is looked up and read again. A client's reports of changed files can be late or missing,
//! and a file's time stamp can stay the same across a quick change.

use fsub_frontend::check::{Imported, Loader};
use fsub_frontend::source::Sources;

use crate::analysis::{Analysis, Import};

pub fn is_fresh(analysis: &Analysis, loader: &mut dyn Loader) -> bool {
    let (sources, mut unresolved) = (&analysis.tables.sources, analysis.unresolved.iter());
    unresolved.all(|(importer, path)| resolve(sources.file_name(*importer), path, loader).is_none())
        && analysis.imports.iter().all(|import| is_unchanged(sources, import, loader))
}

fn resolve(importer: &str, path: &str, loader: &mut dyn Loader) -> Option<Imported> {
    let mut scratch = Sources::default();
    let importer = scratch.add(importer, "")?;
    loader.resolve(&scratch, importer, path).ok()
}

fn is_unchanged(sources: &Sources, import: &Import, loader: &mut dyn Loader) -> bool {
    let importer = sources.file_name(import.importer);
    let Some(found) = resolve(importer, &import.path, loader) else { return false };
    let was_tried = import.file.is_some() || import.failure.is_some();
    if found.key != import.key || found.is_library || !was_tried {
        return found.key == import.key;
    }
    let mut scratch = Sources::default();
    match loader.read(&mut scratch, &found) {
        Ok((now, _)) => import.file.is_some_and(|then| sources.text(then) == scratch.text(now)),
        Err(reason) => import.failure == Some(reason),
    }
}
