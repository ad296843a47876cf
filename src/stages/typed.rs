//! The stages that have types: FK-⊤, and its encoding in F∧.

use fsub_frontend::errors::Diagnostic;
use fsub_frontend::limits::Limit;
use fsub_frontend::listing::Listing;
use fsub_frontend::print::{show_excerpt, show_program};
use fsub_frontend::source::Span;
use fsub_frontend::system::System;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Command, CommandKind, Program};

use super::definitions::Definition;
use super::reach;
use crate::pipeline::Compiler;

/// The printer itself leaves out the imported types that the remaining commands do not mention.
pub fn listing(
    compiler: &mut Compiler,
    mut program: Program,
    is_encoded: bool,
    unicode: bool,
) -> Result<Listing, Diagnostic> {
    let reached = reach::by_text(compiler, &program);
    program.commands.retain(|command| {
        command.kind.definitions().iter().all(|definition| reached.contains(&definition.var))
    });
    print(compiler, program, is_encoded, |tables, program| show_program(tables, program, unicode))
}

pub fn excerpt(
    compiler: &mut Compiler,
    program: Program,
    is_encoded: bool,
    unicode: bool,
    selection: &[Definition],
) -> Result<Listing, Diagnostic> {
    print(compiler, program, is_encoded, |tables, program| {
        // The encoding keeps every command, and every member of a group, in its place.
        let groups = selection.chunk_by(|one, next| one.command == next.command);
        let commands = groups.map(|group| narrowed(&program.commands[group[0].command], group));
        show_excerpt(
            tables,
            &Program { system: program.system, commands: commands.collect() },
            unicode,
        )
    })
}

fn print(
    compiler: &mut Compiler,
    program: Program,
    is_encoded: bool,
    show: impl FnOnce(&mut Tables, &Program) -> Result<Listing, (Span, Limit)>,
) -> Result<Listing, Diagnostic> {
    // An F∧ file may import bounds, which only their encoding can show in its own system.
    let shown = if is_encoded || program.system == System::Wedge {
        let wedge = compiler.elaborate(program)?;
        show(&mut compiler.tables, wedge.program())
    } else {
        show(&mut compiler.tables, &program)
    };
    shown.map_err(|(span, limit)| Diagnostic::limit(span, limit))
}

/// `command` with only these `members`, if it is a group.
fn narrowed(command: &Command, members: &[Definition]) -> Command {
    let positions = members.iter().map(|definition| definition.member);
    let kind = match &command.kind {
        CommandKind::DefineRecursive(group) => {
            CommandKind::DefineRecursive(positions.map(|at| group[at].clone()).collect())
        }
        CommandKind::Data(group) => CommandKind::Data(positions.map(|at| group[at]).collect()),
        CommandKind::Evaluate(..)
        | CommandKind::Define(_)
        | CommandKind::Assume(_)
        | CommandKind::Abbreviate(_)
        | CommandKind::Open(_)
        | CommandKind::Judgment(..) => command.kind.clone(),
    };
    Command { kind, ..*command }
}
