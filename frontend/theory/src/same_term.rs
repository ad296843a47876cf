//! Equality of normal terms up to renaming, and up to equivalence of their types.

use fsub_frontend::typed::{Operator, Pattern, Term, TermKind, TermVar};
use fsub_frontend::types::{Node, Type, TypeVar, Types};
use rustc_hash::FxHashMap;

/// Only an `inert` has a span in a normal form.
pub fn same_term(types: &mut Types, left: &Term, right: &Term) -> bool {
    let mut renaming =
        Renaming { types, vars: FxHashMap::default(), type_vars: FxHashMap::default() };
    let mut pending = vec![(left, right)];
    while let Some((left, right)) = pending.pop() {
        let (own, other) = (left.parts(), right.parts());
        if left.span != right.span
            || own.len() != other.len()
            || !renaming.same_construct(&left.kind, &right.kind)
        {
            return false;
        }
        pending.extend(own.into_iter().zip(other));
    }
    true
}

/// For each variable bound on the right, its counterpart on the left.
struct Renaming<'t> {
    types: &'t mut Types,
    vars: FxHashMap<TermVar, TermVar>,
    type_vars: FxHashMap<TypeVar, Type>,
}

impl Renaming<'_> {
    fn same_type(&mut self, left: Type, right: Type) -> bool {
        let renamed = self.types.rewrite(right, |types, part, _| match types.node(part) {
            Node::Var(var) => self.type_vars.get(var).copied(),
            _ => None,
        });
        self.types.is_equivalent(left, renamed)
    }

    fn pair(&mut self, left: TermVar, right: TermVar) -> bool {
        self.vars.insert(right, left);
        true
    }

    fn pair_types(&mut self, left: TypeVar, right: TypeVar) -> bool {
        self.type_vars.insert(right, self.types.var(left));
        self.same_type(self.types.var_info(left).bound, self.types.var_info(right).bound)
    }

    /// Compares all but the subterms.
    fn same_construct(&mut self, left: &TermKind, right: &TermKind) -> bool {
        use TermKind as K;
        match (left, right) {
            (K::Var(s), K::Var(t)) => s == self.vars.get(t).unwrap_or(t),
            (K::Literal(s), K::Literal(t)) => s.is_same_value(t),
            (K::Predefined(s), K::Predefined(t)) => s == t,
            (K::Constructor(s), K::Constructor(t)) => s == t,
            (K::Lambda(x, s, _), K::Lambda(y, t, _)) | (K::Fix(x, s, _), K::Fix(y, t, _)) => {
                self.same_type(*s, *t) && self.pair(*x, *y)
            }
            (K::TypeLambda(s, _), K::TypeLambda(t, _)) => self.pair_types(*s, *t),
            (K::Apply(..), K::Apply(..))
            | (K::Ascribe(..), K::Ascribe(..))
            | (K::If { .. }, K::If { .. }) => true,
            (K::Instantiate(_, s), K::Instantiate(_, t)) | (K::Inert(s), K::Inert(t)) => {
                self.same_type(*s, *t)
            }
            (K::Record(s), K::Record(t)) => s.iter().zip(t).all(|(s, t)| s.0 == t.0),
            (K::Project(_, s), K::Project(_, t)) | (K::Variant(s, _), K::Variant(t, _)) => s == t,
            (K::Case { arms: s, .. }, K::Case { arms: t, .. }) => {
                s.iter().zip(t).all(|(s, t)| self.same_pattern(&s.0, &t.0))
            }
            (K::Pack { witness: s, .. }, K::Pack { witness: t, .. }) => self.same_type(*s, *t),
            (K::Unpack { opening: s, .. }, K::Unpack { opening: t, .. }) => {
                self.pair_types(s.type_var, t.type_var) && self.pair(s.var, t.var)
            }
            (K::Operate(s, _), K::Operate(t, _)) => Operator::is_like(*s, *t),
            _ => false,
        }
    }

    fn same_pattern(&mut self, left: &Pattern, right: &Pattern) -> bool {
        fsub_frontend::stack::deep(|| match (left, right) {
            (Pattern::Wildcard, Pattern::Wildcard | Pattern::Var(_))
            | (Pattern::Var(_), Pattern::Wildcard) => true,
            (Pattern::Var(s), Pattern::Var(t)) => self.pair(*s, *t),
            (Pattern::Literal(s), Pattern::Literal(t)) => s.is_same_value(t),
            (Pattern::Constructor(id, s), Pattern::Constructor(other, t)) => {
                id == other && s.iter().zip(t).all(|(s, t)| self.same_pattern(s, t))
            }
            (Pattern::Record(s), Pattern::Record(t)) => {
                s.len() == t.len()
                    && s.iter().zip(t).all(|(s, t)| s.0 == t.0 && self.same_pattern(&s.1, &t.1))
            }
            (
                Pattern::Variant { label, payload: s, .. },
                Pattern::Variant { label: other, payload: t, .. },
            ) => label == other && self.same_pattern(s, t),
            _ => false,
        })
    }
}
