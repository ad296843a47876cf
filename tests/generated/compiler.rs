//! The compiler as the properties use it: in this process, on text.

use std::path::Path;
use std::{fs, io};

use fsub::internal::{Compiler, Console, Event, Input, Machine, Sink, Transcript, run};
use fsub_backend::{Engine, Mode};
use fsub_frontend::check::{Checked, Options};
use fsub_frontend::errors::{Code, Diagnostic, Severity};
use fsub_frontend::print::show_program;
use fsub_frontend::source::{Sources, Span};
use fsub_frontend::typed::Program;
use fsub_generator::imported_files;
use fsub_middle::optimize::Level;
use fsub_runtime::Settings;

use crate::property::{Outcome, require, without_panic};
use crate::scratch::Scratch;
use crate::workers::note_program;

/// A program that takes the interpreter longer is not run in the other ways.
pub const STEPS: u64 = 100_000;

const NAME: &str = "generated.fsub";

pub const INFERRED: Options = Options { system: None, explicit: false };
pub const EXPLICIT: Options = Options { system: None, explicit: true };

/// A text that has been through the checker.
pub struct Session<'a> {
    pub text: &'a str,
    /// Its standard input.
    input: Vec<u8>,
    compiler: Compiler,
    checked: Checked,
}

/// A way of running compiled code. All but the last two are in the default engine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    Unoptimised,
    Optimised,
    /// Optimised, asserting each fact of the flow analysis, and collecting at every allocation.
    /// Compiling is most of what a run costs, so the two checks share one.
    Watched,
    Portable,
    /// As `Watched`.
    PortableWatched,
}

impl Way {
    pub const OPTIMISED: [Way; 4] =
        [Way::Optimised, Way::Watched, Way::Portable, Way::PortableWatched];

    fn level(self) -> Level {
        match self {
            Way::Unoptimised => Level::None,
            Way::Optimised | Way::Portable => Level::Full,
            Way::Watched | Way::PortableWatched => Level::Asserting,
        }
    }

    pub fn mode(self) -> Mode {
        if matches!(self, Way::Portable | Way::PortableWatched) {
            Mode::Portable
        } else {
            Mode::default()
        }
    }
}

/// The most bytes of stack and of live data.
#[derive(Clone, Copy)]
pub struct Room {
    pub stack: u64,
    pub heap: u64,
}

/// All that a run shows.
#[derive(Debug, Default, PartialEq)]
pub struct Behaviour {
    /// Values, output and answers, in order.
    pub results: String,
    pub types: Vec<String>,
    pub error: Option<Code>,
    pub error_place: Option<Span>,
}

impl<'a> Session<'a> {
    pub fn check(text: &'a str, options: Options) -> Outcome<Self> {
        match imported_files(text)[..] {
            // In the current folder, the files of `std/` would be taken for the program's own.
            [] => Session::check_as(&Path::new("tests").join(NAME), text, options),
            ref files => Session::check_as(&Scratch::with(files).path(NAME), text, options),
        }
    }

    /// Checks `text` as if the file at `path` held it. Its input is the file `.in` beside that.
    pub fn check_as(path: &Path, text: &'a str, options: Options) -> Outcome<Self> {
        note_program(text);
        let mut compiler = Compiler::new(options, Level::Full);
        let source = Input::Text { name: path.display().to_string(), text: text.to_owned() };
        let checked = without_panic(text, || compiler.check(&source).unwrap())?;
        let input = fs::read(path.with_extension("in")).unwrap_or_default();
        Ok(Session { text, input, compiler, checked })
    }

    fn error_diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.checked.diagnostics.iter().filter(|each| each.severity == Severity::Error)
    }

    pub fn errors(&self) -> Vec<Code> {
        self.error_diagnostics().map(|error| error.code).collect()
    }

    fn described_errors(&self) -> String {
        let describe = |each: &Diagnostic| {
            let place = self.compiler.tables.sources.snippet(each.span().unwrap_or_default());
            format!("at `{place}`: {}\n", each.full_message())
        };
        self.error_diagnostics().map(describe).collect()
    }

    pub fn accepted(self, claim: &str) -> Outcome<Self> {
        let is_accepted = !self.checked.has_errors();
        require(is_accepted, claim, self.text, || self.described_errors()).map(|()| self)
    }

    /// Whether there are errors. None may be internal or lack a place.
    pub fn is_refused(&self) -> Outcome<bool> {
        let are_ordinary =
            self.error_diagnostics().all(|it| it.code != Code::Internal && it.span().is_some());
        require(are_ordinary, "a refusal is an ordinary error", self.text, || {
            self.described_errors()
        })?;
        Ok(self.checked.has_errors())
    }

    /// The program as `emit core` prints it.
    pub fn core(&self) -> Outcome<String> {
        listing(self.text, &mut self.compiler.clone(), &self.checked.program)
    }

    /// Checks the encoding in F∧, and gives a way to print it as `emit fwedge` does.
    pub fn verify(self) -> Outcome<impl FnOnce() -> Outcome<String>> {
        let Session { text, mut compiler, checked, .. } = self;
        let verified = without_panic(text, || compiler.elaborate(checked.program))?;
        let details = || format!("{:?}", verified.as_ref().err());
        require(verified.is_ok(), "an accepted program verifies in F∧", text, details)?;
        Ok(move || listing(text, &mut compiler, verified.unwrap().program()))
    }

    pub fn interpret(&self, steps: u64) -> Outcome<Behaviour> {
        self.run_on(self.compiler.clone(), Machine::Reference(Some(steps)))
    }

    /// What `fsub run` should print, and the error that it should end with.
    pub fn transcribe(&self, steps: u64) -> (String, Option<Code>) {
        let mut transcript = Transcript::default();
        self.run_into(self.compiler.clone(), Machine::Reference(Some(steps)), &mut transcript);
        let error = transcript.diagnostics.iter().find(|it| it.severity == Severity::Error);
        (transcript.output, error.map(|error| error.code))
    }

    /// What the compiled code does, and how many bytes it allocates.
    pub fn run(&self, way: Way, room: Room) -> Outcome<(Behaviour, u64)> {
        let stress = way.level() == Level::Asserting;
        let settings = Settings { max_stack: room.stack, max_heap: room.heap, stress };
        let (mut engine, mut compiler) =
            (Engine::new(way.mode(), settings).unwrap(), self.compiler.clone());
        compiler.level = way.level();
        let behaviour = self.run_on(compiler, Machine::Engine(&mut engine))?;
        Ok((behaviour, engine.statistics().allocated_bytes))
    }

    fn run_into(&self, mut compiler: Compiler, machine: Machine, sink: &mut dyn Sink) {
        let Session { text, input, checked, .. } = self;
        note_program(text);
        let (program, diagnostics) = (checked.program.clone(), checked.diagnostics.clone());
        let checked = Checked { program, diagnostics, unanswered: Vec::new(), ..*checked };
        run(&mut compiler, checked, machine, &mut Console::new(&input[..]), sink).unwrap();
    }

    fn run_on(&self, compiler: Compiler, machine: Machine) -> Outcome<Behaviour> {
        let (text, mut behaviour) = (self.text, Behaviour::default());
        without_panic(text, || self.run_into(compiler, machine, &mut behaviour))?;
        let is_sound = behaviour.error != Some(Code::Internal);
        require(is_sound, "there is no internal error", text, || format!("{behaviour:?}"))?;
        Ok(behaviour)
    }
}

/// What `text`, which must be accepted for `claim` to hold, does in the interpreter.
pub fn interpret(text: &str, options: Options, claim: &str) -> Outcome<Behaviour> {
    Session::check(text, options)?.accepted(claim)?.interpret(STEPS)
}

fn listing(text: &str, compiler: &mut Compiler, program: &Program) -> Outcome<String> {
    without_panic(text, || show_program(&mut compiler.tables, program, false).unwrap().text)
}

impl Sink for Behaviour {
    fn event(&mut self, _: &Sources, _: Span, event: Event) -> io::Result<()> {
        match event {
            Event::Term { ty, value, .. } => {
                // It says nothing, and an imported file does not show it.
                let value = value.filter(|value| value != "unit");
                self.results.extend(value.map(|value| value + "\n"));
                self.types.push(ty);
            }
            Event::Type(ty) => self.types.push(ty),
            Event::Output(text) => self.results += text,
            Event::Verdict(verdict) => self.results += &format!("{verdict}\n"),
            Event::Diagnostic(error) if error.severity == Severity::Error => {
                (self.error, self.error_place) = (Some(error.code), error.span());
                let has_own_text = matches!(error.code, Code::Failed | Code::Internal);
                self.results.extend(has_own_text.then(|| error.message.clone()));
            }
            _ => {}
        }
        Ok(())
    }
}
