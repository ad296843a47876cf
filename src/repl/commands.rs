//! Carrying out an entry.

use std::io;
use std::path::PathBuf;

use fsub_frontend::errors::{Code, Diagnostic};

use super::entry::{COMMANDS, Command, Entry};
use super::{Session, documentation, habits, readings, views};

const INTRODUCTION: &str = "\
Enter anything that a file can hold. The last `;` may be left out.

  id = lambda X. lambda x:X. x
  id [Nat] 42
  #sub All X<:Nat. X -> X <: All X<:Nat. X -> Top
  import \"std/list\"
";

const KEYS: &str = "
Commands can be shortened, as in :t. An unfinished entry goes on in the next line.
Tab completes, Up and Ctrl-R recall, and Ctrl-C drops an entry or stops a program.";

const FAREWELL: &str = "Goodbye. `:quit` and Ctrl-D leave too.";

#[derive(PartialEq, Eq)]
pub enum Next {
    Continue,
    Quit,
}

pub fn dispatch(session: &mut Session, entry: &str) -> io::Result<Next> {
    session.begin_entry();
    if let Some((word, command)) = habits::bare_command(entry)
        && !session.defines(word)
    {
        let is_leaving = command == Command::Quit;
        session.say(&if is_leaving { FAREWELL.to_owned() } else { help() })?;
        return Ok(if is_leaving { Next::Quit } else { Next::Continue });
    }
    let shorter = habits::before_double_semicolon(entry);
    if shorter.is_some() {
        let advice = "`;;` is not needed: an entry ends with one `;`, or with none";
        session.report(&Diagnostic::warning(Code::Syntax, advice))?;
    }
    let entry = shorter.unwrap_or(entry);
    match Entry::of(entry) {
        Entry::Source => session.evaluate(entry).map(drop),
        Entry::Command(Command::Quit, _) => return Ok(Next::Quit),
        Entry::Command(command, argument) => perform(session, command, argument.trim_end()),
        Entry::Unknown(word) => {
            session.refuse(format!("there is no command `{word}`"), "`:help` lists the commands")
        }
    }?;
    Ok(Next::Continue)
}

fn perform(session: &mut Session, command: Command, argument: &str) -> io::Result<()> {
    if let Some((_, name, wanted, _)) = COMMANDS.iter().find(|row| row.0 == command)
        && argument.is_empty() != wanted.is_empty()
        && !wanted.starts_with('[')
    {
        let amount = if wanted.is_empty() { "takes no" } else { "needs an" };
        let usage = format!("write `{}`", format!("{name} {wanted}").trim_end());
        return session.refuse(format!("`{name}` {amount} argument"), &usage);
    }
    match command {
        Command::Type => views::minimal_type(session, &readings::best(command, argument)),
        Command::Wedge => views::wedge(session, &readings::best(command, argument)),
        Command::Erased => views::erased(session, &readings::best(command, argument)),
        Command::Explain => views::derivation(session, &readings::best(command, argument)),
        Command::Time => session.time(argument),
        Command::Doc => documentation::doc(session, argument.trim_end_matches(';')),
        Command::Browse => documentation::browse(session, argument.trim_end_matches(';')),
        Command::Load => session.load(&path(argument)),
        Command::Reload => session.reload(),
        Command::Help => session.say(&help()),
        Command::Quit => Ok(()),
    }
}

/// A file name may be written as in an import, or as in a shell.
fn path(argument: &str) -> PathBuf {
    let name = argument.trim_end_matches(';').trim_matches('"');
    match name.strip_prefix("~/").zip(std::env::home_dir()) {
        Some((rest, home)) => home.join(rest),
        None => PathBuf::from(name),
    }
}

fn help() -> String {
    let row = |(_, name, argument, purpose): &(Command, &str, &str, &str)| {
        format!("{:<18}{purpose}\n", format!("{name} {argument}"))
    };
    format!("{INTRODUCTION}\n{}{KEYS}", COMMANDS.iter().map(row).collect::<String>())
}
