//! The verdict of each system on a program's judgments.

use fsub_frontend::errors::Diagnostic;
use fsub_frontend::solver::Verdict;
use fsub_frontend::source::Span;
use fsub_frontend::system::System;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{CommandKind, Program, Question};
use fsub_theory::{Calculus, Judge};

use crate::pipeline::Compiler;

/// A judgment, and its verdict in each system that has it.
pub struct Row {
    pub span: Span,
    pub verdicts: Vec<Option<Verdict>>,
}

pub fn columns() -> impl Iterator<Item = &'static str> {
    Calculus::ALL.into_iter().map(Calculus::name).chain([System::Wedge.name()])
}

pub fn rows(compiler: &mut Compiler, program: Program) -> Result<Vec<Row>, Diagnostic> {
    let columns = Calculus::ALL.map(|each| (program.system != System::Wedge).then_some(each));
    let mut rows = verdicts(&mut compiler.tables, &program, &columns);
    let wedge = compiler.elaborate(program)?;
    let encoded = verdicts(&mut compiler.tables, wedge.program(), &[Some(Calculus::Unified)]);
    for (row, encoded) in rows.iter_mut().zip(encoded) {
        row.verdicts.extend(encoded.verdicts);
    }
    Ok(rows)
}

/// A column without a calculus stays empty: the systems with bounds have no meets.
fn verdicts(tables: &mut Tables, program: &Program, columns: &[Option<Calculus>]) -> Vec<Row> {
    let (mut judge, mut rows) = (Judge::new(program.system), Vec::new());
    for command in &program.commands {
        judge.admit(&command.kind);
        if let CommandKind::Judgment(_, question @ (Question::Subtype(..) | Question::Check(..))) =
            &command.kind
        {
            let verdicts = columns.iter().map(|&column| judge.verdict(tables, column?, question));
            rows.push(Row { span: command.span, verdicts: verdicts.collect() });
        }
    }
    rows
}
