//! `fsub explain`

use std::io;
use std::path::PathBuf;

use fsub_frontend::errors::{Code, Diagnostic};
use fsub_frontend::print::Manner;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::Program;
use fsub_frontend::typing::Form;
use fsub_theory::{Calculus, Detail};

use super::{Options, Status, with_checked};
use crate::compare::read_in;
use crate::explain::{Request, explanations, json, latex, tree};
use crate::input::{Files, Input};
use crate::output::{Sink, Terminal, terminal_width};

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
    #[arg(long, value_name = "NAME")]
    rules: Option<Calculus>,
    /// Use the algorithmic rules, and not the declarative ones
    #[arg(long)]
    algorithmic: bool,
    /// Explain only the command on this line
    #[arg(long, value_name = "NUMBER")]
    line: Option<usize>,
    /// The width of the terminal or of the page, in characters
    #[arg(long, value_name = "CHARACTERS", value_parser = clap::value_parser!(u16).range(30..=1000))]
    width: Option<u16>,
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
    /// The same, for inclusion in your own document
    LatexFragment,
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
        let mut written = Status::Success;
        if !arguments.wedge {
            let own = &checked.program;
            let other =
                arguments.rules.and_then(|calculus| read_in(compiler, own, calculus, &mut Files));
            let mut request = Request::new(other.as_ref().unwrap_or(own), options.unicode);
            if let Some(calculus) =
                arguments.rules.filter(|&it| other.is_some() || it != Calculus::Unified)
            {
                (request.system, request.is_answered) = (calculus.system(), false);
            }
            written = write(
                &mut compiler.tables,
                other.as_ref().unwrap_or(own),
                request,
                arguments,
                options,
                terminal,
            )?;
        }
        terminal.diagnostics(&compiler.tables.sources, &checked.diagnostics)?;
        if !arguments.wedge || status == Status::Refused {
            return Ok(if status == Status::Refused { status } else { written });
        }
        match compiler.elaborate(checked.program) {
            Ok(wedge) => {
                let request = Request {
                    is_answered: false,
                    ..Request::new(wedge.program(), options.unicode)
                };
                write(&mut compiler.tables, wedge.program(), request, arguments, options, terminal)
            }
            Err(error) => {
                terminal.diagnostic(&compiler.tables.sources, &error).map(|()| Status::Refused)
            }
        }
    })
}

fn write(
    tables: &mut Tables,
    program: &Program,
    mut request: Request,
    arguments: &Arguments,
    options: &Options,
    terminal: &mut Terminal,
) -> io::Result<Status> {
    let format = if options.json { Format::Json } else { arguments.format };
    let (is_latex, width) =
        (matches!(format, Format::Latex | Format::LatexFragment), arguments.width.map(usize::from));
    let form = if arguments.algorithmic { Form::Algorithmic } else { Form::Declarative };
    (request.detail, request.line) =
        (Detail { form, size: arguments.max_steps.into() }, arguments.line);
    if is_latex {
        (request.manner, request.unicode) = (Manner::Paper, true);
    }
    let explanations = explanations(tables, &[], program, request);
    if let (Some(line), []) = (arguments.line, &explanations[..]) {
        let error = Diagnostic::error(Code::Syntax, format!("line {line} has nothing to derive"));
        return terminal.diagnostic(&tables.sources, &error).map(|()| Status::Usage);
    }
    let layout = tree::Layout {
        width: width.or_else(terminal_width),
        in_color: options.color.applies_to(&io::stdout()),
    };
    let (page, mut parts) = (latex::Page { is_document: format == Format::Latex, width }, 0);
    terminal.write(&if is_latex { page.start() } else { String::new() })?;
    for explanation in &explanations {
        let heading = explanation.heading(tables);
        match format {
            Format::Tree => terminal.write(&format!(
                "{}{}\n",
                tree::heading(&heading, layout),
                tree::render(explanation, layout)
            )),
            Format::Latex | Format::LatexFragment => {
                terminal.write(&page.render(&heading, explanation, &mut parts))
            }
            Format::Json => json::records(tables, request.system.has_decorations(), explanation)
                .into_iter()
                .try_for_each(|fields| {
                    terminal.record(&tables.sources, explanation.span, explanation.kind, fields)
                }),
        }?;
    }
    terminal.write(if is_latex { page.end() } else { "" }).map(|()| Status::Success)
}
