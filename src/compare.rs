//! The verdict of each system on a program's judgments.

use fsub_frontend::check::Loader;
use fsub_frontend::errors::Diagnostic;
use fsub_frontend::solver::Verdict;
use fsub_frontend::source::Span;
use fsub_frontend::system::System;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{CommandKind, Program, Question};
use fsub_theory::{Calculus, Judge};
use rustc_hash::FxHashMap;

use crate::pipeline::Compiler;

/// A judgment, and its verdict in each system that has it.
pub struct Row {
    pub span: Span,
    pub verdicts: Vec<Option<Verdict>>,
}

pub fn columns() -> impl Iterator<Item = &'static str> {
    Calculus::ALL.into_iter().map(Calculus::name).chain([System::Wedge.name()])
}

/// `program` is that of the file which `compiler` checked last.
pub fn rows(
    compiler: &mut Compiler,
    program: Program,
    loader: &mut dyn Loader,
) -> Result<Vec<Row>, Diagnostic> {
    let judgments = program.commands.iter().filter(|command| is_compared(&command.kind));
    let spans: Vec<Span> = judgments.map(|command| command.span).collect();
    let mut columns = Vec::new();
    for calculus in Calculus::ALL {
        let own = read_in(compiler, &program, calculus, loader);
        let system = if own.is_some() { calculus.system() } else { program.system };
        // The systems with bounds have no meets.
        columns.push(match program.system == System::Wedge {
            true => FxHashMap::default(),
            false => verdicts(&mut compiler.tables, system, own.as_ref().unwrap_or(&program)),
        });
    }
    let encoded = encoding(compiler, program, loader)?;
    columns.push(verdicts(&mut compiler.tables, System::Wedge, &encoded));
    let row = |span| Row {
        span,
        verdicts: columns.iter().map(|column| column.get(&span).copied()).collect(),
    };
    Ok(spans.into_iter().map(row).collect())
}

/// The file of `program` as `calculus` reads it, unless that is how it was read or it is in F∧.
pub fn read_in(
    compiler: &mut Compiler,
    program: &Program,
    calculus: Calculus,
    loader: &mut dyn Loader,
) -> Option<Program> {
    let is_own = program.system == calculus.system()
        || (calculus == Calculus::Unified && program.system.has_decorations());
    (!is_own && program.system != System::Wedge).then(|| compiler.reread(calculus.system(), loader))
}

/// Only FK-⊤ has an encoding, so a program of another system loses what FK-⊤ does not derive.
fn encoding(
    compiler: &mut Compiler,
    program: Program,
    loader: &mut dyn Loader,
) -> Result<Program, Diagnostic> {
    let Some(mut unified) = read_in(compiler, &program, Calculus::Unified, loader) else {
        return Ok(compiler.elaborate(program)?.program().clone());
    };
    let mut judge = Judge::new(System::Unified);
    let mut kept = Vec::new();
    for command in &unified.commands {
        let is_derived = judge.admit(&mut compiler.tables, command);
        kept.push(match &command.kind {
            CommandKind::Judgment(_, Question::Subtype(..)) => true,
            CommandKind::Judgment(..) => {
                judge.verdict(&mut compiler.tables, &command.kind) == Some(Verdict::Yes)
            }
            CommandKind::Evaluate(..) => false,
            CommandKind::Define(_) | CommandKind::DefineRecursive(_) | CommandKind::Open(_) => {
                is_derived
            }
            CommandKind::Assume(_) | CommandKind::Abbreviate(_) | CommandKind::Data(_) => true,
        });
    }
    let mut kept = kept.into_iter();
    unified.commands.retain(|_| kept.next() == Some(true));
    Ok(compiler.elaborate(unified)?.program().clone())
}

fn is_compared(kind: &CommandKind) -> bool {
    matches!(kind, CommandKind::Judgment(_, Question::Subtype(..) | Question::Check(..)))
}

fn verdicts(tables: &mut Tables, system: System, program: &Program) -> FxHashMap<Span, Verdict> {
    tables.types.restore_allowance();
    let (mut judge, mut verdicts) = (Judge::new(system), FxHashMap::default());
    for command in &program.commands {
        judge.admit(tables, command);
        verdicts
            .extend(judge.verdict(tables, &command.kind).map(|verdict| (command.span, verdict)));
    }
    verdicts
}
