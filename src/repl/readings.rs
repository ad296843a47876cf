//! The ways to read the argument of a command such as `:wedge`, which may be a term or a type.
//!
//! Each reading is a prefix that makes a command of the language out of the argument.

use super::entry::Command;
use crate::editing::Fragment;

const COMMANDS: &str = "";
/// An assumption that nothing can use.
const TYPE: &str = "_ : ";
const OPERATOR: &str = "F = ";
const TERM: &str = "#type ";
const SUBTYPING: &str = "#sub ";
const TYPING: &str = "#check ";

/// Every reading of `argument`, the preferred one first. None, if `command` takes no source text.
pub fn all(command: Command, argument: &str) -> Vec<String> {
    let prefixes: &[&str] = match command {
        Command::Type => &[TERM],
        Command::Wedge => &[TYPE, OPERATOR, COMMANDS],
        Command::Explain => &[SUBTYPING, TYPING, COMMANDS, TERM],
        Command::Erased | Command::Time => &[COMMANDS],
        Command::Doc
        | Command::Browse
        | Command::Load
        | Command::Reload
        | Command::Help
        | Command::Quit => &[],
    };
    prefixes.iter().map(|prefix| format!("{prefix}{argument}")).collect()
}

/// The readings in which the parser gets furthest.
pub fn best(command: Command, argument: &str) -> Vec<String> {
    let unread = |source: &String| Fragment::parse("", source).fault_at.map(|at| source.len() - at);
    let mut readings = all(command, argument);
    let least = readings.iter().map(unread).min();
    readings.retain(|source| Some(unread(source)) == least);
    readings
}
