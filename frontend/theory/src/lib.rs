//! The paper as tools: derivations, the other systems of bounded quantification, normal forms and
//! the equational theory.
//!
//! All of them work on a program that the front end has already checked, so none of them has a say
//! in whether a term is well typed.

#![deny(clippy::wildcard_enum_match_arm)]

mod answer;
mod counterexample;
mod derive;
mod earlier;
mod equality;
mod equation;
mod judge;
mod normalize;
mod refute;
mod systems;

pub use answer::{Remembered, answer_questions};
pub use derive::Detail;
pub use judge::{Evidence, Judge};
pub use systems::Calculus;
