//! The heap, collector, stack and primitives behind programs that fsub compiles.
//!
//! A driver needs only what is exported at the top level. [`layout`] and [`abi`] are the contract
//! with the code generator. `docs/runtime.md` gives the overview.

#![expect(unsafe_code, reason = "a collector works on raw memory")]

pub mod abi;
mod allocator;
mod arrays;
mod code_space;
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
mod streams;
mod strings;
mod value;

pub use allocator::Allocator;
pub use code_space::{CodeSpace, Room};
pub use host::{Activity, Failure, Host};
pub use platform::{
    INTERRUPTED, Outlet, SUPPORTED, address_space, catch_interrupts, expect_many_allocations,
    make_terminal_blocking, sampled, stub_address,
};
pub use runtime::{Runtime, Stop, take_interrupt};
pub use settings::{Settings, Statistics};
pub use streams::StandardInput;
pub use strings::{format_float, string_words};
pub use value::Value;
