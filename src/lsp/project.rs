//! The files of the user's project, open or not, and which of them import which.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use fsub_frontend::check::{Imported, Loader};
use fsub_frontend::names::Names;
use fsub_frontend::source::Sources;
use fsub_frontend::syntax::ast::CommandKind;
use fsub_frontend::syntax::parse;

use super::buffers::{Buffers, key};

/// A search through more files and folders than these would keep the editor waiting.
const MAX_ENTRIES: usize = 200_000;
/// These hold what tools have made or fetched, as do the folders whose names start with a dot.
const SKIPPED: [&str; 2] = ["node_modules", "target"];

/// The names of the files that are `target`, or import it through any others. They are sought under
/// `folders`, beside the open documents, and among the imports of what is found there.
pub fn dependants(
    target: &str,
    folders: &BTreeSet<PathBuf>,
    buffers: &mut Buffers,
) -> Result<Vec<String>, String> {
    let found = source_files(folders, buffers)?;
    let names = found.iter().filter_map(|path| path.to_str()).chain(buffers.names());
    let file = |name: &str| Imported { key: key(name), name: name.to_owned(), is_library: false };
    let mut pending: Vec<_> = names.map(file).collect();

    let (mut own, mut importers) = (BTreeMap::new(), BTreeMap::<_, Vec<_>>::new());
    let mut seen = BTreeSet::new();
    while let Some(file) = pending.pop() {
        if seen.insert(file.key.clone()) {
            for import in imports(&file, buffers).unwrap_or_default() {
                importers.entry(import.key.clone()).or_default().push(file.key.clone());
                pending.push(import);
            }
            own.extend((!file.is_library).then_some((file.key, file.name)));
        }
    }

    let (mut pending, mut dependants) = (vec![target.to_owned()], Vec::new());
    while let Some(key) = pending.pop() {
        dependants.extend(own.remove(&key));
        pending.extend(importers.remove(&key).unwrap_or_default());
    }
    Ok(dependants)
}

/// It goes by the syntax, which is much cheaper than checking. `None` if the file cannot be read.
fn imports(file: &Imported, buffers: &mut Buffers) -> Option<Vec<Imported>> {
    let mut sources = Sources::default();
    let (id, _) = buffers.read(&mut sources, file).ok()?;
    let (commands, _) = parse(&sources, id, &mut Names::default());
    let imports = commands.iter().filter_map(|command| {
        let CommandKind::Import(path, _) = &*command.kind else { return None };
        buffers.resolve(&sources, id, path).ok()
    });
    Some(imports.collect())
}

fn source_files(folders: &BTreeSet<PathBuf>, buffers: &Buffers) -> Result<Vec<PathBuf>, String> {
    // The folder of a stray document may be the user's home, so nothing below it is searched.
    let beside: BTreeSet<_> = buffers.names().filter_map(|name| Path::new(name).parent()).collect();
    let mut pending: Vec<_> = beside.into_iter().map(|it| (it.to_owned(), false)).collect();
    pending.extend(folders.iter().map(|folder| (folder.clone(), true)));
    let (mut files, mut entries) = (Vec::new(), 0);
    while let Some((folder, descends)) = pending.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            entries += 1;
            if entries > MAX_ENTRIES {
                return Err("the workspace has too many files; open a smaller folder".to_owned());
            }
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            // A link to a folder is not followed, since it may lead in a circle.
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                let is_skipped = name.starts_with('.') || SKIPPED.contains(&name.as_str());
                pending.extend((descends && !is_skipped).then_some((path, true)));
            } else if name.ends_with(".fsub") || name.ends_with(".f") {
                files.extend(dunce::canonicalize(path));
            }
        }
    }
    Ok(files)
}
