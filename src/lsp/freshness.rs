//! Whether the imports of an analysis are still what they were.
//!
//! Each is looked up and read again. A client's reports of changed files can be late or missing,
//! and a file's time stamp can stay the same across a quick change.

use fsub_frontend::check::Loader;
use fsub_frontend::source::Sources;

use crate::analysis::{Analysis, Import};

pub fn is_fresh(analysis: &Analysis, loader: &mut dyn Loader) -> bool {
    analysis.imports.iter().all(|import| is_unchanged(&analysis.tables.sources, import, loader))
}

fn is_unchanged(sources: &Sources, import: &Import, loader: &mut dyn Loader) -> bool {
    let mut scratch = Sources::default();
    let Some(importer) = scratch.add(sources.file_name(import.importer), "") else { return false };
    let Ok(found) = loader.resolve(&scratch, importer, &import.path) else { return false };
    let was_tried = import.file.is_some() || import.failure.is_some();
    if found.key != import.key || found.is_library || !was_tried {
        return found.key == import.key;
    }
    match loader.read(&mut scratch, &found) {
        Ok((now, _)) => import.file.is_some_and(|then| sources.text(then) == scratch.text(now)),
        Err(reason) => import.failure == Some(reason),
    }
}
