//! The commands that start with a colon.

use std::io;
use std::path::PathBuf;

use super::{Session, readings, views};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Command {
    Type,
    Wedge,
    Erased,
    Explain,
    Time,
    Load,
    Reload,
    Help,
    Quit,
}

/// Each command with its name, its argument and its purpose. A shortened name means the first
/// command that it fits.
pub const COMMANDS: &[(Command, &str, &str, &str)] = &[
    (Command::Type, ":type", "TERM", "show the minimal type, and run nothing"),
    (Command::Wedge, ":wedge", "TERM", "show a term, a type or a definition in F∧"),
    (Command::Explain, ":explain", "TERM", "show the derivation; also of `S <: T` and `t : T`"),
    (Command::Erased, ":erased", "TERM", "show a term or a definition without its types"),
    (Command::Time, ":time", "TERM", "run, and show the time and the memory that it took"),
    (Command::Load, ":load", "FILE", "run a file, and keep its definitions"),
    (Command::Reload, ":reload", "", "load the last file again, with its imports"),
    (Command::Help, ":help", "", "show this text"),
    (Command::Quit, ":quit", "", "leave, as Ctrl-D does"),
];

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

#[derive(PartialEq, Eq)]
pub enum Next {
    Continue,
    Quit,
}

/// An entry, taken apart.
pub enum Entry<'a> {
    Source,
    /// With its argument, which is the end of the entry.
    Command(Command, &'a str),
    Unknown(&'a str),
}

impl Entry<'_> {
    pub fn of(entry: &str) -> Entry<'_> {
        let entry = entry.trim_start();
        if !entry.starts_with(':') {
            return Entry::Source;
        }
        let (word, argument) = entry.split_once(char::is_whitespace).unwrap_or((entry, ""));
        let word = if word == ":?" { ":help" } else { word.trim_end_matches(';') };
        match COMMANDS.iter().find(|(_, name, ..)| word != ":" && name.starts_with(word)) {
            Some(&(command, ..)) => Entry::Command(command, argument.trim_start()),
            None => Entry::Unknown(word),
        }
    }
}

pub fn obey(session: &mut Session, entry: &str) -> io::Result<Next> {
    session.begin_entry();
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
        format!("{:<16}{purpose}\n", format!("{name} {argument}"))
    };
    format!("{INTRODUCTION}\n{}{KEYS}", COMMANDS.iter().map(row).collect::<String>())
}
