//! The two ways of running a closure-converted program: as machine code, or in a portable engine.
//!
//! `unit` settles what a program's functions share: layouts, static data, and the code behind calls
//! with too few or too many arguments. Then either `native` has Cranelift make machine code of each
//! function, or `portable` makes bytecode of it. Both keep values as the runtime lays them out, and
//! both describe their code by an `image`, which maps addresses back to the source.
//!
//! `docs/runtime.md` describes the conventions that the code follows.

#![deny(clippy::wildcard_enum_match_arm)]
#![cfg_attr(
    not(any(target_arch = "x86_64", target_arch = "aarch64")),
    expect(dead_code, reason = "parts of what the engines share are only for machine code")
)]

mod contents;
mod engine;
mod error;
mod executor;
mod image;
mod liveness;
mod portable;
mod profile;
mod unit;

cfg_select! {
    any(target_arch = "x86_64", target_arch = "aarch64") => {
        mod native;
    }
    _ => {
        #[path = "native/absent.rs"]
        mod native;
    }
}

pub use contents::Contents;
pub use engine::{Compiled, Engine, Mode};
pub use error::{Error, RunError};
pub use native::{PROCESSOR, asm_listing, clif_listing};
pub use profile::Sample;
