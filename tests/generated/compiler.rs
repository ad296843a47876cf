//! The compiler as the properties use it: in this process, on text.

use std::io;

use fsub::internal::{Compiler, Console, Event, Input, Machine, Sink, run};
use fsub_backend::Engine;
use fsub_frontend::check::{Checked, Options};
use fsub_frontend::errors::{Code, Severity};
use fsub_frontend::print::show_program;
use fsub_frontend::source::{Sources, Span};
use fsub_frontend::typed::Program;
use fsub_middle::optimize::Level;
use fsub_runtime::Settings;

use crate::property::{Outcome, require, without_panic};

/// A program that takes the interpreter longer is not run in the other ways.
const STEPS: u64 = 100_000;

pub const INFERRED: Options = Options { system: None, explicit: false };
pub const EXPLICIT: Options = Options { system: None, explicit: true };

/// A text that has been through the checker.
pub struct Session<'a> {
    text: &'a str,
    compiler: Compiler,
    checked: Checked,
}

#[derive(Clone, Copy, Debug)]
pub enum Way {
    Interpreted,
    Unoptimised,
    Optimised,
    Stressed,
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
        let mut compiler = Compiler::new(options, Level::Full);
        let input = Input::Text { name: "generated.fsub".to_owned(), text: text.to_owned() };
        let checked = without_panic(text, || compiler.check(&input).unwrap())?;
        Ok(Session { text, compiler, checked })
    }

    pub fn errors(&self) -> Vec<Code> {
        let errors =
            self.checked.diagnostics.iter().filter(|each| each.severity == Severity::Error);
        errors.map(|error| error.code).collect()
    }

    pub fn accepted(self, claim: &str) -> Outcome<Self> {
        let describe = |each: &fsub_frontend::errors::Diagnostic| {
            let place = self.compiler.tables.sources.snippet(each.span().unwrap_or_default());
            format!("at `{place}`: {}\n", each.full_message())
        };
        let details = || self.checked.diagnostics.iter().map(describe).collect();
        require(!self.checked.has_errors(), claim, self.text, details).map(|()| self)
    }

    /// The program as `emit core` prints it.
    pub fn core(mut self) -> Outcome<String> {
        listing(self.text, &mut self.compiler, &self.checked.program)
    }

    /// Checks the encoding in F∧, and gives a way to print it as `emit fwedge` does.
    pub fn verify(self) -> Outcome<impl FnOnce() -> Outcome<String>> {
        let Session { text, mut compiler, checked } = self;
        let verified = without_panic(text, || compiler.elaborate(checked.program))?;
        let details = || format!("{:?}", verified.as_ref().err());
        require(verified.is_ok(), "an accepted program verifies in F∧", text, details)?;
        Ok(move || listing(text, &mut compiler, verified.unwrap().program()))
    }

    pub fn run(self, way: Way) -> Outcome<Behaviour> {
        let Session { text, mut compiler, checked } = self;
        let (mut behaviour, mut engine) = (Behaviour::default(), None);
        let machine = match way {
            Way::Interpreted => Machine::Reference(Some(STEPS)),
            _ => {
                let settings =
                    Settings { stress: matches!(way, Way::Stressed), ..Settings::default() };
                Machine::Native(engine.insert(Engine::new(settings).unwrap()))
            }
        };
        compiler.level = if matches!(way, Way::Unoptimised) { Level::None } else { Level::Full };
        let console = &mut Console::new(io::empty());
        without_panic(text, || {
            run(&mut compiler, checked, machine, console, &mut behaviour).unwrap()
        })?;
        let is_sound = behaviour.error != Some(Code::Internal);
        require(is_sound, "there is no internal error", text, || {
            format!("{way:?}: {behaviour:?}")
        })?;
        Ok(behaviour)
    }
}

/// What `text`, which must be accepted for `claim` to hold, does in the interpreter.
pub fn interpret(text: &str, options: Options, claim: &str) -> Outcome<Behaviour> {
    Session::check(text, options)?.accepted(claim)?.run(Way::Interpreted)
}

fn listing(text: &str, compiler: &mut Compiler, program: &Program) -> Outcome<String> {
    without_panic(text, || show_program(&mut compiler.tables, program, false).unwrap().text)
}

impl Sink for Behaviour {
    fn event(&mut self, _: &Sources, _: Span, event: Event) -> io::Result<()> {
        match event {
            Event::Term { ty, value, .. } => {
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
