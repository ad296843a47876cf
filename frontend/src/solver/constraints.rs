//! The bounds that a subtyping puts on the unknowns in one of its sides.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Solver;
use crate::limits;
use crate::system::System;
use crate::types::{Access, Cell, Decoration, Node, Type, TypeVar, Variance};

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
            let is_small =
                self.types.summary(pattern).size < 4 && !self.types.node(pattern).is_reducible();
            if is_idle
                || !self.types.has_unknowns(pattern, unknowns)
                || !(is_small || seen.insert(pair))
            {
                continue;
            }
            let parts = self.types.parts(pattern).into_iter().rev();
            match (self.types.node(pattern), self.types.node(actual)) {
                (Node::Var(var), _) => {
                    // A type that mentions a quantifier's variable means nothing outside it.
                    let unknown = unknowns
                        .binary_search(var)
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
                // Every other form is related part by part, as `align` pairs them.
                _ => {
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
