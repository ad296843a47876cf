//! The type checker: resolves names, infers what was left out, and builds the typed program.
//!
//! Checking goes on after an error. What could not be typed gets [`Type::ERROR`], which fits
//! everywhere, so that one fault is reported once.
//!
//! [`Type::ERROR`]: crate::types::Type::ERROR

mod application;
mod attempt;
mod audit;
mod branches;
mod commands;
mod declarations;
mod defs;
mod equations;
mod functions;
mod imports;
mod index;
mod inference;
mod judgments;
mod meets;
mod operators;
mod packages;
mod patterns;
mod recursion;
mod resolve;
mod rounds;
mod scope;
mod series;
mod solve;
mod terms;

use std::time::Duration;

use rustc_hash::FxHashSet;

pub use imports::{Imported, Loader};
pub use index::Index;
pub use series::Checkpoint;

use crate::errors::{Diagnostic, Problem, Severity};
use crate::source::{FileId, Span};
use crate::syntax::Dialect;
use crate::system::{Fragment, System};
use crate::tables::Tables;
use crate::typed::{Command, Origin, Program, TermVar};
use attempt::Inference;
use equations::Origins;
use imports::Modules;
use scope::Scope;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// The system of files that do not name their own.
    pub system: Option<System>,
    /// Infer nothing, which leaves exactly the paper's rules.
    pub explicit: bool,
}

/// The result of checking a file.
pub struct Checked {
    /// Lacks the commands that have errors.
    pub program: Program,
    pub diagnostics: Vec<Diagnostic>,
    pub fragment: Fragment,
    /// How much of the time went into parsing.
    pub parse_time: Duration,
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
    options: Options,
    /// Overrides the options for main files.
    main_system: Option<System>,
    scope: Scope,
    modules: Modules,
    /// The definitions that depend on an assumed term.
    open: FxHashSet<TermVar>,
    /// The commands of earlier files, whose definitions `#normalize` and `#equal` may unfold.
    remembered: Vec<Command>,
    origins: Origins,
}

impl Environment {
    pub fn new(tables: &mut Tables, options: Options) -> Environment {
        let scope = Scope::predefined(&mut tables.names);
        Environment {
            index: None,
            options,
            main_system: None,
            scope,
            modules: Modules::default(),
            open: FxHashSet::default(),
            remembered: Vec::new(),
            origins: Origins::default(),
        }
    }

    /// Keeps the definitions of a checked file for the judgments of later ones.
    pub fn remember(&mut self, program: &Program) {
        let defines = |command: &&Command| command.kind.defined().next().is_some();
        self.remembered.extend(program.commands.iter().filter(defines).cloned());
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
        let file = File::new(tables, file, key, options, Origin::Main);
        let mut checker = Checker {
            tables,
            env: self,
            loader,
            importers: Vec::new(),
            file,
            commands: Vec::new(),
            origins: Origins::default(),
            written: Fragment::default(),
            diagnostics: Vec::new(),
            problems: Vec::new(),
            inference: Inference::default(),
            quantifiers: 0,
            met_broken_name: false,
            met_inert: false,
            is_judging: false,
            parse_time: Duration::ZERO,
        };
        checker.check_file();
        let program = Program { system: checker.file.system, commands: checker.commands };
        Checked {
            program,
            diagnostics: checker.diagnostics,
            fragment: checker.written,
            parse_time: checker.parse_time,
        }
    }
}

/// The file being checked.
struct File {
    id: FileId,
    key: String,
    origin: Origin,
    system: System,
    dialect: Dialect,
    explicit: bool,
}

impl File {
    fn new(tables: &Tables, id: FileId, key: &str, options: Options, origin: Origin) -> File {
        let dialect = Dialect::of_file(tables.sources.file_name(id));
        let usual = if dialect == Dialect::Tapl { System::Kernel } else { System::Unified };
        let (system, explicit) = (options.system.unwrap_or(usual), options.explicit);
        File { id, key: key.to_owned(), origin, system, dialect, explicit }
    }
}

struct Checker<'a> {
    tables: &'a mut Tables,
    env: &'a mut Environment,
    loader: &'a mut dyn Loader,
    /// The files whose imports led to `file`, the main one first.
    importers: Vec<File>,
    file: File,
    commands: Vec<Command>,
    origins: Origins,
    written: Fragment,
    diagnostics: Vec<Diagnostic>,
    /// What is wrong with the current command so far. Inference may take some of it back.
    problems: Vec<(Span, Problem)>,
    inference: Inference,
    /// How many quantifiers and parameters enclose the type being resolved.
    quantifiers: u32,
    /// Whether the current command uses something whose own error has been reported.
    met_broken_name: bool,
    met_inert: bool,
    /// Whether the current command is a judgment, whose terms never run.
    is_judging: bool,
    parse_time: Duration,
}

impl Checker<'_> {
    fn report(&mut self, span: Span, problem: Problem) {
        self.problems.push((span, problem));
    }
}
