//! The bounds on unknown type arguments, and the choice of a type between them.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Checker;
use super::terms::Hint;
use crate::stack::deep;
use crate::system::System;
use crate::types::{Decoration, Node, Quantified, Quantifier, Type, TypeVar, Types, Variance};

/// The missing type arguments of one application.
pub struct Unknowns {
    /// Younger than every other variable in the function's type, and in order.
    pub vars: Vec<TypeVar>,
    /// How the type of the application varies with each.
    variances: Vec<Variance>,
    /// What would make the application fit its hint.
    wishes: Vec<Constraint>,
    /// Whether the hint is a requirement.
    must_fit: bool,
    has_lambda: bool,
}

#[derive(Clone, Copy)]
pub struct Constraint {
    unknown: usize,
    ty: Type,
    /// Covariant where `ty` is below the unknown, contravariant where it is above, or both.
    side: Variance,
}

#[derive(Clone, Default)]
struct Range {
    lower: SmallVec<[Type; 2]>,
    upper: SmallVec<[Type; 2]>,
}

impl Range {
    fn admits(&self, types: &mut Types, ty: Type) -> bool {
        self.lower.iter().all(|&lower| types.is_subtype(lower, ty))
            && self.upper.iter().all(|&upper| types.is_subtype(ty, upper))
    }
}

fn add_constraints(ranges: &mut [Range], constraints: impl IntoIterator<Item = Constraint>) {
    for Constraint { unknown, ty, side } in constraints {
        if side != Variance::Contravariant {
            ranges[unknown].lower.push(ty);
        }
        if side != Variance::Covariant {
            ranges[unknown].upper.push(ty);
        }
    }
}

impl Unknowns {
    pub fn occur_in(&self, types: &Types, ty: Type) -> bool {
        self.vars.first().is_some_and(|&oldest| types.summary(ty).youngest >= Some(oldest))
    }

    /// The constraints under which `actual` is below `pattern`, or above it if `side` is
    /// contravariant. Parts that cannot be related are left for subtyping to refuse.
    pub fn relate(
        &self,
        types: &mut Types,
        pattern: Type,
        actual: Type,
        side: Variance,
    ) -> Vec<Constraint> {
        let (mut constraints, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = SmallVec::<[_; 8]>::from_slice(&[(pattern, actual, side)]);
        let budget = types.budget(crate::limits::SUBTYPING_STEPS);
        while let Some(pair @ (pattern, actual, side)) =
            pending.pop().filter(|_| types.spend(budget).is_ok())
        {
            let is_idle = actual == Type::HOLE || side == Variance::Unused;
            let is_leaf = matches!(types.node(pattern), Node::Var(_));
            if is_idle || !self.occur_in(types, pattern) || !(is_leaf || seen.insert(pair)) {
                continue;
            }
            let parts = types.parts(pattern).into_iter().rev();
            match (types.node(pattern), types.node(actual)) {
                (Node::Var(var), _) => {
                    // A type that mentions a quantifier's variable means nothing outside it.
                    let unknown = self
                        .vars
                        .binary_search(var)
                        .ok()
                        .filter(|_| types.summary(actual).loose == 0);
                    constraints.extend(unknown.map(|unknown| Constraint {
                        unknown,
                        ty: actual,
                        side,
                    }));
                }
                (_, Node::Error) | (Node::Meet(..), _) => {
                    pending.extend(parts.map(|part| (part.ty, actual, side)));
                }
                (Node::Alias(own, _), Node::Alias(other, arguments)) if own == other => {
                    let pairs = parts.zip(arguments.iter().rev());
                    pending
                        .extend(pairs.map(|(part, &ty)| (part.ty, ty, side.then(part.variance))));
                }
                (Node::Alias(..), _) => pending.push((types.unfold_once(pattern), actual, side)),
                _ => {
                    for shape in types.expose(actual) {
                        for (part, other) in types.align(pattern, shape).into_iter().flatten().rev()
                        {
                            pending.extend(other.map(|ty| (part.ty, ty, side.then(part.variance))));
                        }
                    }
                }
            }
        }
        constraints
    }
}

impl Checker<'_> {
    pub(super) fn unknowns(
        &mut self,
        vars: Vec<TypeVar>,
        result: Type,
        hint: Hint,
        has_lambda: bool,
    ) -> Unknowns {
        let types = &mut self.tables.types;
        let (variances, must_fit) =
            (types.variances(result, &vars), matches!(hint, Hint::Below(_)));
        let mut unknowns = Unknowns { vars, variances, wishes: Vec::new(), must_fit, has_lambda };
        if let Some(wanted) = hint.ty() {
            unknowns.wishes = unknowns.relate(types, result, wanted, Variance::Contravariant);
        }
        unknowns
    }

    /// A type for each unknown, with holes where nothing is known.
    pub(super) fn solve(
        &mut self,
        unknowns: &Unknowns,
        constraints: impl Iterator<Item = Constraint>,
    ) -> Vec<Type> {
        let vars = &unknowns.vars;
        let (mut needed, mut wished) =
            (vec![Range::default(); vars.len()], vec![Range::default(); vars.len()]);
        add_constraints(&mut needed, constraints);
        add_constraints(&mut wished, unknowns.wishes.iter().copied());
        let types = &mut self.tables.types;
        // What is below an unknown is below its bound, which may mention earlier unknowns.
        for (index, &var) in vars.iter().enumerate().rev() {
            let bound = types.var_info(var).bound;
            if unknowns.occur_in(types, bound) {
                for lower in needed[index].lower.clone() {
                    add_constraints(
                        &mut needed,
                        unknowns.relate(types, bound, lower, Variance::Covariant),
                    );
                }
            }
        }
        let mut solution = Vec::with_capacity(vars.len());
        for (index, (needed, wished)) in needed.into_iter().zip(&wished).enumerate() {
            let bound = self.tables.types.var_info(vars[index]).bound;
            let bound = self.tables.types.substitute(bound, &vars[..index], &solution);
            solution.push(self.choose(unknowns, unknowns.variances[index], bound, needed, wished));
        }
        solution
    }

    /// The type that makes the application's own type as small as the constraints allow.
    fn choose(
        &mut self,
        unknowns: &Unknowns,
        variance: Variance,
        bound: Type,
        mut needed: Range,
        wished: &Range,
    ) -> Type {
        let is_bounded_above = !needed.upper.is_empty();
        needed.upper.push(bound);
        let greatest = self.lower_bound_of(&needed.upper);
        let above = greatest.filter(|_| is_bounded_above);
        let wanted = self.lower_bound_of(&wished.upper);
        let least = self.upper_bound_of(&needed.lower);
        let least_wanted = match variance {
            Variance::Covariant | Variance::Unused => None,
            _ => self.upper_bound_of(&[&needed.lower[..], &wished.lower[..]].concat()),
        };
        let candidates = match variance {
            // Unless a lambda needs the knowledge, a function is best off accepting the most.
            Variance::Contravariant if !unknowns.has_lambda => {
                [greatest, least_wanted, wanted, None]
            }
            Variance::Contravariant => [above, least_wanted, wanted, None],
            _ if least.or(least_wanted).or(wanted).or(above).is_none() => return Type::HOLE,
            _ => [least_wanted, least, wanted, greatest],
        };
        let types = &mut self.tables.types;
        let mut candidates = candidates.into_iter().flatten();
        let chosen = candidates.find(|&ty| needed.admits(types, ty) && wished.admits(types, ty));
        // With no choice that satisfies all, the next round or the error should blame an argument.
        let misses_hint = least.is_none_or(|least| !wished.admits(types, least));
        let blamed = wanted.filter(|_| unknowns.must_fit && misses_hint);
        let chosen = chosen.or(blamed).or(least).or(above).or(least_wanted).unwrap_or(Type::HOLE);
        let models = [least, least_wanted, wanted, above].into_iter().flatten();
        models.fold(chosen, |chosen, model| types.fill_holes(chosen, model))
    }

    fn upper_bound_of(&mut self, lower: &[Type]) -> Option<Type> {
        let (types, system) = (&mut self.tables.types, self.file.system);
        let joined =
            lower.iter().copied().reduce(|s, t| types.join(system, s, t).unwrap_or(Type::TOP))?;
        Some(self.widen(joined))
    }

    fn lower_bound_of(&mut self, upper: &[Type]) -> Option<Type> {
        let (types, system) = (&mut self.tables.types, self.file.system);
        upper.iter().copied().reduce(|s, t| types.common_subtype(system, s, t).unwrap_or(s))
    }

    /// Fills the holes on which the application's type does not depend, or all of them if the
    /// command allows it, and says whether there were any.
    pub(super) fn default_holes(&mut self, unknowns: &Unknowns, solution: &mut [Type]) -> bool {
        let (types, mut changed) = (&mut self.tables.types, false);
        for (index, &var) in unknowns.vars.iter().enumerate() {
            let is_free =
                self.inference.may_default || unknowns.variances[index] == Variance::Unused;
            if is_free && types.summary(solution[index]).has_hole {
                let bound = types.substitute(types.var_info(var).bound, &unknowns.vars, solution);
                let filled = types.fill_holes(solution[index], bound);
                solution[index] = types.rewrite(filled, |types, part, _| match part {
                    Type::HOLE => Some(Type::TOP),
                    _ => (!types.summary(part).has_hole).then_some(part),
                });
                changed = true;
            }
        }
        changed
    }

    /// Turns each positive `All^K` into `All^T`. Subtyping is decidable as long as the `All^K` of
    /// minimal types stays positive, and an invented type may be used in any position.
    pub(super) fn widen(&mut self, ty: Type) -> Type {
        if self.file.system == System::Kernel {
            return ty;
        }
        widen(&mut self.tables.types, ty, &mut FxHashMap::default())
    }
}

fn widen(types: &mut Types, ty: Type, done: &mut FxHashMap<Type, Type>) -> Type {
    if !types.summary(ty).has_kernel {
        return ty;
    } else if let Some(&known) = done.get(&ty) {
        return known;
    }
    let mut widened = types.map_parts(ty, |types, part| match part.variance {
        Variance::Covariant => deep(|| widen(types, part.ty, done)),
        _ => part.ty,
    });
    if let Node::Quantified(all @ Quantified { quantifier: Quantifier::All, .. }) =
        *types.node(widened)
    {
        widened = types.intern(Node::Quantified(Quantified { decoration: Decoration::Top, ..all }));
    }
    done.insert(ty, widened);
    widened
}
