//! The rules for operators, those on references included.

use super::Typing;
use super::derivation::{Judged, Obstacle};
use crate::typed::{Operator, Term};
use crate::types::{Access, Node, Shape, Type};

impl<'a> Typing<'_, 'a> {
    pub(super) fn operation(&mut self, operator: Operator, operands: &'a [Term]) -> Judged {
        match (operator.signature(), operator, operands) {
            //  op takes operands of the base type B to C    each ti has the type B
            //  ───────────────────────────────────────────────────────────────────
            //                         Θ ⊢ op(t1, …) : C
            (Some((operand, result)), ..) => {
                operands.iter().try_for_each(|term| self.check(term, Type::base(operand)))?;
                Ok(Type::base(result))
            }

            //  Θ ⊢ r : R    Θ*(R) = Ref T or Source T
            //  ──────────────────────────────────────
            //               Θ ⊢ !r : T
            (None, Operator::Dereference, [r]) => {
                let read = self.eliminate(r, Shape::Readable, |it| it.reference(Access::Read))?;
                self.tables.types.meet_all(read).ok_or(Obstacle::Shape(Shape::Readable).into())
            }

            //  Θ ⊢ r : R    Θ*(R) = Ref T or Sink T    t has the type T
            //  ────────────────────────────────────────────────────────
            //                     Θ ⊢ r := t : Unit
            (None, Operator::Assign, [r, t]) => {
                let choice = |shape: &Node| Some((shape.reference(Access::Write)?, Type::UNIT));
                let choices = self.eliminate(r, Shape::Writable, choice)?;
                self.pass(t, &choices)
            }

            // An operator without a signature has no type until it has a rule above.
            (None, ..) => Err(Obstacle::Untyped.into()),
        }
    }
}
