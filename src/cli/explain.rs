//! `fsub explain`

use std::io;
use std::path::PathBuf;

use fsub_frontend::tables::Tables;
use fsub_frontend::typed::Program;
use fsub_theory::{Calculus, Judge};

use super::{Options, Status, with_checked};
use crate::explain::{Explanation, Request, explanations, latex, tree};
use crate::input::Input;
use crate::output::{Sink, Terminal};

#[derive(clap::Args)]
pub struct Arguments {
    /// The program, or - for standard input
    file: PathBuf,
    /// How derivations are written; --json chooses json
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Derive the ∧-encoding of each command in F∧
    #[arg(long, conflicts_with = "rules")]
    wedge: bool,
    /// Use the rules of another system: unified, kernel, top, full, loc or strong
    #[arg(long, value_name = "NAME", default_value = "unified")]
    rules: Calculus,
    /// About how many steps of each derivation are shown
    #[arg(long, value_name = "STEPS", default_value_t = Request::USUAL_SIZE as u16)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=5000))]
    max_steps: u16,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// A tree for the terminal
    #[default]
    Tree,
    /// A document for pdflatex, with bussproofs
    Latex,
    /// One object for each derivation
    Json,
}

pub fn explain(
    arguments: &Arguments,
    options: &Options,
    terminal: &mut Terminal,
) -> io::Result<Status> {
    let input = Input::from_argument(&arguments.file);
    with_checked(&input, options, terminal, |compiler, checked, terminal| {
        let status = if checked.has_errors() { Status::Refused } else { Status::Success };
        if !arguments.wedge {
            write(&mut compiler.tables, &checked.program, arguments, options, terminal)?;
        }
        terminal.diagnostics(&compiler.tables.sources, &checked.diagnostics)?;
        if !arguments.wedge || status == Status::Refused {
            return Ok(status);
        }
        match compiler.elaborate(checked.program) {
            Ok(wedge) => write(&mut compiler.tables, wedge.program(), arguments, options, terminal)
                .map(|()| status),
            Err(error) => {
                terminal.diagnostic(&compiler.tables.sources, &error).map(|()| Status::Refused)
            }
        }
    })
}

fn write(
    tables: &mut Tables,
    program: &Program,
    arguments: &Arguments,
    options: &Options,
    terminal: &mut Terminal,
) -> io::Result<()> {
    let format = if options.json { Format::Json } else { arguments.format };
    let unicode = options.unicode || format == Format::Latex;
    let request = Request { calculus: arguments.rules, size: arguments.max_steps.into(), unicode };
    let in_color = options.color.applies_to(&io::stdout());
    terminal.write(if format == Format::Latex { latex::PREAMBLE } else { "" })?;
    for explanation in explanations(tables, &mut Judge::new(program.system), program, request) {
        let (heading, proof) = (explanation.heading(tables), &explanation.proof);
        let Explanation { span, kind, .. } = explanation;
        match format {
            Format::Tree => {
                terminal.write(&format!("{heading}\n{}\n", tree::render(proof, in_color)))
            }
            Format::Latex => terminal.write(&latex::render(&heading, proof)),
            Format::Json => terminal.record(&tables.sources, span, kind, explanation.fields()),
        }?;
    }
    terminal.write(if format == Format::Latex { latex::ENDING } else { "" })
}
