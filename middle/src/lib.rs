//! The ∧-encoding, erasure, optimiser and closure conversion of the fsub compiler.

pub mod closures;
mod dominators;
pub mod erase;
pub mod erased;
mod flow;
pub mod interpreter;
pub mod lifted;
mod notation;
pub mod optimize;
pub mod place;
mod scoping;
pub mod wedge;
