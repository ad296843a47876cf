//! Showing that a judgment has no derivation.
//!
//! That the checker refuses a term shows little, since inference chose some of its annotations and
//! others might have done. So each such annotation becomes an unknown, and the judgment is refuted
//! only if no choice for the unknowns could satisfy what the rules then demand.

mod bounds;
mod relax;

use fsub_frontend::solver::Verdict;
use fsub_frontend::system::{QuantifierRule, System};
use fsub_frontend::tables::Tables;
use fsub_frontend::typing::{Claim, Context, Typing, Variant};

use crate::earlier::Earlier;
use bounds::Bounds;
use relax::relax;

/// How many of the types below an unknown are tried in its place.
const MAX_TRIES: usize = 8;

pub fn is_refuted(
    tables: &mut Tables,
    system: System,
    context: &Context,
    earlier: &Earlier,
    claim: Claim,
) -> bool {
    // A system with a complete algorithm, which derives all that this one does.
    let complete = Variant::of(match (system.sole_rule(), claim) {
        (Some(QuantifierRule::Loc), _) => System::FULL,
        (Some(QuantifierRule::Top), Claim::HasType(..)) => System::Unified,
        _ => system,
    });
    let Claim::HasType(term, ty) = claim else {
        return fails(Typing::new(tables, context, complete), claim);
    };
    let (term, guesses) = relax(tables, system, context, earlier, term);
    let claim = Claim::HasType(&term, ty);
    if guesses.vars.is_empty() {
        return fails(Typing::new(tables, context, complete), claim);
    }
    for choice in 0..MAX_TRIES {
        let mut bounds = Bounds::new(complete.rules, &guesses, choice);
        if fails(Typing::new(tables, context, complete).with_unknowns(&mut bounds), claim)
            && !bounds.has_given_up
        {
            return true;
        }
        if choice + 1 >= bounds.choices {
            break;
        }
    }
    false
}

fn fails<'a>(mut typing: Typing<'_, 'a>, claim: Claim<'a>) -> bool {
    typing.judge(claim).is_err_and(|refusal| refusal.verdict() == Verdict::No)
}
