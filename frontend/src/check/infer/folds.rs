//! `fold` and `unfold`: as they are written, and where a use or an expected type calls for them.

use rustc_hash::FxHashSet;

use super::Inference;
use super::hints::{Expected, Hint, Typed};
use crate::check::scope::Direction;
use crate::errors::{Missing, Problem};
use crate::source::Span;
use crate::syntax::ast::{self, Argument, Name};
use crate::typed::{Term, TermKind};
use crate::types::{Shape, Type};

impl Inference<'_> {
    /// Takes the type and the operand of a `fold` or an `unfold` from `arguments`, and gives the rest.
    pub(super) fn folding<'a>(
        &mut self,
        (word, direction): (Name, Direction),
        arguments: &'a [Argument],
        hint: Hint,
    ) -> (Typed, &'a [Argument]) {
        match (arguments, direction) {
            ([Argument::Type(brackets, syntax), rest @ ..], _) => {
                let (ty, callee) = (self.resolver().resolve_type(syntax), word.span.to(*brackets));
                self.folding_at(callee, direction, (ty, syntax.span), rest)
            }
            ([Argument::Term(_)], Direction::Fold)
                if self.may_infer()
                    && let Some(ty) = hint.ty()
                    && self.tables.types.unrolled(ty).is_some()
                    && !self.tables.types.summary(ty).has_hole =>
            {
                self.pass.note_necessary();
                self.folding_at(word.span, direction, (ty, word.span), arguments)
            }
            ([Argument::Term(term), rest @ ..], Direction::Unfold) if self.may_infer() => {
                self.pass.note_necessary();
                let operand = self.synth(term, Hint::None);
                let typed = self.unfolded_once(operand).unwrap_or_else(|operand| {
                    let found =
                        self.eliminate(term.span, operand.ty, Shape::Recursive, |_| None::<()>);
                    Typed { ty: found.err().unwrap_or(Type::ERROR), ..operand }
                });
                (typed, rest)
            }
            _ => {
                self.pass.note_necessary();
                self.report(word.span, Problem::Undetermined(Missing::Recursive(word.symbol)));
                (Typed::new(word.span, TermKind::Error, Type::HOLE), arguments)
            }
        }
    }

    fn folding_at<'a>(
        &mut self,
        callee: Span,
        direction: Direction,
        (recursive, written): (Type, Span),
        arguments: &'a [Argument],
    ) -> (Typed, &'a [Argument]) {
        let Some(inside) = self.tables.types.unrolled(recursive) else {
            if recursive != Type::ERROR {
                self.report(
                    written,
                    Problem::WrongShape { wanted: Shape::Recursive, found: recursive },
                );
            }
            return (Typed::new(callee, TermKind::Error, Type::ERROR), arguments);
        };
        let (make, from, to): (fn(Type, Term) -> TermKind, _, _) = match direction {
            Direction::Fold => (TermKind::Fold, inside, recursive),
            Direction::Unfold => (TermKind::Unfold, recursive, inside),
        };
        self.applied_or_not(callee, from, arguments, |_, operand| {
            Typed::new(callee.to(operand.span), make(recursive, operand), to)
        })
    }

    /// A term that is about to be used, with as many `unfold`s as it takes to show the shape `wanted`.
    pub(super) fn unfolded(&mut self, typed: Typed, wanted: Shape) -> Typed {
        let (before, unfolded) = (typed.ty, self.unfolded_for(typed, Some(wanted)));
        if unfolded.ty != before {
            self.pass.note_fold();
        }
        unfolded
    }

    /// Of a meet, this unfolds the conjunct that has the shape, and drops the others.
    pub(super) fn unfolded_for(&mut self, mut typed: Typed, wanted: Option<Shape>) -> Typed {
        let (mut seen, may_infer) = (FxHashSet::default(), self.may_infer());
        let types = &mut self.tables.types;
        while may_infer && let Some(first) = types.recursive_above(typed.ty) {
            let conjuncts = types.expose(typed.ty);
            let recursive = match wanted {
                _ if conjuncts.len() == 1 => Some(first),
                Some(wanted) if !types.has_shape(typed.ty, wanted) => {
                    conjuncts.into_iter().find(|&own| {
                        let inside = types.contents(own);
                        types.has_shape(inside, wanted)
                    })
                }
                _ => None,
            };
            let Some(recursive) = recursive.filter(|&it| seen.insert(types.unfold(it))) else {
                break;
            };
            let Some(inside) = types.unrolled(recursive) else { break };
            typed = Typed::new(typed.term.span, TermKind::Unfold(recursive, typed.term), inside);
        }
        typed
    }

    fn unfolded_once(&mut self, typed: Typed) -> Result<Typed, Typed> {
        let types = &mut self.tables.types;
        let Some(recursive) = types.recursive_above(typed.ty) else { return Err(typed) };
        let Some(inside) = types.unrolled(recursive) else { return Err(typed) };
        Ok(Typed::new(typed.term.span, TermKind::Unfold(recursive, typed.term), inside))
    }

    /// Checks a function, a record or a variant against the inside of an expected recursive type.
    pub(super) fn check_folded(
        &mut self,
        term: &ast::Term,
        expected: Expected,
    ) -> Option<TermKind> {
        use ast::TermKind::{Lambda, Record, Variant};
        let is_built = matches!(*term.kind, Lambda(..) | Record(_) | Variant(..));
        let types = &mut self.tables.types;
        let inside = types.unrolled(expected.ty).filter(|_| is_built)?;
        let is_endless = types.contents(expected.ty) == Type::TOP;
        if is_endless || !self.may_infer() {
            return None;
        }
        self.pass.note_fold();
        Some(TermKind::Fold(expected.ty, self.check(term, expected.part(inside))))
    }
}
