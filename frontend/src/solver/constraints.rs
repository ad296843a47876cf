//! The bounds that a subtyping puts on the unknowns in one of its sides.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Solver;
use crate::limits;
use crate::system::System;
use crate::types::{Access, Cell, Decoration, Node, Summary, Type, TypeVar, Variance};

#[derive(Clone, Copy)]
pub struct Constraint {
    pub unknown: usize,
    pub ty: Type,
    /// Covariant where `ty` is below the unknown, contravariant where it is above, or both.
    side: Variance,
}

/// The types that one unknown must be above and below.
#[derive(Clone, Default)]
pub struct Range {
    pub lower: SmallVec<[Type; 2]>,
    pub upper: SmallVec<[Type; 2]>,
}

impl Range {
    /// Adds each constraint to the range of its unknown.
    pub fn narrow(ranges: &mut [Range], constraints: impl IntoIterator<Item = Constraint>) {
        for Constraint { unknown, ty, side } in constraints {
            if side != Variance::Contravariant {
                ranges[unknown].lower.push(ty);
            }
            if side != Variance::Covariant {
                ranges[unknown].upper.push(ty);
            }
        }
    }

    pub(crate) fn admits(&self, solver: &mut Solver, ty: Type) -> bool {
        self.lower.iter().all(|&lower| solver.is_subtype(lower, ty))
            && self.upper.iter().all(|&upper| solver.is_subtype(ty, upper))
    }
}

impl Solver<'_> {
    /// The constraints under which `actual` is below `pattern`, or above it if `side` is
    /// contravariant. Parts that cannot be related are left for subtyping to refuse.
    pub fn relate(
        &mut self,
        system: System,
        unknowns: &[TypeVar],
        pattern: Type,
        actual: Type,
        side: Variance,
    ) -> Vec<Constraint> {
        let (mut constraints, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = SmallVec::<[_; 8]>::from_slice(&[(pattern, actual, side)]);
        let budget = self.budget(limits::SUBTYPING_STEPS);
        while let Some(pair @ (pattern, actual, side)) =
            pending.pop().filter(|_| self.spend(budget).is_ok())
        {
            let is_idle = actual == Type::HOLE || side == Variance::Unused;
            let Summary { size, has_recursive, .. } = self.types.summary(pattern);
            let is_small = size < 4 && !has_recursive && !self.types.node(pattern).is_reducible();
            if is_idle
                || !self.types.has_unknowns(pattern, unknowns)
                || !(is_small || seen.insert(pair))
            {
                continue;
            }
            let parts = self.types.parts(pattern).into_iter().rev();
            match (self.types.node(pattern), self.types.node(actual)) {
                (&Node::Var(var), _) => {
                    let actual = self.unrolled_for_bound(var, actual, side);
                    // A type that mentions a quantifier's variable means nothing outside it.
                    let unknown = unknowns
                        .binary_search(&var)
                        .ok()
                        .filter(|_| self.types.summary(actual).loose == 0);
                    constraints.extend(unknown.map(|unknown| Constraint {
                        unknown,
                        ty: actual,
                        side,
                    }));
                }
                (_, Node::Error) | (Node::Meet(..), _) => {
                    pending.extend(parts.map(|part| (part.ty, actual, side)))
                }
                (Node::Alias(own, _), Node::Alias(other, arguments)) if own == other => {
                    let pairs = parts.zip(arguments.iter().rev());
                    pending
                        .extend(pairs.map(|(part, &ty)| (part.ty, ty, side.then(part.variance))));
                }
                (node, _) if node.is_reducible() => {
                    pending.push((self.types.reduce_head(pattern), actual, side))
                }
                (Node::Applied(..), Node::Bot) => {
                    pending.extend(parts.map(|part| (part.ty, actual, side)))
                }
                // An operator variable that is applied on both sides has the same arguments.
                (Node::Applied(..), _) => {
                    let mut above = Some(self.types.unfold(actual));
                    while let Some(ty) = above {
                        let pairs = self.types.align(pattern, ty);
                        above = self
                            .types
                            .promote(ty)
                            .filter(|_| pairs.is_none())
                            .map(|it| self.types.unfold(it.1));
                        for (part, other) in pairs.into_iter().flatten() {
                            pending.extend(other.map(|ty| (part.ty, ty, Variance::Invariant)));
                        }
                    }
                    if side == Variance::Contravariant
                        && self.types.align(pattern, actual).is_none()
                    {
                        pending.extend(
                            self.types.promote(pattern).map(|(_, bound)| (bound, actual, side)),
                        );
                    }
                }
                // Every other form is related part by part, as `align` pairs them.
                _ => {
                    if let Some(pairs) = self.through_family(pattern, actual, side) {
                        pending.extend(pairs);
                        continue;
                    }
                    for shape in self.least_conjuncts(actual) {
                        // An `All^K` in an array was written there, and is not to be widened.
                        let is_exact = system.plain_decoration() != Decoration::Kernel
                            && self.types.summary(shape).has_kernel
                            && matches!(self.types.node(shape), Node::Cell(Cell::ARRAY, _));
                        let side = if is_exact { Variance::Invariant } else { side };
                        // A cell is below the sink of anything that it can hold.
                        let into_sink = side == Variance::Contravariant
                            && matches!(self.types.node(shape), Node::Cell(cell, _) if cell.access == Access::Write);
                        for (part, other) in
                            self.types.align(pattern, shape).into_iter().flatten().rev()
                        {
                            let variance =
                                if into_sink { Variance::Contravariant } else { part.variance };
                            pending.extend(other.map(|ty| (part.ty, ty, side.then(variance))));
                        }
                    }
                }
            }
        }
        constraints
    }

    /// `actual`, or its unfolding if only that can be below the bound of `unknown`.
    fn unrolled_for_bound(&mut self, unknown: TypeVar, actual: Type, side: Variance) -> Type {
        let (bound, types) = (self.types.var_info(unknown).bound, &mut *self.types);
        let is_needed = types.has_recursive()
            && side == Variance::Covariant
            && types.summary(actual).loose == 0
            && matches!(types.view(bound), Node::Record(_) | Node::Variant(_) | Node::Arrow(..));
        if is_needed { types.contents(actual) } else { actual }
    }

    /// What to relate in the place of `actual` if it is `Bot`, or if just one of the two is a `Rec`, so
    /// that inference will fold or unfold it.
    fn through_family(
        &mut self,
        pattern: Type,
        actual: Type,
        side: Variance,
    ) -> Option<Vec<(Type, Type, Variance)>> {
        let types = &mut *self.types;
        if side == Variance::Covariant && types.is_empty(actual) {
            let parts = types.parts(pattern).into_iter();
            let positive = parts.filter(|part| part.variance != Variance::Contravariant);
            return Some(positive.map(|part| (part.ty, Type::BOT, side)).collect());
        }
        let is_closed = types.summary(pattern).loose == 0 && types.summary(actual).loose == 0;
        let is_recursive = matches!(types.node(pattern), Node::Recursive(..));
        Some(vec![match (is_recursive, types.recursive_above(actual).filter(|_| is_closed)) {
            (true, None) if is_closed => (types.unrolled(pattern)?, actual, side),
            (false, Some(recursive)) => (pattern, types.unrolled(recursive)?, side),
            _ => return None,
        }])
    }

    /// The conjuncts of a type, without those that say no more than another does.
    fn least_conjuncts(&mut self, ty: Type) -> Vec<Type> {
        let mut least = Vec::new();
        // A hole would pass for less than any other.
        for conjunct in self.types.expose(ty).into_iter().filter(|&it| it != Type::HOLE) {
            if !least.iter().any(|&other| self.is_subtype(other, conjunct)) {
                least.retain(|&other| !self.is_subtype(conjunct, other));
                least.push(conjunct);
            }
        }
        least
    }

    /// The one of `types` that is a subtype of them all.
    pub fn least_of(&mut self, types: &[Type]) -> Option<Type> {
        types.iter().copied().find(|&own| types.iter().all(|&other| self.is_subtype(own, other)))
    }

    /// A type above all of `types`, if there is any of them.
    pub fn upper_bound_of(&mut self, system: System, types: &[Type]) -> Option<Type> {
        types.iter().copied().reduce(|s, t| self.join(system, s, t).unwrap_or(Type::TOP))
    }

    /// A type below as many of `types` as have something in common with the first.
    pub fn lower_bound_of(&mut self, system: System, types: &[Type]) -> Option<Type> {
        types.iter().copied().reduce(|s, t| self.common_subtype(system, s, t).unwrap_or(s))
    }
}
