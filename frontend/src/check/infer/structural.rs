//! The types at which `==` compares and `show` prints. The code for them is [derived](crate::check::derive).

use super::Inference;
use super::attempt::{Attempt, Fitting, Outcome};
use super::hints::{Expected, Hint, Typed};
use crate::check::derive::{Deriver, dropped_field};
use crate::errors::{Incomparable, Problem, Reason};
use crate::limits::Limit;
use crate::primitive::Comparison;
use crate::source::Span;
use crate::syntax::ast;
use crate::typed::{Predefined, Term, TermKind};
use crate::types::{Node, Shape, Type};

/// In bytes of source that could be typed again in that time.
const PRICE_OF_DERIVING: usize = 500;

impl Inference<'_> {
    /// `==` or `!=` at a structured type. If they have none, the operands are handed back.
    pub(super) fn equality(
        &mut self,
        span: Span,
        comparison: Comparison,
        terms: [&ast::Term; 2],
    ) -> Result<Typed, [Typed; 2]> {
        let mut left = self.attempt(terms[0], Hint::None);
        // The hole invites `Nil` to take its type argument from the other side.
        if self.tables.types.summary(left.ty()).has_universal
            && self.pass.allowance.may_revisit(terms[0].span)
        {
            left = self.attempt(terms[0], Hint::Like(Type::HOLE));
        }
        let right = self.attempt(terms[1], Hint::Like(left.ty()));
        let mut attempts = [left, right];
        if attempts.iter().all(|attempt| self.is_plain(attempt.ty())) {
            return Err(attempts.map(|attempt| {
                let typed = self.commit(attempt);
                self.unfolded(typed, Shape::Comparable)
            }));
        }
        for (own, other) in [(1, 0), (0, 1)] {
            let wanted = self.tables.types.fill_holes(attempts[other].ty(), attempts[own].ty());
            self.fold_inside(&mut attempts[own], terms[own], wanted);
        }
        let wanted = self.common_type(&attempts);
        self.complete(&mut attempts, terms, wanted);

        let (types, ty) = (attempts.each_ref().map(Attempt::ty), self.common_type(&attempts));
        let is_known = attempts.iter().all(Attempt::is_well_typed)
            && types.iter().all(|&own| self.tables.types.summary(own).is_complete())
            && self.tables.types.summary(ty).is_complete();
        if !is_known || !self.is_comparable(span, types, ty) {
            attempts.into_iter().for_each(|attempt| drop(self.commit(attempt)));
            return Ok(Typed::new(span, TermKind::Error, Type::BOOL));
        }
        let (expected, [left, right]) =
            (Expected { ty, reason: Reason::Annotation(span) }, attempts);
        let operands = [(left, terms[0]), (right, terms[1])]
            .map(|(attempt, term)| self.commit_at(attempt, term, expected).term);
        let equal = self.derived(span, |deriver| deriver.equal(ty, operands));
        if comparison == Comparison::Equal {
            return Ok(Typed { term: equal, ty: Type::BOOL });
        }
        let not = Term::new(span, TermKind::Predefined(Predefined::Not));
        Ok(Typed::new(span, TermKind::Apply(not, equal), Type::BOOL))
    }

    fn converts(&mut self, attempt: &Attempt, wanted: Type) -> bool {
        attempt.is_well_typed() && self.conversion(attempt.ty(), wanted).is_some()
    }

    /// No conversion reaches into a constructor, so what that holds must be folded as it is built.
    fn fold_inside(&mut self, attempt: &mut Attempt, term: &ast::Term, wanted: Type) {
        let summary = self.tables.types.summary(wanted);
        if summary.has_recursive
            && summary.is_complete()
            && !self.converts(attempt, wanted)
            && self.shows_all_fields(attempt.ty(), wanted)
            && self.pass.allowance.may_revisit(term.span)
        {
            let fitting = Fitting::Checked(Reason::Annotation(term.span));
            let folded = self.attempt_fitting(fitting, term, Hint::Below(wanted));
            if folded.is_well_typed() {
                *attempt = folded;
            }
        }
    }

    /// Whether a term of the type `own` certainly has no field that `wanted` would hide.
    fn shows_all_fields(&mut self, own: Type, wanted: Type) -> bool {
        let own = self.tables.types.with_holes_as(own, Type::UNIT);
        self.deriver().incomparable_part(own).is_none()
            && dropped_field(&mut self.tables.types, own, wanted).is_none()
    }

    /// No value has a part that nothing determines, as `Nil` has no element, so any type will do for
    /// a hole. `Bot` is below every bound, but is the last resort, since it is outside the paper's calculus.
    fn complete<const N: usize>(
        &mut self,
        attempts: &mut [Attempt; N],
        terms: [&ast::Term; N],
        ty: Type,
    ) {
        let first = attempts.clone();
        let may_retry = self.tables.types.summary(ty).has_hole
            && first.iter().all(|it| it.outcome() > Outcome::Errors);
        for filler in [Type::UNIT, Type::BOT] {
            let wanted = self.tables.types.with_holes_as(ty, filler);
            attempts.clone_from(&first);
            for (attempt, term) in attempts.iter_mut().zip(terms) {
                if !self.converts(attempt, wanted) {
                    self.improve(attempt, term, wanted);
                }
            }
            if !may_retry || attempts.iter().all(Attempt::is_well_typed) {
                break;
            }
        }
    }

    /// Whether `ty` is a base type, or may be one for all that is known.
    fn is_plain(&mut self, ty: Type) -> bool {
        let inside = self.tables.types.contents(ty);
        let is_plain =
            |shape: &Node| matches!(shape, Node::Base(_) | Node::Bot | Node::Hole | Node::Error);
        self.tables.types.shapes(inside).iter().any(is_plain)
    }

    fn common_type(&mut self, attempts: &[Attempt; 2]) -> Type {
        let types = attempts.each_ref().map(Attempt::ty);
        let joined = self.tables.solver().join_all(self.file.system, &types).unwrap_or(Type::TOP);
        self.common_by_conversion(&types, joined).unwrap_or(joined)
    }

    /// Reports why not, if operands of these types cannot be compared at the type `joined`.
    fn is_comparable(&mut self, span: Span, types: [Type; 2], joined: Type) -> bool {
        let mut deriver = self.deriver();
        let own = types
            .into_iter()
            .find_map(|ty| Some(Incomparable::Part(ty, deriver.incomparable_part(ty)?)));
        let obstacle = own
            .or_else(|| deriver.incomparable_part(joined).map(|_| Incomparable::Unrelated(types)));
        let dropped = |ty| dropped_field(&mut self.tables.types, ty, joined);
        let obstacle = obstacle.or_else(|| {
            Some(Incomparable::DroppedField(types, types.into_iter().find_map(dropped)?))
        });
        obstacle.map(|obstacle| self.report(span, Problem::Incomparable(obstacle))).is_none()
    }

    pub(super) fn shown_operand(&mut self, term: &ast::Term) -> Typed {
        let (choices, instances) = (self.pass.choices, self.pass.fitted);
        let mut attempts = [self.attempt(term, Hint::Like(Type::HOLE))];
        let ty = attempts[0].ty();
        if self.tables.types.summary(ty).has_hole && !attempts[0].has_failed() {
            self.complete(&mut attempts, [term], ty);
        }
        let [attempt] = attempts;
        // So `None` is shown as such, though it would check as a polymorphic value.
        if self.pass.fitted > instances && attempt.is_well_typed() {
            self.pass.insist_on_choices_since(choices);
        }
        self.commit(attempt)
    }

    pub(super) fn text_of(&mut self, span: Span, Typed { term, ty }: Typed) -> Typed {
        let term = match self.tables.types.summary(ty).is_complete() {
            true => self.derived(span, |deriver| deriver.show(ty, term)),
            false => Term::new(span, TermKind::Error),
        };
        Typed { term, ty: Type::STRING }
    }

    fn deriver(&mut self) -> Deriver<'_> {
        Deriver::new(self.tables, self.derived, self.file)
    }

    fn derived(&mut self, span: Span, derive: impl FnOnce(Deriver) -> Result<Term, Limit>) -> Term {
        self.pass.allowance.may_spend(PRICE_OF_DERIVING);
        let term = derive(self.deriver()).unwrap_or_else(|limit| {
            self.report(span, Problem::Limit(limit));
            Term::made(TermKind::Error)
        });
        Term { span, ..term }
    }
}
