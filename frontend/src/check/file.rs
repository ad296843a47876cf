//! The settings under which a file is checked.

use crate::source::{FileId, Sources};
use crate::syntax::Dialect;
use crate::system::System;
use crate::typed::Origin;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// The system of files that do not name their own.
    pub system: Option<System>,
    /// Infer nothing, which leaves exactly the paper's rules.
    pub explicit: bool,
}

#[derive(Clone, Copy)]
pub struct File {
    pub id: FileId,
    pub origin: Origin,
    pub system: System,
    /// Whether its `#system` line is overruled.
    pub is_overruled: bool,
    pub dialect: Dialect,
    pub explicit: bool,
    pub is_library: bool,
}

impl File {
    pub fn new(sources: &Sources, id: FileId, options: Options, origin: Origin) -> File {
        let dialect = Dialect::of_file(sources.file_name(id));
        let usual = if dialect == Dialect::Tapl { System::Kernel } else { System::Unified };
        let (system, explicit) = (options.system.unwrap_or(usual), options.explicit);
        File { id, origin, system, is_overruled: false, dialect, explicit, is_library: false }
    }

    pub fn under(self, imposed: Option<System>) -> File {
        imposed.map_or(self, |system| File { system, is_overruled: true, ..self })
    }
}
