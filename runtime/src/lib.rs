//! The heap, collector, stack and primitives behind programs that fsub compiles.
//!
//! A driver needs only what is exported at the top level. [`layout`] and [`abi`] are the contract
//! with the code generator. `docs/runtime.md` gives the overview.

#![expect(unsafe_code, reason = "a collector works on raw memory")]

pub mod abi;
mod heap;
mod helpers;
mod host;
pub mod layout;
mod object;
mod platform;
mod runtime;
mod settings;
mod shapes;
mod stack;
mod strings;
mod value;

pub use host::{Failure, Host};
pub use platform::{SUPPORTED, catch_interrupts, expect_many_allocations, take_interrupt};
pub use runtime::{Runtime, Stop};
pub use settings::{Settings, Statistics};
pub use strings::format_float;
pub use value::Value;
