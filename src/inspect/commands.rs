//! The commands of the main file, with what `fsub check` and `fsub explain` say of each.

use std::io;

use fsub_frontend::print::Style;
use fsub_frontend::source::{Sources, Span};
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::Program;
use serde::Serialize;
use serde_json::Value;

use super::positions::{Source, Stretch};
use crate::explain::{Request, explanations, json};
use crate::output::{Agenda, Detail, Event, Sink, Transcript};

/// The commands share this many steps of derivation, so that a long file's page stays small.
const STEPS_IN_ALL: usize = 30_000;

#[derive(Serialize)]
pub struct Command {
    #[serde(skip)]
    pub span: Span,
    #[serde(flatten)]
    stretch: Stretch,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    /// What `fsub check` prints for it.
    answer: String,
    derivations: Vec<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<String>,
}

/// In source order.
pub fn commands(
    tables: &mut Tables,
    program: &Program,
    style: Style,
    source: &Source,
) -> Vec<Command> {
    let mut collector = Collector { source, commands: Vec::new() };
    let mut agenda = Agenda::new(tables, program, Vec::new(), Detail::Types, style.unicode);
    // Only a sink can fail, and this one does not.
    let _ = agenda.finish(tables, &mut collector);
    let mut commands = collector.commands;

    let mut request = Request::new(program, style.unicode);
    request.detail.size = (STEPS_IN_ALL / commands.len().max(1)).min(Request::USUAL_SIZE);
    for explanation in explanations(tables, &[], program, request) {
        let index = commands.partition_point(|each| each.span.end <= explanation.span.start);
        if let Some(command) = commands.get_mut(index) {
            command.derivations.extend(explanation.figures().into_iter().map(json::plain));
            command.counterexample = explanation.counterexample;
        }
    }
    commands
}

struct Collector<'a> {
    source: &'a Source,
    commands: Vec<Command>,
}

impl Sink for Collector<'_> {
    fn event(&mut self, sources: &Sources, span: Span, event: Event) -> io::Result<()> {
        let Some(stretch) = self.source.stretch(span) else { return Ok(()) };
        let name = event.defined_name().map(str::to_owned);
        // Opening a package is one command that declares two names.
        let earlier = self.commands.pop_if(|earlier| earlier.span == span);
        let output = earlier.map(|earlier| earlier.answer).unwrap_or_default();
        let mut transcript = Transcript { output, ..Transcript::default() };
        transcript.event(sources, span, event)?;
        let answer = transcript.output;
        self.commands.push(Command {
            span,
            stretch,
            name,
            answer,
            derivations: Vec::new(),
            counterexample: None,
        });
        Ok(())
    }
}
