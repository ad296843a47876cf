//! The uses of a name, in every file that can see it.

use std::collections::BTreeMap;

use fsub_frontend::check::Extent;
use fsub_frontend::source::Span;
use lsp_types::{Location, ReferenceParams, Uri};

use super::analysis::Analysis;
use super::workspace::Workspace;
use super::{project, uri};
use crate::analysis::Place;

/// What a name means, in terms that hold in every analysis.
pub struct Subject {
    pub binder: Place,
    pub extent: Extent,
    /// The name of the file in which it was pointed at.
    origin: String,
}

impl Subject {
    pub fn new(analysis: &Analysis, document: &Uri, binder: Span) -> Option<Subject> {
        let extent = analysis.index.binders.get(&binder).copied().unwrap_or(Extent::TopLevel);
        Some(Subject { binder: analysis.place(binder)?, extent, origin: uri::file_name(document) })
    }

    /// The names of the main files of all the programs in which it can occur.
    pub fn programs(&self, workspace: &Workspace) -> Result<Vec<String>, String> {
        match self.extent {
            Extent::Local => Ok(vec![self.origin.clone()]),
            Extent::TopLevel => {
                project::dependants(&self.binder.file, &workspace.folders, &mut workspace.buffers())
            }
        }
    }

    /// Adds its occurrences in `analysis` to those that have been `found`.
    pub fn gather(&self, analysis: &Analysis, found: &mut BTreeMap<Place, Option<Location>>) {
        let Some(binder) = analysis.span_at(&self.binder) else { return };
        for span in analysis.occurrences_of(binder) {
            if let Some(place) = analysis.place(span) {
                found.entry(place).or_insert_with(|| analysis.location(span));
            }
        }
    }
}

pub fn find(
    workspace: &mut Workspace,
    request: ReferenceParams,
) -> Result<Option<Vec<Location>>, String> {
    let cursor = request.text_document_position;
    let subject = workspace.analysis(&cursor.text_document.uri).and_then(|analysis| {
        let binder = analysis.occurrence_at(analysis.point(cursor.position))?.binder;
        Subject::new(analysis, &cursor.text_document.uri, binder)
    });
    let Some(subject) = subject else { return Ok(None) };

    let mut found = BTreeMap::new();
    for program in subject.programs(workspace)? {
        let Some(analysis) = workspace.analyse(&program, workspace.buffers()) else { continue };
        subject.gather(&analysis, &mut found);
    }
    if !request.context.include_declaration {
        found.remove(&subject.binder);
    }
    Ok(Some(found.into_values().flatten().collect()))
}
