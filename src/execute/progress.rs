//! Following a running program through its commands.

use std::io;

use fsub_frontend::errors::Diagnostic;
use fsub_frontend::print::show_type;
use fsub_frontend::source::Span;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Command, CommandKind, Origin, Program};
use fsub_frontend::types::Type;
use fsub_middle::Place;

use super::{Console, Stop, located};
use crate::input::{Until, read_text};
use crate::output::{Agenda, Event, Observe, Sink, show_value, unless_closed};

/// What is to be said when, worked out before the program runs.
pub struct Schedule {
    agenda: Agenda,
    steps: Vec<Step>,
    /// The commands whose end the program must report, so that the agenda keeps pace with it.
    pub milestones: Vec<bool>,
}

struct Step {
    /// The command, or the import that it came from.
    span: Span,
    /// The type of the value that it shows.
    shows: Option<Type>,
    has_effects: bool,
    survives_error: bool,
}

fn may_have_effects(command: &Command) -> bool {
    let is_shown = matches!(command.kind, CommandKind::Evaluate(..));
    let is_run = !command.is_open && !matches!(command.kind, CommandKind::Judgment(..));
    is_run && (is_shown || command.kind.terms().iter().any(|term| !term.is_value()))
}

impl Schedule {
    /// With `locates_output`, every command that can print is known to the host while it runs.
    pub fn new(program: &Program, agenda: Agenda, locates_output: bool) -> Schedule {
        let step = |command: &Command| {
            let (span, shows) = match (command.origin, &command.kind) {
                (Origin::Import(span), _) => (span, None),
                (_, CommandKind::Evaluate(_, ty)) if !command.is_open => (command.span, Some(*ty)),
                _ => (command.span, None),
            };
            Step {
                span,
                shows,
                has_effects: may_have_effects(command),
                survives_error: command.survives_error,
            }
        };
        let steps: Vec<Step> = program.commands.iter().map(step).collect();
        let mut milestones = Vec::new();
        let mut waiting = agenda.positions().peekable();
        for step in steps.iter().skip(1) {
            let is_due = |position: &u32| *position < step.span.start;
            let is_needed = step.has_effects
                && (std::iter::from_fn(|| waiting.next_if(is_due)).count() > 0 || locates_output);
            milestones.push(is_needed);
        }
        drop(waiting);
        Schedule { agenda, steps, milestones }
    }
}

/// The host of a running program.
pub struct Progress<'a, 'c> {
    tables: &'a mut Tables,
    schedule: Schedule,
    pub console: &'a mut Console<'c>,
    sink: &'a mut dyn Sink,
    /// The first command whose end has not been reported.
    next: usize,
    /// A value that did not have its type.
    malformed: Option<Span>,
}

impl<'a, 'c> Progress<'a, 'c> {
    /// Says what precedes the first command.
    pub(super) fn start(
        tables: &'a mut Tables,
        schedule: Schedule,
        console: &'a mut Console<'c>,
        sink: &'a mut dyn Sink,
    ) -> Result<Self, Stop> {
        let mut progress = Progress { tables, schedule, console, sink, next: 0, malformed: None };
        progress.catch_up().map_err(Stop::Silenced)?;
        Ok(progress)
    }

    fn current(&self) -> Option<Span> {
        self.schedule.steps.get(self.next).map(|step| step.span)
    }

    /// The command that is running, if only one with effects comes before the next report.
    fn running(&self) -> Option<Span> {
        let Schedule { steps, milestones, .. } = &self.schedule;
        let is_reported =
            |index: &usize| steps[*index].shows.is_some() || milestones.get(*index) == Some(&true);
        let end = (self.next..steps.len()).find(is_reported).map_or(steps.len(), |last| last + 1);
        let mut candidates = steps.get(self.next..end)?.iter().filter(|step| step.has_effects);
        let first = candidates.next()?.span;
        candidates.all(|step| step.span == first).then_some(first)
    }

    fn catch_up(&mut self) -> io::Result<()> {
        let position = self.current().map_or(u32::MAX, |span| span.start);
        self.schedule.agenda.advance(position, self.tables, self.sink)
    }

    pub fn print(&mut self, text: &str) -> io::Result<()> {
        let span = self.current().unwrap_or_default();
        self.sink.event(&self.tables.sources, span, Event::Output(text))
    }

    pub fn read(&mut self, until: Until) -> io::Result<String> {
        unless_closed(self.sink.flush())?;
        read_text(&mut self.console.input, until)
    }

    pub fn command_ended(&mut self, index: u32, value: &impl Observe) -> io::Result<()> {
        if let Some(&Step { span, shows: Some(ty), survives_error, .. }) =
            self.schedule.steps.get(index as usize)
        {
            let is_error = survives_error && value.int().is_some();
            let value = match survives_error {
                true if is_error => Some("error".to_owned()),
                true => value.argument(0).and_then(|result| show_value(self.tables, &result, ty)),
                false => show_value(self.tables, value, ty),
            };
            if value.is_none() {
                self.malformed = Some(span);
                return Err(io::ErrorKind::InvalidData.into());
            }
            let is_unit = !is_error && self.tables.solver().is_unit(ty);
            let ty = show_type(self.tables, self.schedule.agenda.style(), ty, span.start);
            self.sink.event(&self.tables.sources, span, Event::Term { ty, value, is_unit })?;
        }
        self.next = index as usize + 1;
        self.catch_up()
    }

    pub(super) fn finish(mut self) -> Result<(), Stop> {
        self.schedule.agenda.finish(self.tables, self.sink).map_err(Stop::Silenced)
    }

    /// A run-time error at `place`. One that lies in another file than the command that was running
    /// also shows that command, where it is known.
    pub(super) fn failed(&self, error: Diagnostic, place: Place) -> Stop {
        if let Some(span) = self.malformed {
            return Stop::Failed(
                Diagnostic::internal("a value does not have its type").at(span, ""),
            );
        }
        let error = located(error, place);
        let running = self.running();
        let file = |span| self.tables.sources.resolve(span).map(|(file, _)| file);
        Stop::Failed(match running {
            Some(running) if error.span().and_then(file) != file(running) => {
                error.at(running, "while running this")
            }
            _ => error,
        })
    }
}
