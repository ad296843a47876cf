//! The ∧-encoding, erasure, optimiser and closure conversion of the fsub compiler.

pub mod closures;
pub mod erase;
pub mod erased;
pub mod interpreter;
pub mod wedge;
