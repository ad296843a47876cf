//! Operators on literals. One that would fail at run time stays as it is.

use std::cmp::Ordering;

use fsub_frontend::primitive::Arithmetic;
use fsub_frontend::typed::{Literal, Operator, Term};

use super::evaluate::{Evaluated, Evaluator, Next};
use super::value::{Environment, Thunk};

impl<'a> Evaluator<'a, '_> {
    pub(super) fn operate(
        &mut self,
        term: &'a Term,
        environment: Environment,
        operator: Operator,
        operands: &'a [Term],
    ) -> Evaluated<Next<'a>> {
        let thunks: smallvec::SmallVec<[Thunk; 2]> =
            operands.iter().map(|operand| self.suspend(operand, environment)).collect();
        if let Operator::And | Operator::Or = operator {
            return Ok(match self.truth(thunks[0])? {
                Some(truth) if truth == (operator == Operator::Or) => {
                    Next::Done(self.constant(Literal::Bool(truth)))
                }
                Some(_) => Next::Evaluate(&operands[1], environment),
                None => self.stuck(term, environment, &thunks),
            });
        }
        let left = self.force(thunks[0])?;
        let right = self.force(thunks[thunks.len() - 1])?;
        let literals = self.literal(left).zip(self.literal(right));
        let result = literals.and_then(|(left, right)| fold(operator, left, right));
        self.events.failure |= literals.is_some() && result.is_none();
        if let Some(Literal::String(text)) = &result {
            self.spend(text.len() as u64 / 8)?;
        }
        Ok(match result {
            Some(literal) => Next::Done(self.constant(literal)),
            None => self.stuck(term, environment, &thunks),
        })
    }
}

fn integer(literal: &Literal) -> Option<i64> {
    if let Literal::Nat(value) | Literal::Int(value) = *literal { Some(value) } else { None }
}

/// How two literals of one base type compare.
pub fn order(left: &Literal, right: &Literal) -> Option<Ordering> {
    match (left, right) {
        (Literal::Unit, Literal::Unit) => Some(Ordering::Equal),
        (Literal::Bool(left), Literal::Bool(right)) => left.partial_cmp(right),
        (Literal::Float(left), Literal::Float(right)) => left.partial_cmp(right),
        (Literal::String(left), Literal::String(right)) => left.partial_cmp(right),
        (
            Literal::Top
            | Literal::Unit
            | Literal::Bool(_)
            | Literal::Float(_)
            | Literal::String(_),
            _,
        ) => None,
        (Literal::Nat(_) | Literal::Int(_), _) => integer(left)?.partial_cmp(&integer(right)?),
    }
}

/// An operator with one operand has it as both `left` and `right`.
fn fold(operator: Operator, left: &Literal, right: &Literal) -> Option<Literal> {
    match (operator, left, right) {
        (Operator::Succ, ..) => arithmetic(Arithmetic::Add, left, &Literal::Nat(1)),
        (Operator::Pred, ..) => Some(Literal::Nat((integer(left)? - 1).max(0))),
        (Operator::IsZero, ..) => Some(Literal::Bool(integer(left)? == 0)),
        (Operator::Negate(_), Literal::Float(value), _) => Some(Literal::Float(-value)),
        (Operator::Negate(_), ..) => arithmetic(Arithmetic::Subtract, &Literal::Nat(0), left),
        (Operator::TimesFloat, ..) => arithmetic(Arithmetic::Multiply, left, right),
        (Operator::Arithmetic(operation, _), ..) => arithmetic(operation, left, right),
        (Operator::Compare(comparison, _), ..) => {
            Some(Literal::Bool(comparison.holds(&order(left, right)?, &Ordering::Equal)))
        }
        (Operator::Concat, Literal::String(left), Literal::String(right)) => {
            Some(Literal::String(format!("{left}{right}").into()))
        }
        (
            Operator::Concat
            | Operator::And
            | Operator::Or
            | Operator::Dereference
            | Operator::Assign,
            ..,
        ) => None,
    }
}

fn arithmetic(operation: Arithmetic, left: &Literal, right: &Literal) -> Option<Literal> {
    if let (Literal::Float(left), Literal::Float(right)) = (left, right) {
        let result = operation.on_floats(*left, *right);
        // No literal stands for an infinity.
        return result.is_finite().then_some(Literal::Float(result));
    }
    let result = operation.on_ints(integer(left)?, integer(right)?)?;
    Some(if result < 0 { Literal::Int(result) } else { Literal::Nat(result) })
}
