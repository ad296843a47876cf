//! The ∧-encoding, erasure, optimiser and closure conversion of the fsub compiler.

pub mod closures;
pub mod erase;
pub mod erased;
mod flow;
pub mod interpreter;
pub mod lifted;
pub mod optimize;
mod place;
pub mod ssa;
pub mod wedge;

pub use place::Place;
