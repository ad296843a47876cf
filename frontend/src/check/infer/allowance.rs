//! How much of a command inference may type again. Nested attempts could take exponential time, so
//! each has a price.

use rustc_hash::FxHashMap;

use crate::limits;
use crate::source::Span;

/// What one pass may still spend, in bytes of source.
#[derive(Default)]
pub struct Allowance {
    /// The part that each pass gets anew, and spends first.
    linear: usize,
    /// The part for work that is quadratic in the command, which all its passes share.
    quadratic: usize,
    quadratic_spent: usize,
    /// How often each term has been typed again, and how often quadratic work would do that at most.
    returns: FxHashMap<Span, usize>,
    most_returns: usize,
    /// The solver's total at the end of the last attempt.
    work: Option<u64>,
    pub ran_out: bool,
}

fn bytes(span: Span) -> usize {
    (span.end - span.start) as usize
}

impl Allowance {
    /// The allowance for the next pass over `command`.
    pub fn renewed(&self, command: Span) -> Allowance {
        Allowance {
            linear: limits::revisits(bytes(command)),
            quadratic: limits::quadratic_revisits(bytes(command)),
            quadratic_spent: self.quadratic_spent,
            most_returns: limits::returns(bytes(command)),
            ..Allowance::default()
        }
    }

    pub fn may_revisit(&mut self, term: Span) -> bool {
        let returns = self.returns.entry(term).or_default();
        *returns += 1;
        if *returns > self.most_returns {
            self.quadratic = 0;
        }
        self.may_spend(bytes(term))
    }

    /// Large types make an attempt dear however short its text is, so the solver's work has a price too.
    pub fn note_work(&mut self, total: u64) {
        let earlier = self.work.replace(total).unwrap_or(total);
        self.spend(((total - earlier) / 2) as usize);
    }

    pub fn may_spend(&mut self, price: usize) -> bool {
        let is_covered = self.spend(price);
        self.ran_out |= !is_covered;
        is_covered
    }

    /// Takes as much of `price` as is left, and says whether that was all of it.
    fn spend(&mut self, price: usize) -> bool {
        let rest = price.saturating_sub(self.linear);
        let shared = self.quadratic.saturating_sub(self.quadratic_spent);
        self.linear -= price - rest;
        self.quadratic_spent += rest.min(shared);
        rest <= shared
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const COMMAND: Span = Span { start: 0, end: 6_000 };

    fn spent_on(allowance: &mut Allowance, term: Span) -> usize {
        (0..).take_while(|_| allowance.may_revisit(term)).count() * bytes(term)
    }

    #[test]
    fn endless_returns_to_one_term_get_only_the_linear_part() {
        let mut allowance = Allowance::default().renewed(COMMAND);
        let spent = spent_on(&mut allowance, Span { start: 0, end: 100 });
        assert_eq!(spent, limits::revisits(bytes(COMMAND)));
    }

    #[test]
    fn passes_share_the_quadratic_part() {
        let mut first = Allowance::default().renewed(COMMAND);
        assert!(first.may_spend(limits::revisits(6_000) + limits::quadratic_revisits(6_000)));
        let mut second = first.renewed(COMMAND);
        assert!(second.may_spend(limits::revisits(6_000)) && !second.may_spend(1));
    }
}
