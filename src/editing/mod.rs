//! What the REPL and the language server share: making sense of text that is still being typed.

mod completion;
mod folders;
mod fragment;

pub use completion::{Candidate, Completion, Context, Role};
pub use folders::Folder;
pub use fragment::{Fault, Fragment, tokens};
