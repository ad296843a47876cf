//! `fsub inspect`

use std::path::{Path, PathBuf};
use std::{fs, io};

use clap::ValueEnum;
use fsub_frontend::check::Index;
use fsub_frontend::errors::{Code, Diagnostic};
use fsub_frontend::source::Sources;
use fsub_frontend::typed::Program;

use super::{Options, Status};
use crate::input::Input;
use crate::inspect::{self, Caption, Subject};
use crate::output::{Sink, Terminal};
use crate::pipeline::Compiler;
use crate::stages::{Stage, listing};

#[derive(clap::Args)]
pub struct Arguments {
    /// The program, or - for standard input
    file: PathBuf,
    /// The page to write, or - for standard output
    #[arg(short, long, value_name = "PAGE.html")]
    output: PathBuf,
}

pub fn inspect(
    arguments: &Arguments,
    options: &Options,
    terminal: &mut Terminal,
) -> io::Result<Status> {
    let input = Input::from_argument(&arguments.file);
    terminal.start_file(input.name());
    let mut compiler = options.compiler();
    compiler.environment.index = Some(Index::default());
    let checked = compiler.check(&input);
    let (diagnostics, status) = match checked {
        Err(error) => (vec![error], Status::Usage),
        Ok(checked) if checked.has_errors() => (checked.diagnostics, Status::Refused),
        Ok(mut checked) => {
            let page = page(&mut compiler, &checked.program, options.unicode)?;
            let failure = if arguments.output == Path::new("-") {
                terminal.write(&page).map(|()| None)?
            } else {
                save(&page, &arguments.output, &compiler.tables.sources).err()
            };
            let status = if failure.is_some() { Status::Usage } else { Status::Success };
            checked.diagnostics.extend(failure);
            (checked.diagnostics, status)
        }
    };
    terminal.diagnostics(&compiler.tables.sources, &diagnostics)?;
    Ok(status)
}

fn page(compiler: &mut Compiler, program: &Program, unicode: bool) -> io::Result<String> {
    let index = &compiler.environment.index.take().unwrap_or_default();
    // Each stage starts afresh, so that its pane is exactly what `fsub emit` prints.
    let stage = |&stage: &Stage| inspect::Stage {
        caption: caption(stage),
        listing: listing(&mut compiler.clone(), program.clone(), stage, unicode),
    };
    let stages: &Vec<_> = &Stage::value_variants().iter().map(stage).collect();
    Ok(inspect::page(Subject { tables: &mut compiler.tables, program, index, stages, unicode })?)
}

fn caption(stage: Stage) -> Caption {
    let (id, title, about) = match stage {
        Stage::Core => ("core", "Core", "with all that was inferred written out"),
        Stage::Fwedge => ("fwedge", "F∧", "each bound has become a meet"),
        Stage::Erased => ("erased", "Erased", "the types are gone"),
        Stage::Optimized => ("optimized", "Optimised", "after inlining and simplification"),
        Stage::Closures => ("closures", "Closures", "first-order code"),
        Stage::Clif => ("clif", "Cranelift", "the code generator's input"),
        Stage::Asm => ("asm", "Machine code", fsub_backend::PROCESSOR),
    };
    Caption { id, title, about, shown: !matches!(stage, Stage::Core | Stage::Clif) }
}

fn save(page: &str, path: &Path, sources: &Sources) -> Result<(), Diagnostic> {
    let is_source = path.canonicalize().is_ok_and(|target| {
        let mut names = sources.files().map(|file| sources.file_name(file));
        names.any(|name| fs::canonicalize(name).is_ok_and(|source| source == target))
    });
    let outcome = match is_source {
        true => Err(io::Error::other("it is a source file of this program")),
        false => fs::write(path, page),
    };
    outcome.map_err(|reason| {
        Diagnostic::error(Code::InputOutput, format!("cannot write {}: {reason}", path.display()))
    })
}
