//! The paper as tools: derivations, the other systems of bounded quantification, normal forms and
//! the equational theory. All work on explicitly typed terms.

mod derivation;
mod equality;
mod evidence;
mod inhabit;
mod normalize;
mod same_term;
mod systems;
mod typing;

pub use derivation::{Derivation, Obstacle, Outcome, Statement};
pub(crate) use equality::{Equation, decide_equation};
pub use normalize::NormalForm;
pub(crate) use normalize::{Definitions, normalize};
pub use systems::{Calculus, Judge};
