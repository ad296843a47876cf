//! `fsub fmt`

use std::io::{self, Write};
use std::path::PathBuf;

use fsub_frontend::errors::{Code, Diagnostic};
use fsub_frontend::format::{Refusal, format_source};
use fsub_frontend::source::{Sources, Span};
use fsub_runtime::Outlet;
use serde_json::json;

use super::{Options, Status};
use crate::input::replace::replace;
use crate::input::{Input, decode};
use crate::output::{Sink, Terminal, unless_closed};

#[derive(clap::Args)]
pub struct Arguments {
    /// The programs, or - to filter standard input to standard output
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Change nothing, but name the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
}

/// The bytes of a file.
struct Versions {
    original: Vec<u8>,
    formatted: Vec<u8>,
}

pub fn fmt(
    arguments: &Arguments,
    options: &Options,
    terminal: &mut Terminal,
) -> io::Result<Status> {
    let mut worst = Status::Success;
    for input in arguments.files.iter().map(|file| Input::from_argument(file)) {
        terminal.start_file(input.name());
        let status = match versions(&input) {
            Err((status, Refusal { diagnostics, sources })) => {
                terminal.diagnostics(&sources, &diagnostics).map(|()| status)
            }
            Ok(versions) if arguments.check => report(&input, &versions, options, terminal),
            Ok(versions) => deliver(&input, &versions, terminal),
        };
        worst = worst.max(status?);
    }
    Ok(worst)
}

fn versions(input: &Input) -> Result<Versions, (Status, Refusal)> {
    let unreadable = |reason: String| (Status::Usage, input.unreadable(&reason).into());
    let original = input.bytes().map_err(unreadable)?;
    let decoded = decode(&original).map_err(unreadable)?;
    let text = format_source(&input.name(), &decoded.text)
        .map_err(|refusal| (Status::Refused, refusal))?;
    let formatted = decoded.encode_alike(&text).ok_or_else(|| {
        let error = unwritable(input, "its encoding would be mistaken; save it as UTF-8");
        (Status::Usage, error.into())
    })?;
    Ok(Versions { original, formatted })
}

fn report(
    input: &Input,
    versions: &Versions,
    options: &Options,
    terminal: &mut Terminal,
) -> io::Result<Status> {
    if versions.formatted == versions.original {
        return Ok(Status::Success);
    } else if options.json {
        terminal.record(&Sources::default(), Span::default(), "unformatted", json!({}))?;
    } else {
        terminal.write(&format!("{} is not formatted\n", input.name()))?;
    }
    Ok(Status::Refused)
}

fn deliver(input: &Input, versions: &Versions, terminal: &mut Terminal) -> io::Result<Status> {
    let Versions { original, formatted } = versions;
    let Input::File(path) = input else {
        // The terminal takes only UTF-8.
        terminal.finish()?;
        let written = Outlet::Output.write_all(formatted).and_then(|()| Outlet::Output.flush());
        return unless_closed(written).map(|()| Status::Success);
    };
    if formatted != original
        && let Err(reason) = replace(path, original, formatted)
    {
        terminal.diagnostic(&Sources::default(), &unwritable(input, reason))?;
        return Ok(Status::Usage);
    }
    Ok(Status::Success)
}

fn unwritable(input: &Input, reason: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(Code::InputOutput, format!("cannot rewrite {}: {reason}", input.name()))
}
