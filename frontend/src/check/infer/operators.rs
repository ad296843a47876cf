//! Operators, some of which are overloaded on the base types.

use super::Inference;
use super::hints::{Expected, Hint, Typed};
use crate::errors::{Problem, Reason};
use crate::primitive::Comparison;
use crate::source::Span;
use crate::syntax::ast::{self, Binary, Unary};
use crate::typed::{Operator, Term, TermKind};
use crate::types::{Access, Base, Shape, Type};

/// The types at which arithmetic exists, the smallest first.
const NUMBERS: &[Base] = &[Base::Nat, Base::Int, Base::Float];

fn operation(span: Span, operator: Operator, operands: Vec<Term>) -> Typed {
    let ty = operator.signature().map_or(Type::UNIT, |(_, result)| Type::base(result));
    Typed::new(span, TermKind::Operate(operator, operands), ty)
}

impl Inference<'_> {
    pub(super) fn unary(
        &mut self,
        span: Span,
        operator: Unary,
        operand: &ast::Term,
        hint: Hint,
    ) -> Typed {
        match operator {
            Unary::Succ => self.fixed(span, Operator::Succ, &[operand]),
            Unary::Pred => self.fixed(span, Operator::Pred, &[operand]),
            Unary::IsZero => self.fixed(span, Operator::IsZero, &[operand]),
            Unary::Negate => {
                let operand = self.used(operand, Shape::Number);
                self.overloaded(span, Operator::Negate, Shape::Number, [operand], hint)
            }
            Unary::Dereference => {
                let cell = self.used(operand, Shape::Readable);
                let ty = self.component(operand.span, cell.ty, Shape::Readable, |shape| {
                    shape.reference(Access::Read)
                });
                Typed { ty, ..operation(span, Operator::Dereference, vec![cell.term]) }
            }
        }
    }

    pub(super) fn binary(
        &mut self,
        span: Span,
        operator: Binary,
        left: &ast::Term,
        right: &ast::Term,
        hint: Hint,
    ) -> Typed {
        let operands = [left, right];
        match operator {
            Binary::Or => self.fixed(span, Operator::Or, &operands),
            Binary::And => self.fixed(span, Operator::And, &operands),
            Binary::Concat => self.fixed(span, Operator::Concat, &operands),
            Binary::TimesFloat => self.fixed(span, Operator::TimesFloat, &operands),
            Binary::Arithmetic(arithmetic) => {
                let at = |base| Operator::Arithmetic(arithmetic, base);
                let operands = self.operands(left, right);
                self.overloaded(span, at, Shape::Number, operands, hint)
            }
            Binary::Compare(comparison @ (Comparison::Equal | Comparison::NotEqual)) => self
                .equality(span, comparison, operands)
                .unwrap_or_else(|operands| self.base_comparison(span, comparison, operands)),
            Binary::Compare(comparison) => {
                let operands = self.operands(left, right);
                self.base_comparison(span, comparison, operands)
            }
            Binary::Assign => self.assignment(span, left, right),
        }
    }

    fn fixed(&mut self, span: Span, operator: Operator, operands: &[&ast::Term]) -> Typed {
        let ty = operator.signature().map_or(Type::ERROR, |(operand, _)| Type::base(operand));
        let expected = Expected { ty, reason: Reason::Operand(operator) };
        operation(span, operator, operands.iter().map(|term| self.check(term, expected)).collect())
    }

    fn operands(&mut self, left: &ast::Term, right: &ast::Term) -> [Typed; 2] {
        let left = self.used(left, Shape::Comparable);
        let right = self.synth(right, Hint::Like(left.ty));
        [left, self.unfolded(right, Shape::Comparable)]
    }

    fn base_comparison(
        &mut self,
        span: Span,
        comparison: Comparison,
        operands: [Typed; 2],
    ) -> Typed {
        let at = |base| Operator::Compare(comparison, base);
        self.overloaded(span, at, Shape::Comparable, operands, Hint::None)
    }

    /// Takes the operator at the smallest base type that it allows and that all its operands have.
    fn overloaded(
        &mut self,
        span: Span,
        at: impl Fn(Base) -> Operator,
        wanted: Shape,
        operands: impl IntoIterator<Item = Typed>,
        result: Hint,
    ) -> Typed {
        let bases = if wanted == Shape::Number { NUMBERS } else { &Base::ALL };
        let (mut fitting, mut terms, mut unknown) = (bases.to_vec(), Vec::new(), None);
        let mut all_holes = true;
        for Typed { term, ty: found } in operands {
            let mut fits = |base: &Base| self.tables.solver().is_subtype(found, Type::base(*base));
            let remaining: Vec<Base> = fitting.iter().copied().filter(&mut fits).collect();
            if !remaining.is_empty() {
                fitting = remaining;
            } else if unknown.is_some() {
                // One error about an operator is enough.
            } else if bases.iter().any(fits) {
                let widest = fitting[fitting.len() - 1];
                let (expected, reason) = (Type::base(widest), Reason::SecondOperand(at(widest)));
                self.report(term.span, Problem::Mismatch { found, expected, reason });
                unknown = Some(Type::ERROR);
            } else {
                self.report(term.span, Problem::WrongShape { wanted, found });
                unknown = Some(Type::ERROR);
            }
            unknown = unknown.or(Some(found).filter(|&found| found == Type::ERROR));
            all_holes &= found == Type::HOLE;
            terms.push(term);
        }
        // Only a meet is both an integer and a `Float`, and then the surroundings choose.
        let wants_float = result.ty().is_some_and(|ty| self.tables.types.unfold(ty) == Type::FLOAT);
        let is_float = wants_float
            && !all_holes
            && fitting.contains(&Base::Float)
            && (fitting[0] == Base::Float
                || matches!(result, Hint::Below(_))
                || self.pass.may_venture());
        // The explicit term must show that choice, as it may not have these surroundings.
        if is_float && fitting[0] != Base::Float {
            let first = terms.remove(0);
            terms.insert(0, Term::new(first.span, TermKind::Ascribe(first, Type::FLOAT)));
        }
        let typed = operation(span, at(if is_float { Base::Float } else { fitting[0] }), terms);
        // With no operand of known type, nothing says which kind of number results.
        let unknown = unknown.or(all_holes.then_some(Type::HOLE));
        let ty = unknown.filter(|_| wanted == Shape::Number).unwrap_or(typed.ty);
        Typed { ty, ..typed }
    }

    fn assignment(&mut self, span: Span, cell: &ast::Term, value: &ast::Term) -> Typed {
        let cell = self.used(cell, Shape::Writable);
        let reason = Reason::Assignment(cell.term.span);
        let accepted = self.eliminate(cell.term.span, cell.ty, Shape::Writable, |shape| {
            shape.reference(Access::Write)
        });
        let value = match accepted.as_deref() {
            Err(&ty) | Ok(&[ty]) => self.check(value, Expected { ty, reason }),
            Ok(several) => {
                let choices: Vec<_> = several.iter().map(|&ty| (ty, Type::UNIT)).collect();
                self.operand_of_meet(value, &choices, reason, Hint::None).term
            }
        };
        operation(span, Operator::Assign, vec![cell.term, value])
    }
}
