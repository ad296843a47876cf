//! The files of the program, for the page to list.

use fsub_frontend::source::Span;
use fsub_frontend::typed::Program;
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::positions::{Source, Stretch};
use crate::pipeline::Compiler;
use crate::stages::{Definition, definitions};

#[derive(Serialize)]
pub struct File {
    name: String,
    #[serde(flatten)]
    stretch: Stretch,
    /// The index of its first line in the source pane.
    line: usize,
    library: bool,
    /// Of an imported file, those that the program reaches.
    definitions: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    name: String,
    #[serde(flatten)]
    stretch: Stretch,
}

/// The main file comes first. `shown` has the origin of all that some stage prints.
pub fn files(
    compiler: &Compiler,
    program: &Program,
    source: &Source,
    shown: &FxHashSet<Span>,
) -> Vec<File> {
    let mut reached = definitions(&compiler.tables, program);
    reached.retain(|definition| shown.contains(&definition.span));
    reached.sort_by_key(|definition| definition.span.start);
    let entry = |Definition { name, span, .. }: &Definition| {
        Some(Entry { name: name.clone(), stretch: source.stretch(*span)? })
    };
    let files = source.sections.iter().enumerate().filter_map(|(index, section)| {
        let own = reached.iter().filter(|it| index > 0 && section.span.contains(it.span));
        Some(File {
            name: section.name.clone(),
            stretch: source.stretch(section.span)?,
            line: section.line,
            library: compiler.is_in_library(section.span),
            definitions: own.filter_map(entry).collect(),
        })
    });
    files.collect()
}
