//! A native compiler for System FK-⊤: bounded polymorphism with minimal types.
//!
//! [`check`], [`elaborate`] and [`run`] do to a string what `fsub check`, `fsub emit fwedge` and
//! `fsub run` do to a file. The source is in the system `unified` unless it says otherwise, and its
//! imports are relative to the current folder.
//!
//! ```
//! let source = "
//!     def heavier [S <: {weight: Int}] (a: S) (b: S) : S = if a.weight >= b.weight then a else b;
//!     (heavier {name = \"cat\", weight = 4} {name = \"horse\", weight = 500}).name;
//! ";
//! assert_eq!(fsub::run(source)?, "\"horse\" : String\n");
//! # Ok::<(), fsub::Error>(())
//! ```

#![deny(clippy::wildcard_enum_match_arm)]
#![cfg_attr(
    target_family = "wasm",
    allow(dead_code, unused_imports, reason = "the modules also serve the commands")
)]

mod analysis;
mod compare;
mod execute;
mod explain;
mod input;
mod inspect;
mod output;
mod pipeline;
#[doc(hidden)]
pub mod playground;
mod stages;

// A browser has no terminal, no files and no threads.
#[cfg(not(target_family = "wasm"))]
mod api;
#[cfg(not(target_family = "wasm"))]
mod bench;
#[cfg(not(target_family = "wasm"))]
mod cli;
#[cfg(not(target_family = "wasm"))]
mod editing;
#[cfg(not(target_family = "wasm"))]
mod lsp;
#[cfg(not(target_family = "wasm"))]
mod repl;
#[cfg(not(target_family = "wasm"))]
mod thread;
#[cfg(not(target_family = "wasm"))]
mod watch;

#[cfg(not(target_family = "wasm"))]
pub use api::{Diagnostic, Error, check, elaborate, run};

/// What the `fsub` binary and the project's own tests need. It may change in any release.
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub mod internal {
    pub use crate::cli::main;
    pub use crate::compare::read_in;
    pub use crate::execute::{Console, Machine, run};
    pub use crate::input::{Files, Input};
    pub use crate::output::{Event, Sink, Transcript};
    pub use crate::pipeline::Compiler;
    pub use crate::thread::on_large_stack;
}
