//! Equality of normal terms up to renaming, and up to equivalence of their types.

use std::iter::zip;
use std::mem::discriminant;

use fsub_frontend::solver::Solver;
use fsub_frontend::stack::deep;
use fsub_frontend::typed::{Pattern, Term, TermKind, TermVar};
use fsub_frontend::types::{Node, Type, TypeVar};
use rustc_hash::FxHashMap;

/// Each `inert` is a term of its own, and is known by its span.
pub fn same_term(solver: Solver, left: &Term, right: &Term) -> bool {
    let mut renaming = Renaming::new(solver);
    let mut pending = vec![(left, right)];
    while let Some((left, right)) = pending.pop() {
        let (own, other) = (left.parts(), right.parts());
        if (matches!(*left.kind, TermKind::Inert(_)) && left.span != right.span)
            || own.len() != other.len()
            || !renaming.same_construct(&left.kind, &right.kind)
        {
            return false;
        }
        pending.extend(own.into_iter().zip(other));
    }
    true
}

/// Whether two patterns match the same values, whatever they bind.
pub fn same_pattern(solver: Solver, left: &Pattern, right: &Pattern) -> bool {
    Renaming::new(solver).same_pattern(left, right)
}

/// For each variable bound on the right, its counterpart on the left.
struct Renaming<'t> {
    solver: Solver<'t>,
    vars: FxHashMap<TermVar, TermVar>,
    type_vars: FxHashMap<TypeVar, Type>,
}

impl<'t> Renaming<'t> {
    fn new(solver: Solver<'t>) -> Self {
        Renaming { solver, vars: FxHashMap::default(), type_vars: FxHashMap::default() }
    }

    fn same_type(&mut self, left: Type, right: Type) -> bool {
        let renamed = self.solver.types.rewrite(right, |types, part, _| {
            let Node::Var(var) = types.node(part) else { return None };
            self.type_vars.get(var).copied()
        });
        self.solver.is_equivalent(left, renamed)
    }

    fn pair(&mut self, left: TermVar, right: TermVar) -> bool {
        self.vars.insert(right, left);
        true
    }

    fn pair_types(&mut self, left: TypeVar, right: TypeVar) -> bool {
        self.type_vars.insert(right, self.solver.types.var(left));
        self.same_type(
            self.solver.types.var_info(left).bound,
            self.solver.types.var_info(right).bound,
        )
    }

    /// Compares all but the subterms.
    fn same_construct(&mut self, left: &TermKind, right: &TermKind) -> bool {
        use TermKind as K;
        match left {
            K::Var(s) => matches!(right, K::Var(t) if s == self.vars.get(t).unwrap_or(t)),
            K::Literal(s) => matches!(right, K::Literal(t) if s.is_same_value(t)),
            K::Predefined(s) => matches!(right, K::Predefined(t) if s == t),
            K::Constructor(s) => matches!(right, K::Constructor(t) if s == t),
            K::Lambda(x, s, _) => {
                matches!(right, K::Lambda(y, t, _) if self.same_type(*s, *t) && self.pair(*x, *y))
            }
            K::Fix(x, s, _) => {
                matches!(right, K::Fix(y, t, _) if self.same_type(*s, *t) && self.pair(*x, *y))
            }
            K::Let(x, ..) => matches!(right, K::Let(y, ..) if self.pair(*x, *y)),
            K::TypeLambda(s, _) => matches!(right, K::TypeLambda(t, _) if self.pair_types(*s, *t)),
            K::Try { message: x, .. } => match (x, right) {
                (Some(x), K::Try { message: Some(y), .. }) => self.pair(*x, *y),
                (_, right) => matches!(right, K::Try { .. }),
            },
            K::Fold(..)
            | K::Unfold(..)
            | K::Raise
            | K::Apply(..)
            | K::Ascribe(..)
            | K::Sequence(..)
            | K::If { .. }
            | K::Error => discriminant(left) == discriminant(right),
            K::Instantiate(_, s) => matches!(right, K::Instantiate(_, t) if self.same_type(*s, *t)),
            K::Inert(s) => matches!(right, K::Inert(t) if self.same_type(*s, *t)),
            K::Record(s) => matches!(right, K::Record(t) if zip(s, t).all(|(s, t)| s.0 == t.0)),
            K::Project(_, s) => matches!(right, K::Project(_, t) if s == t),
            K::Variant(s, _) => matches!(right, K::Variant(t, _) if s == t),
            K::Case { arms: s, .. } => {
                let K::Case { arms: t, .. } = right else { return false };
                zip(s, t).all(|(s, t)| {
                    s.guard.is_some() == t.guard.is_some()
                        && self.same_pattern(&s.pattern, &t.pattern)
                })
            }
            K::Pack { witness: s, .. } => {
                matches!(right, K::Pack { witness: t, .. } if self.same_type(*s, *t))
            }
            K::Unpack { opening: s, .. } => {
                let K::Unpack { opening: t, .. } = right else { return false };
                self.pair_types(s.type_var, t.type_var) && self.pair(s.var, t.var)
            }
            K::Operate(s, _) => matches!(right, K::Operate(t, _) if s.is_like(*t)),
        }
    }

    fn same_pattern(&mut self, left: &Pattern, right: &Pattern) -> bool {
        use Pattern as P;
        deep(|| match (left, right) {
            (P::Var(s), P::Var(t)) => self.pair(*s, *t),
            (P::Wildcard | P::Var(_), _) => matches!(right, P::Wildcard | P::Var(_)),
            (P::Literal(s), P::Literal(t)) => s.is_same_value(t),
            (P::Constructor(id, s), P::Constructor(other, t)) => {
                id == other && zip(s, t).all(|(s, t)| self.same_pattern(s, t))
            }
            (P::Record(s), P::Record(t)) => {
                s.len() == t.len()
                    && zip(s, t).all(|(s, t)| s.0 == t.0 && self.same_pattern(&s.1, &t.1))
            }
            (P::Variant { label, payload: s, .. }, P::Variant { label: other, payload: t, .. }) => {
                label == other && self.same_pattern(s, t)
            }
            (P::Absurd(s), P::Absurd(t)) => self.same_pattern(s, t),
            (
                P::Absurd(_)
                | P::Literal(_)
                | P::Constructor(..)
                | P::Record(_)
                | P::Variant { .. },
                _,
            ) => false,
        })
    }
}
