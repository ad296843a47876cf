//! `fsub compare`

use std::io;
use std::path::PathBuf;

use fsub_frontend::solver::Verdict;
use fsub_frontend::tables::Tables;
use serde_json::{Map, Value, json};

use super::{Options, Status, with_program};
use crate::compare::{Row, columns, rows};
use crate::explain::abridge;
use crate::input::{Files, Input};
use crate::output::Terminal;

#[derive(clap::Args)]
pub struct Arguments {
    /// The program, or - for standard input
    file: PathBuf,
}

pub fn compare(
    arguments: &Arguments,
    options: &Options,
    terminal: &mut Terminal,
) -> io::Result<Status> {
    let input = Input::from_argument(&arguments.file);
    with_program(&input, options, terminal, |compiler, program, terminal| {
        let rows = rows(compiler, program, &mut Files)?;
        let write = if options.json { write_records } else { write_table };
        Ok(write(&compiler.tables, &rows, terminal).map(|()| Status::Success))
    })
}

fn write_records(tables: &Tables, rows: &[Row], terminal: &mut Terminal) -> io::Result<()> {
    rows.iter().try_for_each(|Row { span, verdicts }| {
        let cell = |(name, verdict): (&str, &Option<Verdict>)| {
            (name.to_owned(), json!(verdict.map(|each| each.to_string())))
        };
        let verdicts: Map<String, Value> = columns().zip(verdicts).map(cell).collect();
        terminal.record(&tables.sources, *span, "comparison", json!({ "verdicts": verdicts }))
    })
}

fn write_table(tables: &Tables, rows: &[Row], terminal: &mut Terminal) -> io::Result<()> {
    let mut write_line = |line: &str, cells: Vec<String>, judgment: &str| {
        let cells: String = cells.iter().map(|cell| format!("{cell:9}")).collect();
        terminal.write(&format!("{line:>5}  {cells}{judgment}\n"))
    };
    write_line("line", columns().map(String::from).collect(), "judgment")?;
    rows.iter().try_for_each(|Row { span, verdicts }| {
        let line = tables.sources.line_of(*span).map_or(0, |(_, line)| line);
        let cells =
            verdicts.iter().map(|verdict| verdict.map_or("-".to_owned(), |each| each.to_string()));
        write_line(&line.to_string(), cells.collect(), &abridge(tables.sources.snippet(*span), 100))
    })
}
