//! `fsub lsp`

use std::io;

use super::{Options, Status};
use crate::lsp;

#[derive(clap::Args)]
pub struct Arguments {
    /// Some clients pass this, and there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn lsp(options: &Options) -> io::Result<Status> {
    let was_shut_down = lsp::serve(options.compiler(), options.unicode)?;
    // The protocol asks for the status 1 after an exit without a shutdown.
    Ok(if was_shut_down { Status::Success } else { Status::Refused })
}
