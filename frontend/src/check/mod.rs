//! From a file to its typed program, one command after another.
//!
//! For each command, [`resolve`] finds what its names mean, [`infer`] proposes the annotations that
//! were left out, and the explicit checker, [`typing`](crate::typing), decides whether the result
//! is well typed. [`imports`] keeps the files that have been read, and [`index`] what an editor may
//! ask about.
//!
//! Checking goes on after an error. What could not be typed gets [`Type::ERROR`], which fits
//! everywhere, so that one fault is reported once.
//!
//! [`Type::ERROR`]: crate::types::Type::ERROR

mod accept;
mod checkpoint;
mod commands;
mod defs;
mod derive;
mod file;
mod files;
mod findings;
mod imports;
mod index;
mod infer;
mod lookup;
mod modules;
mod resolve;
mod scope;
mod traps;
mod visible;

use std::ops::Range;
use std::time::Duration;

use rustc_hash::FxHashSet;

pub use checkpoint::Checkpoint;
pub use file::Options;
pub use imports::{Imported, Loader};
pub use index::{Extent, Index};
pub use visible::{Sense, Visible};

use crate::errors::{Diagnostic, Severity};
use crate::solver::Rules;
use crate::source::FileId;
use crate::system::{Fragment, System};
use crate::tables::Tables;
use crate::typed::{Command, Origin, Program, TermVar};
use crate::typing::Context;
use derive::Derived;
use file::File;
use findings::Findings;
use imports::Imports;
use infer::Inference;
use resolve::Resolver;
use scope::Scope;

/// The result of checking a file.
pub struct Checked {
    /// Lacks the commands that have errors, unless a system was [imposed](Environment::imposing).
    pub program: Program,
    pub diagnostics: Vec<Diagnostic>,
    /// In the order of their commands.
    pub unanswered: Vec<Unanswered>,
    pub fragment: Fragment,
    /// How much of the time went into parsing.
    pub parse_time: Duration,
}

/// A well-typed `#normalize` or `#equal`. The theory tools answer it after checking. One in an
/// imported file stays in the program until then, since trying to answer it may reveal an error.
pub struct Unanswered {
    /// Its position among the commands of the program.
    pub command: usize,
    /// The system of its file.
    pub system: System,
    /// The positions of its own warnings among the diagnostics.
    pub warnings: Range<usize>,
}

impl Checked {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }
}

/// What the files checked so far have defined. A further file continues where they ended.
#[derive(Clone)]
pub struct Environment {
    /// Filled in while checking, if it is there.
    pub index: Option<Index>,
    /// See [`Environment::imposing`].
    imposed: Option<System>,
    options: Options,
    /// Overrides the options for main files.
    main_system: Option<System>,
    scope: Scope,
    imports: Imports,
    derived: Derived,
    /// The definitions that depend on an assumed term.
    open: FxHashSet<TermVar>,
    /// What the explicit checker knows of earlier commands.
    context: Context,
}

impl Environment {
    pub fn new(tables: &mut Tables, options: Options) -> Environment {
        let scope = Scope::predefined(&mut tables.names);
        Environment {
            index: None,
            imposed: None,
            options,
            main_system: None,
            scope,
            imports: Imports::default(),
            derived: Derived::default(),
            open: FxHashSet::default(),
            context: Context::default(),
        }
    }

    /// A new environment that reads every file in `system`, whatever the file says itself. It only
    /// proposes: its programs keep the commands that are ill typed there, for the theory tools to judge.
    pub fn imposing(&self, tables: &mut Tables, system: System) -> Environment {
        Environment { imposed: Some(system), ..Environment::new(tables, self.options) }
    }

    /// Checks `file`. `key` is what `loader` would call it, so that importing it is a cycle.
    pub fn check(
        &mut self,
        tables: &mut Tables,
        file: FileId,
        key: &str,
        loader: &mut dyn Loader,
    ) -> Checked {
        let options = Options { system: self.main_system.or(self.options.system), ..self.options };
        self.imports.start(file, key);
        let mut checker = Checker {
            file: File::new(&tables.sources, file, options, Origin::Main).under(self.imposed),
            tables,
            env: self,
            loader,
            findings: Findings::default(),
            commands: Vec::new(),
            unanswered: Vec::new(),
            parse_time: Duration::ZERO,
        };
        checker.set_system(checker.file.system);
        checker.check_file();
        let Checker { file, findings, commands, unanswered, parse_time, .. } = checker;
        let Findings { diagnostics, fragment, .. } = findings;
        let program = Program { system: file.system, commands };
        Checked { program, diagnostics, unanswered, fragment, parse_time }
    }
}

/// Takes the commands of a file and of its imports through the steps above, and collects them.
struct Checker<'a> {
    tables: &'a mut Tables,
    env: &'a mut Environment,
    loader: &'a mut dyn Loader,
    file: File,
    findings: Findings,
    commands: Vec<Command>,
    unanswered: Vec<Unanswered>,
    parse_time: Duration,
}

impl Checker<'_> {
    fn set_system(&mut self, system: System) {
        self.file.system = system;
        if self.file.origin == Origin::Main {
            self.tables.solver.rules = Rules::for_inference(system);
        }
    }

    fn resolver(&mut self) -> Resolver<'_> {
        let Environment { scope, index, .. } = self.env;
        Resolver::new(self.tables, scope, &mut self.findings, index.as_mut(), self.file)
    }

    fn inference(&mut self) -> Inference<'_> {
        let Environment { scope, index, derived, .. } = self.env;
        let resolver =
            Resolver::new(self.tables, scope, &mut self.findings, index.as_mut(), self.file);
        Inference::new(resolver, derived)
    }
}
