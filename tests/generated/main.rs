//! Properties of the compiler, on generated types and programs.
//!
//! Each test tries a fixed range of seeds. `FSUB_SEEDS=0..100000` gives it another.

mod checking;
mod columns;
mod compiler;
mod equations;
mod formatting;
mod paper;
mod property;
mod running;
#[path = "../scratch/mod.rs"]
mod scratch;
mod soundness;
mod subtyping;
mod sugar;
mod validator;
mod workers;

#[global_allocator]
static ALLOCATOR: fsub_runtime::Allocator = fsub_runtime::Allocator;
