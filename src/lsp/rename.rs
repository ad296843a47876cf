//! Renaming a variable, a constructor or a type in every file. An error is the reason to refuse.

use std::collections::BTreeMap;

use fsub_frontend::check::Extent;
use lsp_types::{
    PrepareRenameResponse, Range, RenameParams, TextDocumentPositionParams, WorkspaceEdit,
};

use super::references::Subject;
use super::workspace::Workspace;
use super::{edits, uri};
use crate::analysis::Renaming;
use crate::input::library;

/// The name at the cursor.
struct Target {
    name: String,
    range: Range,
    subject: Subject,
}

pub fn prepare(
    workspace: &mut Workspace,
    cursor: TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>, String> {
    let Target { name, range, .. } = target(workspace, &cursor)?;
    Ok(Some(PrepareRenameResponse::RangeWithPlaceholder { range, placeholder: name }))
}

pub fn rename(
    workspace: &mut Workspace,
    request: RenameParams,
) -> Result<Option<WorkspaceEdit>, String> {
    let Target { name, subject, .. } = target(workspace, &request.text_document_position)?;
    let mut renaming = Renaming::new(&name, &request.new_name)?;
    let programs = subject.programs(workspace)?;
    let analyse = |program: &String, buffers| {
        workspace.analyse(program, buffers).ok_or_else(|| format!("{program} cannot be read"))
    };

    let mut locations = BTreeMap::new();
    for program in &programs {
        let analysis = analyse(program, workspace.buffers())?;
        if subject.extent == Extent::TopLevel {
            renaming.require_parsed(&analysis)?;
        }
        subject.gather(&analysis, &mut locations);
    }
    renaming.places.extend(locations.keys().cloned());

    // Each program is analysed again rather than kept, since all of them might not fit in memory.
    for program in &programs {
        let (before, mut buffers) = (analyse(program, workspace.buffers())?, workspace.buffers());
        buffers.proposed = renaming.texts(&before);
        renaming.require_same_meaning(&before, &*analyse(program, buffers)?)?;
    }

    let locations: Option<Vec<_>> = locations.into_values().collect();
    let locations = locations.ok_or("it is used in a file that has no URI")?;
    let changes = locations.into_iter().map(|location| (location, request.new_name.clone()));
    Ok(Some(edits::workspace_edit(workspace, changes)))
}

fn target(
    workspace: &mut Workspace,
    cursor: &TextDocumentPositionParams,
) -> Result<Target, String> {
    let document = &cursor.text_document.uri;
    let analysis = &*workspace.analysis(document).ok_or("the document is not open")?;
    let (point, sources) = (analysis.point(cursor.position), &analysis.tables.sources);
    let Some(occurrence) = analysis.occurrence_at(point) else {
        let token = analysis.token_at(point).filter(|token| token.kind.is_name());
        let name = sources.snippet(token.ok_or("there is no name here")?.span);
        return Err(format!(
            "`{name}` has no definition to rename: it is predefined, a label, an import, or in error"
        ));
    };
    if point < occurrence.span.start {
        return Err("the name of an import cannot be renamed".to_owned());
    }
    let name = sources.snippet(occurrence.span).to_owned();
    let subject = Subject::new(analysis, document, occurrence.binder).ok_or("it has no binder")?;
    let file = &subject.binder.file;
    if library::find(file).is_some() || uri::is_library_copy(file) {
        return Err(format!("`{name}` belongs to the standard library"));
    }
    // The checker does not follow the uses of such a definition.
    let ty =
        analysis.index.types.get(&occurrence.binder).map(|&ty| analysis.tables.types.summary(ty));
    if subject.extent == Extent::TopLevel && ty.is_some_and(|ty| ty.has_error || ty.has_hole) {
        return Err(format!("the definition of `{name}` has an error; mend that first"));
    }
    Ok(Target { name, range: analysis.range(occurrence.span), subject })
}
