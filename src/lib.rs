//! A native compiler for System FK-⊤: bounded polymorphism with minimal types.

mod bench;
mod cli;
mod editing;
mod execute;
mod explain;
mod input;
mod inspect;
mod lsp;
mod output;
mod pipeline;
mod repl;
mod thread;

/// What the `fsub` binary and the project's own tests need. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::cli::main;
    pub use crate::execute::{Console, Machine, run};
    pub use crate::input::Input;
    pub use crate::output::{Event, Sink, Transcript};
    pub use crate::pipeline::Compiler;
    pub use crate::thread::on_large_stack;
}
