//! Keeping a record of the imports that the checker follows.

use fsub_frontend::check::{Imported, Loader};
use fsub_frontend::errors::Diagnostic;
use fsub_frontend::source::{FileId, Sources};

pub struct Import {
    pub importer: FileId,
    /// As it is written.
    pub path: String,
    pub key: String,
    pub name: String,
    /// The file, if this is the import that read it.
    pub file: Option<FileId>,
    /// Why the file could not be read, if this import tried.
    pub failure: Option<String>,
}

pub struct Recorder<'a> {
    pub loader: &'a mut dyn Loader,
    pub imports: Vec<Import>,
    pub unresolved: Vec<(FileId, String)>,
}

impl Loader for Recorder<'_> {
    fn resolve(
        &mut self,
        sources: &Sources,
        importer: FileId,
        path: &str,
    ) -> Result<Imported, String> {
        let imported = self.loader.resolve(sources, importer, path);
        let imported =
            imported.inspect_err(|_| self.unresolved.push((importer, path.to_owned())))?;
        let (key, name) = (imported.key.clone(), imported.name.clone());
        let path = path.to_owned();
        self.imports.push(Import { importer, path, key, name, file: None, failure: None });
        Ok(imported)
    }

    fn read(
        &mut self,
        sources: &mut Sources,
        file: &Imported,
    ) -> Result<(FileId, Option<Diagnostic>), String> {
        let loaded = self.loader.read(sources, file);
        if let Some(import) = self.imports.last_mut() {
            match &loaded {
                Ok((file, _)) => import.file = Some(*file),
                Err(reason) => import.failure = Some(reason.clone()),
            }
        }
        loaded
    }

    fn library_defining(&self, name: &str) -> Option<&'static str> {
        self.loader.library_defining(name)
    }
}
