//! The type checker: resolves names, infers what was left out, and builds the typed program.
//!
//! Checking goes on after an error. What could not be typed gets [`Type::ERROR`], which fits
//! everywhere, so that one fault is reported once.
//!
//! [`Type::ERROR`]: crate::types::Type::ERROR

mod accept;
mod application;
mod attempt;
mod branches;
mod commands;
mod declarations;
mod defs;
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
mod widen;

use std::ops::Range;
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
use crate::typing::Context;
use attempt::Inference;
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
    options: Options,
    /// Overrides the options for main files.
    main_system: Option<System>,
    scope: Scope,
    modules: Modules,
    /// The definitions that depend on an assumed term.
    open: FxHashSet<TermVar>,
    context: Context,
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
            context: Context::default(),
        }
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
            unanswered: Vec::new(),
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
            unanswered: checker.unanswered,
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
    unanswered: Vec<Unanswered>,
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
