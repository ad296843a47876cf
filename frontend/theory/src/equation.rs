//! Settling an `#equal`, by a proof or by a counterexample.

use fsub_frontend::solver::Rules;
use fsub_frontend::tables::Tables;
use fsub_frontend::typing::Derivation;

use crate::counterexample::{self, Counterexample};
use crate::equality::prove;
pub use crate::normalize::Equation;
use crate::normalize::Fault;

pub enum Outcome {
    /// With its proof, if one was wanted.
    Equal(Option<Derivation<'static>>),
    Different(Counterexample),
    Unknown,
}

impl Equation<'_> {
    /// A proof is cut to about `size` steps.
    pub fn settle(self, tables: &mut Tables, size: usize) -> Result<Outcome, Fault> {
        tables.with_rules(Rules::of(self.system), |tables| {
            if let Some(proof) = prove(tables, self, size)? {
                return Ok(Outcome::Equal(proof));
            }
            Ok(counterexample::find(tables, self)?.map_or(Outcome::Unknown, Outcome::Different))
        })
    }
}
