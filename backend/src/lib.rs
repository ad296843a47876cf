//! Native code generation for the fsub compiler.
//!
//! An [`Engine`] takes a closure-converted program through these steps:
//!
//! 1. `unit` settles what the functions share: layouts, static data, and the code behind calls
//!    with too few or too many arguments.
//! 2. `lower` turns each function into Cranelift IR, and `codegen` has Cranelift compile it.
//! 3. `refine` tightens the machine code where Cranelift is too general.
//! 4. `image` links the results in executable memory, and maps addresses back to the source.
//!
//! `docs/runtime.md` describes the conventions that the code follows.

#![deny(clippy::wildcard_enum_match_arm)]

mod apply;
mod code;
mod codegen;
mod engine;
mod error;
mod image;
mod layout;
mod listing;
mod loops;
mod lower;
mod profile;
mod refine;
mod statics;
mod symbol;
mod unit;

pub use engine::{Compiled, Engine};
pub use error::{Error, RunError};
pub use listing::{asm_listing, clif_listing};
pub use profile::Sample;
