//! Settling an `#equal`, by a proof or by a counterexample.

use std::sync::Arc;

use fsub_frontend::solver::Rules;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::TermKind;
use fsub_frontend::typing::{Derivation, Statement};

use crate::counterexample::{self, Counterexample};
use crate::equality::{prove, same_term};
pub use crate::normalize::Equation;
use crate::normalize::{Definitions, Fault, normalize};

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
            if self.definitions.failure.is_some() {
                return self.settle_by_value(tables, size);
            } else if let Some(proof) = prove(tables, self, size)? {
                return Ok(Outcome::Equal(proof));
            }
            Ok(counterexample::find(tables, self)?.map_or(Outcome::Unknown, Outcome::Different))
        })
    }

    /// With `error` about, neither ⊤ nor η holds, so the sides are first normalised by value. The other
    /// rules apply only if that leaves no `error`.
    fn settle_by_value(self, tables: &mut Tables, size: usize) -> Result<Outcome, Fault> {
        let [left, right] = self.sides.map(|side| normalize(tables, self.definitions, side));
        let (Ok(left), Ok(right)) = (left?, right?) else { return Ok(Outcome::Unknown) };
        let forms = [left, right].map(Arc::new);
        let sides = forms.each_ref().map(|form| form.term());
        if same_term(tables.solver(), sides[0], sides[1]) {
            let proof =
                Derivation::by("β, refl", Statement::Equal(forms.clone(), self.ty), Vec::new());
            return Ok(Outcome::Equal(Some(proof).filter(|_| size > 0)));
        }
        let mut can_fail = false;
        for side in sides {
            side.for_each_subterm(|it| {
                can_fail |= matches!(*it.kind, TermKind::Raise | TermKind::Try { .. })
            });
        }
        if !can_fail {
            let definitions = &Definitions { failure: None, ..self.definitions.clone() };
            return Equation { definitions, sides, ..self }.settle(tables, size);
        }
        let is_error = sides.map(|side| matches!(*side.kind, TermKind::Raise));
        let differ = is_error.contains(&true) && sides.iter().any(|side| side.is_value());
        Ok(if differ { Outcome::Different(Counterexample::of_failure()) } else { Outcome::Unknown })
    }
}
