//! What people type out of habit from other REPLs.

use fsub_frontend::syntax::TokenKind;

use super::entry::Command;
use crate::editing::tokens;

/// The word that is all of `entry`, as in `exit` or `quit();`, with the command that it stands for.
pub fn bare_command(entry: &str) -> Option<(&str, Command)> {
    let call = entry.trim().trim_end_matches(';').trim_end();
    match call.strip_suffix("()").unwrap_or(call).trim_end() {
        word @ "help" => Some((word, Command::Help)),
        word @ ("exit" | "quit") => Some((word, Command::Quit)),
        _ => None,
    }
}

/// What stands before the `;;` that ends `entry`, if one does.
pub fn before_double_semicolon(entry: &str) -> Option<&str> {
    let semicolons = tokens(entry).rev().take_while(|token| token.0 == TokenKind::Semicolon);
    semicolons.skip(1).last().map(|(_, bytes)| &entry[..bytes.start])
}
