//! Telling source text from the commands that start with a colon.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Command {
    Type,
    Wedge,
    Erased,
    Explain,
    Time,
    Doc,
    Browse,
    Load,
    Reload,
    Help,
    Quit,
}

/// Each command with its name, its argument and its purpose. An argument in brackets may be left
/// out. A shortened name means the first command that it fits.
pub const COMMANDS: &[(Command, &str, &str, &str)] = &[
    (Command::Type, ":type", "TERM", "show the minimal type, and run nothing"),
    (Command::Wedge, ":wedge", "TERM", "show a term, a type or a definition in F∧"),
    (Command::Explain, ":explain", "TERM", "show the derivation; also of `S <: T` and `t : T`"),
    (Command::Erased, ":erased", "TERM", "show a term or a definition without its types"),
    (Command::Time, ":time", "TERM", "run, and show the time and the memory that it took"),
    (Command::Doc, ":doc", "NAME", "show a name's type, and the comment above its definition"),
    (Command::Browse, ":browse", "[MODULE]", "list your names, or those of a module"),
    (Command::Load, ":load", "FILE", "run a file, and keep its definitions"),
    (Command::Reload, ":reload", "", "load the last file again, with its imports"),
    (Command::Help, ":help", "", "show this text"),
    (Command::Quit, ":quit", "", "leave, as Ctrl-D does"),
];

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
