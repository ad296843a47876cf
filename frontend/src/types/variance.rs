//! How a type varies with one of its parts.

use rustc_hash::FxHashSet;

use super::{Node, Type, TypeVar, Types};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variance {
    Unused,
    Covariant,
    Contravariant,
    Invariant,
}

impl Variance {
    /// The variance of a position `inner` inside a position `self`.
    pub(crate) fn then(self, inner: Variance) -> Variance {
        match (self, inner) {
            (Variance::Unused, _) | (_, Variance::Unused) => Variance::Unused,
            (Variance::Invariant, _) | (_, Variance::Invariant) => Variance::Invariant,
            _ if self == inner => Variance::Covariant,
            _ => Variance::Contravariant,
        }
    }

    /// The variance of something that occurs in both ways.
    pub fn and(self, other: Variance) -> Variance {
        match (self, other) {
            (Variance::Unused, only) | (only, Variance::Unused) => only,
            _ if self == other => self,
            _ => Variance::Invariant,
        }
    }
}

impl Types {
    /// How `ty` varies with each of `vars`, which must be in the order in which they were declared.
    pub(crate) fn variances(&self, ty: Type, vars: &[TypeVar]) -> Vec<Variance> {
        let mut variances = vec![Variance::Unused; vars.len()];
        let oldest = vars.first().copied();
        let relevant = |part| oldest.is_some() && self.summary(part).youngest >= oldest;
        self.for_each_occurrence(
            ty,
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
        self.for_each_occurrence(body, relevant, |node, depth, variance| {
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
        self.for_each_occurrence(ty, relevant, |node, _, _| found |= *node == Node::Var(var));
        found
    }

    /// Visits each `relevant` part of `ty` once for each depth and variance at which it occurs.
    fn for_each_occurrence(
        &self,
        ty: Type,
        relevant: impl Fn(Type, u32) -> bool,
        mut visit: impl FnMut(&Node, u32, Variance),
    ) {
        let mut seen = FxHashSet::default();
        let mut pending = smallvec::SmallVec::<[_; 8]>::from_slice(&[(ty, 0, Variance::Covariant)]);
        while let Some(occurrence @ (ty, depth, variance)) = pending.pop() {
            if relevant(ty, depth) && (self.summary(ty).size < 8 || seen.insert(occurrence)) {
                visit(self.node(ty), depth, variance);
                self.for_each_part(self.node(ty), |part| {
                    pending.push((part.ty, depth + part.binders, variance.then(part.variance)));
                });
            }
        }
    }
}
