//! Changing an argument so that it also fits another instance of the function that takes it.
//!
//! `lambda x:Nat. x` is equal at `Nat -> Top` to `lambda x:Top. top`, which fits more. This only proposes:
//! the checker decides that the new argument fits, and the comparison that it equals the old.

use fsub_frontend::source::Span;
use fsub_frontend::stack::deep;
use fsub_frontend::typed::{Literal, Rewrite, Term, TermKind};
use fsub_frontend::types::{Node, Type};

use super::Comparison;
use crate::normalize::{Evaluated, Thunk};

/// The steps of evaluation for the normal form of an argument that is to be widened.
const MAX_STEPS: u64 = 5_000;
/// What a node of the new argument is charged, which may be typed several times.
const STEPS_PER_NODE: u64 = 200;

impl Comparison<'_, '_> {
    /// A term like `argument`, which has the first of `domains`, that has both. They are the domain at
    /// each of two `instances`.
    pub(super) fn wider(
        &mut self,
        argument: Thunk,
        domains: [Type; 2],
        instances: [&[Type]; 2],
    ) -> Evaluated<Option<Thunk>> {
        let Ok(normal) = self.evaluator.sketch(argument, MAX_STEPS) else {
            return self.evaluator.spend(MAX_STEPS).and(Ok(None));
        };
        let mut moved = normal.term().clone();
        moved.rewrite(&mut Reinstantiate(instances));
        for term in [normal.term(), &moved] {
            let wider = self.widen(term, domains)?;
            if self
                .type_of_term(&wider)
                .is_some_and(|ty| domains.iter().all(|&it| self.solver().is_subtype(ty, it)))
            {
                return Ok(Some(self.make(wider)));
            }
        }
        Ok(None)
    }

    /// The η-long form of `term` at `own`, without what that type does not show, and with parameters that
    /// also take the arguments of `other`.
    fn widen(&mut self, term: &Term, [own, other]: [Type; 2]) -> Evaluated<Term> {
        self.evaluator.spend(STEPS_PER_NODE)?;
        let (own_shape, other_shape) = (self.types().view(own), self.types().view(other));
        Ok(Term::made(if [&own_shape, &other_shape] == [&Node::Top; 2] {
            TermKind::Literal(Literal::Top)
        } else if own == Type::UNIT {
            TermKind::Literal(Literal::Unit)
        } else if let (Some(s), Some(t)) = (own_shape.as_arrow(), other_shape.as_arrow()) {
            let (var, body) = if let TermKind::Lambda(var, _, body) = &*term.kind {
                (*var, body.clone())
            } else {
                let var = self.evaluator.tables.declare_var("x", Span::default());
                (var, Term::made(TermKind::Apply(term.clone(), Term::made(TermKind::Var(var)))))
            };
            let domain = self.join(s.0, t.0);
            self.context.assume(var, domain);
            TermKind::Lambda(var, domain, deep(|| self.widen(&body, [s.1, t.1]))?)
        } else if let (Some(s), Some(t), TermKind::TypeLambda(var, body)) =
            (own_shape.as_universal(), other_shape.as_universal(), &*term.kind)
        {
            let bodies = [s.body, t.body].map(|body| self.types().open(body, *var));
            TermKind::TypeLambda(*var, deep(|| self.widen(body, bodies))?)
        } else if let (Node::Record(fields), Node::Record(_)) = (&own_shape, &other_shape) {
            let field = |&(label, ty): &(_, Type)| {
                let written = if let TermKind::Record(values) = &*term.kind {
                    values.iter().find(|it| it.0 == label)
                } else {
                    None
                };
                let value = written.map_or_else(
                    || Term::made(TermKind::Project(term.clone(), label)),
                    |it| it.1.clone(),
                );
                Ok((
                    label,
                    deep(|| {
                        self.widen(&value, [ty, other_shape.field(label).unwrap_or(Type::TOP)])
                    })?,
                ))
            };
            TermKind::Record(fields.iter().map(field).collect::<Evaluated<_>>()?)
        } else if let TermKind::Variant(label, payload) = &*term.kind
            && let (Some(s), Some(t)) = (own_shape.case(*label), other_shape.case(*label))
        {
            TermKind::Variant(*label, deep(|| self.widen(payload, [s, t]))?)
        } else {
            let mut term = term.clone();
            return self.widen_arguments(&mut term).and(Ok(term));
        }))
    }

    /// Leaves out of the arguments in `term` what their functions do not see.
    fn widen_arguments(&mut self, term: &mut Term) -> Evaluated<()> {
        deep(|| match &mut *term.kind {
            TermKind::Apply(function, argument) => {
                self.widen_arguments(function)?;
                let shape = self.type_of_term(function).and_then(|ty| self.principal(ty));
                if let Some((domain, _)) = shape.and_then(|ty| self.types().view(ty).as_arrow()) {
                    *argument = self.widen(argument, [domain; 2])?;
                }
                Ok(())
            }
            TermKind::Instantiate(part, _) | TermKind::Project(part, _) => {
                self.widen_arguments(part)
            }
            TermKind::Operate(_, operands) => {
                operands.iter_mut().try_for_each(|part| self.widen_arguments(part))
            }
            TermKind::If { condition, consequent, alternative, .. } => {
                [condition, consequent, alternative]
                    .into_iter()
                    .try_for_each(|part| self.widen_arguments(part))
            }
            TermKind::Var(_)
            | TermKind::Literal(_)
            | TermKind::Predefined(_)
            | TermKind::Constructor(_)
            | TermKind::Lambda(..)
            | TermKind::TypeLambda(..)
            | TermKind::Ascribe(..)
            | TermKind::Let(..)
            | TermKind::Fix(..)
            | TermKind::Sequence(..)
            | TermKind::Record(_)
            | TermKind::Variant(..)
            | TermKind::Case { .. }
            | TermKind::Pack { .. }
            | TermKind::Unpack { .. }
            | TermKind::Inert(_)
            | TermKind::Fold(..)
            | TermKind::Unfold(..)
            | TermKind::Raise
            | TermKind::Try { .. }
            | TermKind::Error => Ok(()),
        })
    }
}

/// Has the calls in a term follow its function from the one instance to the other.
struct Reinstantiate<'i>([&'i [Type]; 2]);

impl Rewrite for Reinstantiate<'_> {
    fn ty(&mut self, ty: Type) -> Type {
        ty
    }

    fn replace(&mut self, term: &mut Term) -> bool {
        let [from, to] = self.0;
        if let TermKind::Instantiate(_, ty) = &mut *term.kind
            && let Some(position) = from.iter().position(|own| own == ty)
        {
            *ty = to[position];
        }
        false
    }
}
