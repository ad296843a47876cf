//! The stages of compilation, in order.

use std::time::Duration;

use fsub_backend::{Compiled, Engine};
use fsub_frontend::check::{Checked, Environment, Loader, Options};
use fsub_frontend::errors::{Code, Diagnostic};
use fsub_frontend::solver::Rules;
use fsub_frontend::source::{FileId, Span};
use fsub_frontend::stopwatch::Stopwatch;
use fsub_frontend::system::System;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{self, CommandKind, Origin};
use fsub_middle::erase::Eraser;
use fsub_middle::erased::{self, Linkage};
use fsub_middle::optimize::{self, Level};
use fsub_middle::{closures, lifted, wedge};
use fsub_theory::{Remembered, answer_questions};

use crate::input::{Files, Input, library};

/// The compiler, with all that it has been given so far. Further input continues the earlier.
#[derive(Clone)]
pub struct Compiler {
    pub tables: Tables,
    pub level: Level,
    pub linkage: Linkage,
    /// The time spent in each phase, in order.
    pub timings: Vec<(&'static str, Duration)>,
    pub environment: Environment,
    /// Empty unless the linkage is open.
    pub remembered: Remembered,
    encoder: wedge::Encoder,
    verifier: wedge::Verifier,
    eraser: Eraser,
    /// The files of the standard library that have been imported.
    library: Vec<Span>,
    /// The file that was checked last, with its key.
    main: Option<(FileId, String)>,
}

impl Compiler {
    pub fn new(options: Options, level: Level) -> Compiler {
        let mut tables = Tables::default();
        Compiler {
            environment: Environment::new(&mut tables, options),
            remembered: Remembered::default(),
            tables,
            level,
            linkage: Linkage::Closed,
            timings: Vec::new(),
            encoder: wedge::Encoder::default(),
            verifier: wedge::Verifier::default(),
            eraser: Eraser::default(),
            library: Vec::new(),
            main: None,
        }
    }

    /// Whether `span` lies in the standard library.
    pub fn is_in_library(&self, span: Span) -> bool {
        self.library.iter().any(|file| file.contains(span))
    }

    /// From a checked program to code in `engine`.
    /// `milestones` says of each command whether the host hears of its end.
    pub fn compile(
        &mut self,
        program: typed::Program,
        milestones: &[bool],
        engine: &mut Engine,
    ) -> Result<Compiled, Diagnostic> {
        let closures = self.prepare(program, milestones)?;
        self.generate(&closures, engine)
    }

    /// All of [`Compiler::compile`] but [`Compiler::generate`].
    pub fn prepare(
        &mut self,
        program: typed::Program,
        milestones: &[bool],
    ) -> Result<closures::Program, Diagnostic> {
        let wedge = self.elaborate(program)?;
        let erased = self.erase(&wedge, milestones)?;
        let optimized = self.optimize(&erased);
        Ok(self.convert_closures(&optimized))
    }

    pub fn generate(
        &mut self,
        program: &closures::Program,
        engine: &mut Engine,
    ) -> Result<Compiled, Diagnostic> {
        self.timed("code generation", |_| engine.compile(program)).map_err(backend_failure)
    }

    /// Parses and checks in FK-⊤. The error is for input that cannot be read at all.
    pub fn check(&mut self, input: &Input) -> Result<Checked, Diagnostic> {
        self.check_with(input, &mut Files)
    }

    /// As [`Compiler::check`], with imports from `loader`.
    pub(crate) fn check_with(
        &mut self,
        input: &Input,
        loader: &mut dyn Loader,
    ) -> Result<Checked, Diagnostic> {
        let (file, warning) = input.load(&mut self.tables.sources)?;
        let mut checked = self.check_source(file, &input.key(), loader);
        checked.diagnostics.splice(..0, warning);
        let sources = &self.tables.sources;
        let imported = sources.files().rev().take_while(|&other| other != file);
        let modules =
            imported.filter(|&other| library::paths().contains(&sources.file_name(other)));
        self.library.extend(modules.map(|module| sources.span(module)));
        if self.linkage == Linkage::Open {
            self.remembered.add(&checked.program);
        }
        Ok(checked)
    }

    /// Checks a file that has been read, and then answers its `#normalize` and `#equal`.
    pub(crate) fn check_source(
        &mut self,
        file: FileId,
        key: &str,
        loader: &mut dyn Loader,
    ) -> Checked {
        let started = Stopwatch::start();
        self.main = Some((file, key.to_owned()));
        let mut checked = self.environment.check(&mut self.tables, file, key, loader);
        answer_questions(&mut self.tables, &self.remembered, &mut checked);
        let checking = started.elapsed().saturating_sub(checked.parse_time);
        self.timings.extend([("parse", checked.parse_time), ("check", checking)]);
        checked
    }

    /// The file that was checked last, with the annotations that inference proposes for `system`. The
    /// program keeps the commands that are ill typed there.
    pub fn reread(&mut self, system: System, loader: &mut dyn Loader) -> typed::Program {
        self.tables.types.restore_allowance();
        let mut environment = self.environment.imposing(&mut self.tables, system);
        let check = |(file, key): &(FileId, String)| {
            self.tables.with_rules(Rules::Unified, |tables| {
                environment.check(tables, *file, key, loader).program
            })
        };
        self.main.as_ref().map(check).unwrap_or_default()
    }

    /// Applies the ∧-encoding, and checks the result in F∧.
    pub fn elaborate(&mut self, program: typed::Program) -> Result<wedge::Verified, Diagnostic> {
        if program.system.sole_rule().is_some() {
            let own = program.commands.iter().filter(|command| command.origin == Origin::Main);
            let place =
                own.min_by_key(|command| !matches!(command.kind, CommandKind::Evaluate(..)));
            return Err(cannot_run(program.system, place.map(|command| command.span)));
        }
        let encoded = self.timed("elaborate", |own| own.encoder.encode(&mut own.tables, program));
        let encoded = encoded.map_err(wedge_failure)?;
        self.timed("verify", |own| own.verifier.verify(&mut own.tables, encoded))
            .map_err(wedge_failure)
    }

    pub fn erase(
        &mut self,
        program: &wedge::Verified,
        milestones: &[bool],
    ) -> Result<erased::Program, Diagnostic> {
        let is_milestone = |index: usize| milestones.get(index) == Some(&true);
        let erased = self.timed("erase", |own| {
            own.eraser.erase(&mut own.tables, program, own.linkage, is_milestone)
        });
        Ok(erased::Program { library: self.library.clone(), ..erased.map_err(wedge_failure)? })
    }

    pub fn optimize(&mut self, program: &erased::Program) -> lifted::Program {
        self.timed("optimise", |own| optimize::optimize(program, own.level))
    }

    pub fn convert_closures(&mut self, program: &lifted::Program) -> closures::Program {
        self.timed("closure conversion", |_| closures::convert(program))
    }

    fn timed<R>(&mut self, phase: &'static str, work: impl FnOnce(&mut Compiler) -> R) -> R {
        let started = Stopwatch::start();
        let result = work(self);
        self.timings.push((phase, started.elapsed()));
        result
    }
}

/// The error for compiling a program of a system that has one quantifier.
pub fn cannot_run(system: System, place: Option<Span>) -> Diagnostic {
    let why = match system == System::TOP {
        true => {
            "F<:⊤ is here only for its judgments; FK-⊤ types every term that it does, and can run them"
        }
        false => {
            "the compiler translates bounds to meets, which is not sound for the rule ∀-Orig of full F<:"
        }
    };
    let error = Diagnostic::error(
        Code::WrongSystem,
        format!("a term cannot be compiled or run under `#system {};`", system.name()),
    )
    .note(why)
    .note("`fsub check` gives the type of each term, and `#normalize` its value");
    place.into_iter().fold(error, |error, span| error.at(span, ""))
}

fn wedge_failure(failure: wedge::Failure) -> Diagnostic {
    match failure {
        wedge::Failure::Limit(span, limit) => Diagnostic::limit(span, limit),
        wedge::Failure::IllTyped(span, fault) => {
            Diagnostic::internal(format!("in F∧, {fault}")).at(span, "")
        }
    }
}

pub fn backend_failure(error: fsub_backend::Error) -> Diagnostic {
    use fsub_backend::Error;
    let code = match error {
        Error::Internal(_) => return Diagnostic::internal(error),
        Error::UnsupportedPlatform => Code::Unsupported,
        Error::OutOfMemory => Code::HeapExhausted,
        Error::TooLarge { .. } => Code::Limit,
    };
    Diagnostic::error(code, error.to_string())
}
