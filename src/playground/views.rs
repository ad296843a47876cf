//! What is shown beside a program that has no errors.

use fsub_frontend::check::Index;
use fsub_frontend::errors::{Diagnostic, Severity};
use fsub_frontend::typed;
use serde::Serialize;

use super::program::{Program, compiler};
use super::report::Report;
use crate::compare;
use crate::explain::abridge;
use crate::inspect::Model;
use crate::pipeline::Compiler;
use crate::stages::Stage;

const JUDGMENT_WIDTH: usize = 200;

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome<V> {
    View(V),
    /// The first error.
    Refusal(Report),
}

#[derive(Serialize)]
pub struct Comparison {
    systems: Vec<&'static str>,
    rows: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    line: usize,
    judgment: String,
    verdicts: Vec<Option<String>>,
}

pub fn inspect(program: &Program) -> Outcome<Model> {
    view(program, |compiler, program| {
        Ok(Model::new(compiler, &program, &[Stage::Fwedge, Stage::Erased], false))
    })
}

pub fn compare(program: &Program) -> Outcome<Comparison> {
    view(program, |compiler, checked| {
        let rows = compare::rows(compiler, checked, &mut program.loader())?;
        let sources = &compiler.tables.sources;
        let row = |compare::Row { span, verdicts }| Row {
            line: sources.line_of(span).map_or(0, |(_, line)| line),
            judgment: abridge(sources.snippet(span), JUDGMENT_WIDTH),
            verdicts: verdicts.iter().map(|cell| cell.map(|each| each.to_string())).collect(),
        };
        Ok(Comparison {
            systems: compare::columns().collect(),
            rows: rows.into_iter().map(row).collect(),
        })
    })
}

fn view<V>(
    program: &Program,
    make: impl FnOnce(&mut Compiler, typed::Program) -> Result<V, Diagnostic>,
) -> Outcome<V> {
    let mut compiler = compiler();
    compiler.environment.index = Some(Index::default());
    let made = compiler.check_with(&program.input(), &mut program.loader()).and_then(|checked| {
        let error = checked.diagnostics.into_iter().find(|each| each.severity == Severity::Error);
        error.map_or_else(|| make(&mut compiler, checked.program), Err)
    });
    match made {
        Ok(view) => Outcome::View(view),
        Err(error) => Outcome::Refusal(Report::new(&compiler.tables.sources, &error)),
    }
}
