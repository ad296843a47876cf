//! The middle of the fsub compiler: from a checked program to the input of the back end.
//!
//! `wedge` encodes the program in F∧ and checks it again. `erase` removes its types, which gives the
//! `erased` core; `interpreter` can run that. `optimize` works on the `lifted` IR with the help of the
//! `flow` analysis, and `closures` is the IR that the back end takes. The last two IRs share `ssa`.

#![deny(clippy::wildcard_enum_match_arm)]

pub mod closures;
pub mod erase;
pub mod erased;
mod flow;
pub mod interpreter;
pub mod lifted;
pub mod optimize;
mod place;
pub mod ssa;
#[cfg(test)]
mod tests;
pub mod wedge;

pub use place::Place;
