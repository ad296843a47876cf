//! The commands that show what the compiler makes of some text, and neither run nor define it.

use std::io;

use fsub_frontend::errors::Diagnostic;
use fsub_frontend::print::{Style, show_program, show_term, show_type};
use fsub_frontend::system::System;
use fsub_frontend::typed::{Assumption, Command, CommandKind, Program, Question, TermKind};
use fsub_middle::erased;

use super::Session;
use crate::explain::tree::{self, Layout};
use crate::explain::{Explanation, Request, explanations};
use crate::output::{Event, terminal_width};
use crate::pipeline::Compiler;

pub fn minimal_type(session: &mut Session, readings: &[String]) -> io::Result<()> {
    let unicode = session.unicode;
    let types = view(session, readings, |compiler, program| {
        let style = Style { system: program.system, unicode };
        let show = |command: &Command| {
            let CommandKind::Judgment(_, Question::Type(_, ty)) = command.kind else { return None };
            Some(show_type(&mut compiler.tables, style, ty, command.span.start))
        };
        Ok(program.commands.iter().filter_map(show).collect::<Vec<_>>())
    })?;
    types.into_iter().flatten().try_for_each(|ty| session.show(Event::Type(ty)))
}

pub fn wedge(session: &mut Session, readings: &[String]) -> io::Result<()> {
    let style = Style { system: System::Wedge, unicode: session.unicode };
    say(session, readings, |compiler, program| {
        let wedge = compiler.elaborate(program)?;
        let tables = &mut compiler.tables;
        match &wedge.program().commands[..] {
            [Command { kind: CommandKind::Assume(Assumption::Term(var, ty)), .. }]
                if tables.var_name(*var) == "_" =>
            {
                Ok(show_type(tables, style, *ty, 0))
            }
            [Command { kind: CommandKind::Evaluate(term, ty), .. }] => {
                let ty = show_type(tables, style, *ty, 0);
                Ok(format!("{}\n  : {ty}", show_term(tables, style, term)))
            }
            _ => show_program(tables, wedge.program(), style.unicode)
                .map(|listing| listing.text.replacen("#system wedge;\n", "", 1))
                .map_err(|(span, limit)| Diagnostic::limit(span, limit)),
        }
    })
}

pub fn erased(session: &mut Session, readings: &[String]) -> io::Result<()> {
    say(session, readings, |compiler, program| {
        let is_open = program.commands.iter().any(|command| command.is_open);
        let wedge = compiler.elaborate(program)?;
        let erased = compiler.erase(&wedge, &[])?;
        let text = erased::print(&erased, &compiler.tables.names).text;
        Ok(match erased.items[..] {
            [] if is_open => "<open>".to_owned(),
            [] => "nothing is left after erasure".to_owned(),
            [erased::Item::Report(..)] => without_heading(&text),
            _ => text,
        })
    })
}

/// The expression in the listing `report 0: EXPRESSION;`.
fn without_heading(listing: &str) -> String {
    let expression = listing.split_once(':').map_or(listing, |(_, rest)| rest);
    let indent = if expression.starts_with('\n') { "\n  " } else { "\n" };
    expression.trim().trim_end_matches(';').replace(indent, "\n")
}

pub fn derivation(session: &mut Session, readings: &[String]) -> io::Result<()> {
    let (unicode, layout) =
        (session.unicode, Layout { width: terminal_width(), in_color: session.in_color });
    let earlier = session.compiler.remembered.commands().len();
    say(session, readings, |compiler, program| {
        let show = |explanation: Explanation| {
            let answer = explanation.verdict.map(|verdict| format!("{verdict}\n"));
            tree::render(&explanation, layout) + &answer.unwrap_or_default()
        };
        let earlier = &compiler.remembered.commands()[..earlier];
        let explained =
            explanations(&mut compiler.tables, earlier, &program, Request::new(&program, unicode));
        let trees: Vec<_> = explained.into_iter().map(show).collect();
        Ok(if trees.is_empty() {
            "there is nothing to derive".to_owned()
        } else {
            trees.join("\n")
        })
    })
}

pub fn say(
    session: &mut Session,
    readings: &[String],
    show: impl FnOnce(&mut Compiler, Program) -> Result<String, Diagnostic>,
) -> io::Result<()> {
    view(session, readings, show)?.map_or(Ok(()), |shown| session.say(&shown))
}

/// Applies `show` to the first of the `readings` that checks, or reports why none does.
/// The compiler is as before afterwards.
fn view<Shown>(
    session: &mut Session,
    readings: &[String],
    show: impl FnOnce(&mut Compiler, Program) -> Result<Shown, Diagnostic>,
) -> io::Result<Option<Shown>> {
    let original = session.compiler.clone();
    let outcome = check(session, &original, readings).and_then(|mut program| {
        unfold_name(&original, &mut program);
        show(&mut session.compiler, program).map_err(|error| vec![error])
    });
    let reported = match outcome {
        Ok(shown) => Ok(Some(shown)),
        Err(errors) => errors.iter().try_for_each(|error| session.report(error)).map(|()| None),
    };
    session.compiler = original;
    reported
}

fn check(
    session: &mut Session,
    original: &Compiler,
    readings: &[String],
) -> Result<Program, Vec<Diagnostic>> {
    let mut errors = Vec::new();
    for source in readings {
        session.compiler.clone_from(original);
        let input = session.input(source);
        let checked = session.check_until_interrupted(&input).map_err(|error| vec![error])?;
        if !checked.has_errors() {
            return Ok(checked.program);
        }
        errors = checked.diagnostics;
    }
    Err(errors)
}

/// Puts the definition in the place of a lone name, about which there would be nothing to see.
fn unfold_name(compiler: &Compiler, program: &mut Program) {
    let earlier = compiler.remembered.commands().iter();
    let mut definitions = earlier.flat_map(|command| command.kind.definitions());
    if let [Command { kind: CommandKind::Evaluate(term, _), .. }] = &mut program.commands[..]
        && let TermKind::Var(var) = *term.kind
        && let Some(definition) = definitions.find(|definition| definition.var == var)
    {
        *term = definition.value.clone();
    }
}
