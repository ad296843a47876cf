//! The heap, collector, stack and primitives behind programs that fsub compiles.
//!
//! A driver needs only what is exported at the top level. [`layout`] and [`abi`] are the contract
//! with the code generator and the interpreter. `docs/runtime.md` gives the overview.

#![expect(unsafe_code, reason = "a collector works on raw memory")]

pub mod abi;
mod allocator;
mod arrays;
mod code_space;
mod heap;
mod helpers;
mod host;
pub mod layout;
pub mod object;
mod platform;
mod runtime;
mod sampler;
mod settings;
mod shapes;
mod stack;
mod streams;
mod strings;
mod value;

pub use allocator::Allocator;
pub use code_space::{CodeSpace, Room};
pub use helpers::dispatch;
pub use host::{Failure, Host};
pub use platform::{
    Faults, INTERRUPTED, Outlet, RUNS_MACHINE_CODE, STACK_PROBE_BYTES, address_space,
    catch_interrupts, expect_many_allocations, make_terminal_blocking,
};
pub use runtime::{Runtime, Stop, take_interrupt};
pub use sampler::{Activity, sampled, sampled_position};
pub use settings::{Settings, Statistics};
pub use streams::StandardInput;
pub use strings::{compare_strings, format_float, scalar, string_words};
pub use value::Value;
