//! What the REPL and the language server share: making sense of text that is still being typed.

mod completion;
mod fragment;

use std::path::{Path, PathBuf};

pub use completion::{Candidate, Completion, Context, Role};
pub use fragment::{Fault, Fragment, tokens};

/// Our folder in the XDG folder that `variable` names, which by default is `usual` in the home.
pub fn user_folder(variable: &str, usual: &str) -> Option<PathBuf> {
    let chosen = std::env::var_os(variable).filter(|path| Path::new(path).is_absolute());
    let base = chosen.map(PathBuf::from).or_else(|| Some(std::env::home_dir()?.join(usual)))?;
    Some(base.join("fsub"))
}
