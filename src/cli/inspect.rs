//! `fsub inspect`

use std::path::{Path, PathBuf};
use std::{fs, io};

use clap::ValueEnum;
use fsub_frontend::check::Index;
use fsub_frontend::errors::{Code, Diagnostic};
use fsub_frontend::source::Sources;

use super::{Options, Status};
use crate::input::Input;
use crate::inspect::{self, Model};
use crate::output::{Sink, Terminal};
use crate::stages::Stage;

#[derive(clap::Args)]
pub struct Arguments {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// The page to write, or - for standard output
    #[arg(short, long, value_name = "PAGE.html")]
    output: PathBuf,
    /// Do it again whenever the program or one of its imports changes
    #[arg(long)]
    pub watch: bool,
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
            let stages = Stage::value_variants();
            let model = Model::new(&mut compiler, &checked.program, stages, options.unicode);
            let page = inspect::page(&model)?;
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
