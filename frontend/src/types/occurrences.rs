//! Where a variable occurs in a type, and with which polarity.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Decoration, Node, Part, Type, TypeVar, Types, Variance};
use crate::stack::deep;

impl Types {
    /// How `ty` varies with each of `vars`, which must be in the order in which they were declared.
    pub(crate) fn variances(&self, ty: Type, vars: &[TypeVar]) -> Vec<Variance> {
        let mut variances = vec![Variance::Unused; vars.len()];
        let oldest = vars.first().copied();
        let relevant = |part| oldest.is_some() && self.summary(part).youngest >= oldest;
        self.for_each_occurrence(
            ty,
            Self::polarised_parts,
            |part, _| relevant(part),
            |node, _, variance| {
                if let Node::Var(var) = node
                    && let Ok(position) = vars.binary_search(var)
                {
                    variances[position] = variances[position].and(variance);
                }
            },
        );
        variances
    }

    /// Adds to `variances` how `body` varies with the parameters bound around it.
    pub(super) fn add_parameter_variances(&self, body: Type, variances: &mut [Variance]) {
        let relevant = |part, depth| self.summary(part).loose > depth;
        self.for_each_occurrence(body, Self::polarised_parts, relevant, |node, depth, variance| {
            if let Node::Bound(index) = node {
                let position = variances.len() - 1 - (index - depth) as usize;
                variances[position] = variances[position].and(variance);
            }
        });
    }

    /// Whether one of `unknowns` occurs in `ty`, in which they are the youngest variables.
    pub(crate) fn has_unknowns(&self, ty: Type, unknowns: &[TypeVar]) -> bool {
        unknowns.first().is_some_and(|&oldest| self.summary(ty).youngest >= Some(oldest))
    }

    /// Whether `var` is written in `ty`, even as an argument that an abbreviation ignores.
    pub(crate) fn mentions(&self, ty: Type, var: TypeVar) -> bool {
        let mut found = false;
        let relevant = |part, _| self.summary(part).youngest >= Some(var);
        self.for_each_occurrence(ty, Self::parts, relevant, |node, _, _| {
            found |= *node == Node::Var(var)
        });
        found
    }

    /// Whether `ty` mentions one of the innermost `count` variables that are bound around it.
    pub(crate) fn mentions_bound(&self, ty: Type, count: u32) -> bool {
        let (mut found, relevant) = (false, |part, depth| self.summary(part).loose > depth);
        self.for_each_occurrence(ty, Self::parts, relevant, |node, depth, _| {
            found |= matches!(*node, Node::Bound(index) if index - depth < count);
        });
        found
    }

    /// As [`Types::parts`], but with [`Variance::Fixed`] for a part whose polarity is lost because of
    /// the way that a variable is used.
    pub fn polarised_parts(&self, ty: Type) -> SmallVec<[Part; 4]> {
        let mut parts = self.parts(ty);
        if (self.has_recursive || self.has_operators) && self.removes_polarity(ty) {
            parts[0].variance = Variance::Fixed;
        }
        parts
    }

    /// Whether `ty` is a `Rec` whose variable is not merely positive, or a quantifier whose variable
    /// somewhere has no polarity. The encoding would put its bound there.
    fn removes_polarity(&self, ty: Type) -> bool {
        let (body, is_recursive) = if let Node::Recursive(_, body) = *self.node(ty) {
            (body, true)
        } else if let Node::Quantified(quantified) = *self.node(ty)
            && quantified.bound != Type::TOP
        {
            (quantified.body, false)
        } else {
            return false;
        };
        if let Some(&known) = self.rigid.borrow().get(&ty) {
            return known;
        }
        let parts = if is_recursive { Self::recursion_parts } else { Self::polarised_parts };
        let (mut own, relevant) =
            (Variance::Unused, |part, depth| self.summary(part).loose > depth);
        deep(|| {
            self.for_each_occurrence(body, parts, relevant, |node, depth, variance| {
                own = if *node == Node::Bound(depth) { own.and(variance) } else { own };
            })
        });
        let is_positive = matches!(own, Variance::Unused | Variance::Covariant);
        let removes = own == Variance::Fixed || (is_recursive && !is_positive);
        *self.rigid.borrow_mut().entry(ty).or_insert(removes)
    }

    /// The variable of a `Rec` does not count as positive in a bound or in a cell.
    fn recursion_parts(&self, ty: Type) -> SmallVec<[Part; 4]> {
        let mut parts = self.polarised_parts(ty);
        if let Node::Quantified(_) | Node::Cell(..) = self.node(ty) {
            parts[0].variance = Variance::Fixed;
        }
        parts
    }

    /// Whether `ty` is a quantifier that has no encoding: one decorated `^T`, with a bound, whose
    /// variable somewhere has no polarity.
    pub fn lacks_polarity(&mut self, ty: Type) -> bool {
        let Node::Quantified(quantified) = *self.node(ty) else { return false };
        let is_suspect = (self.has_recursive || self.has_operators)
            && quantified.decoration == Decoration::Top
            && !self.is_top(quantified.bound)
            && self.removes_polarity(ty);
        // In `Apply List X`, with `Apply M A = M A`, the argument has a polarity after all.
        is_suspect && {
            let is_doubtful = |types: &Types, alias| {
                types.parts(alias).iter().any(|part| part.variance == Variance::Fixed)
            };
            let unfolded = self.unfold_where(ty, &is_doubtful);
            self.removes_polarity(unfolded)
        }
    }

    /// Visits each `relevant` part of `ty` once for each depth and variance at which it occurs.
    fn for_each_occurrence(
        &self,
        ty: Type,
        parts: fn(&Self, Type) -> SmallVec<[Part; 4]>,
        relevant: impl Fn(Type, u32) -> bool,
        mut visit: impl FnMut(&Node, u32, Variance),
    ) {
        let mut seen = FxHashSet::default();
        let mut pending = SmallVec::<[_; 8]>::from_slice(&[(ty, 0, Variance::Covariant)]);
        while let Some(occurrence @ (ty, depth, variance)) = pending.pop() {
            if relevant(ty, depth) && (self.summary(ty).size < 8 || seen.insert(occurrence)) {
                visit(self.node(ty), depth, variance);
                for part in parts(self, ty) {
                    pending.push((part.ty, depth + part.binders, variance.then(part.variance)));
                }
            }
        }
    }
}
