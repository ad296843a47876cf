//! The code of `==`.

use super::build::{self, Form, case, operate, project, var};
use super::{Built, Deriver, Operation};
use crate::primitive::Comparison;
use crate::typed::{Arm, Operator, Pattern, Term};
use crate::types::{Fields, Node, Type};

/// The comparison at a type that has no parts.
pub fn plain(shape: Option<Node>, operands: Vec<Term>) -> Term {
    match shape {
        Some(Node::Base(base)) => operate(Operator::Compare(Comparison::Equal, base), operands),
        // No other such type has values and can be compared.
        _ => build::bool(true),
    }
}

/// The last of `conditions` is in tail position, so comparing lists takes no stack.
fn all(conditions: Vec<Term>) -> Term {
    let whole =
        conditions.into_iter().rev().reduce(|rest, first| operate(Operator::And, [first, rest]));
    whole.unwrap_or_else(|| build::bool(true))
}

impl Deriver<'_> {
    /// `ty` must have no [incomparable part](Deriver::incomparable_part).
    pub fn equal(self, ty: Type, operands: [Term; 2]) -> Built {
        self.derive(Operation::Equal, |this| this.apply(ty, operands.into()))
    }

    pub(super) fn equal_records(&mut self, fields: &Fields, operands: &[Term]) -> Built {
        let field =
            |&(label, ty)| self.apply(ty, operands.iter().map(|it| project(it, label)).collect());
        fields.iter().map(field).collect::<Built<_>>().map(all)
    }

    pub(super) fn equal_cases(
        &mut self,
        ty: Type,
        forms: Vec<(Form, Vec<Type>)>,
        operands: &[Term],
    ) -> Built {
        let (mut arms, has_others) = (Vec::new(), forms.len() > 1);
        for (form, fields) in forms {
            let [xs, ys] = ["x", "y"].map(|name| self.field_names(name, fields.len()));
            let field = |(index, &ty): (usize, _)| {
                self.apply(ty, [&xs, &ys].map(|it| var(it[index])).into())
            };
            let conditions = fields.iter().enumerate().map(field).collect::<Built<_>>()?;
            let mut inner = vec![Arm::unguarded(form.pattern(&ys), all(conditions))];
            inner.extend(has_others.then(|| Arm::unguarded(Pattern::Wildcard, build::bool(false))));
            arms.push(Arm::unguarded(
                form.pattern(&xs),
                case((&operands[1], ty), inner, Type::BOOL),
            ));
        }
        Ok(case((&operands[0], ty), arms, Type::BOOL))
    }
}
