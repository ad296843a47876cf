//! The bounds on unknown type arguments, and the choice of a type between them.

use rustc_hash::FxHashSet;

use super::Inference;
use super::hints::Hint;
use super::passes::Defaults;
use super::widen::{widen, with_whole_arrays};
use crate::solver::{Constraint, Range, Solver};
use crate::types::{Decoration, Type, TypeVar, Types, Variance};

/// The missing type arguments of one application.
#[derive(Clone)]
pub struct Unknowns {
    /// Younger than every other variable in the function's type, and in order.
    pub vars: Vec<TypeVar>,
    /// How the type of the application varies with each.
    variances: Vec<Variance>,
    /// The constraints under which the application would fit its hint.
    from_hint: Vec<Constraint>,
    /// Whether the hint is a requirement.
    must_fit: bool,
    /// The hint, if it has holes, so that the application may be typed again with a better one.
    provisional: Option<Type>,
    /// Whether an unknown without bounds may yet get some, and so should stay a hole.
    may_learn: bool,
    /// The count of the library's [views](super::views) before the arguments were typed.
    library_views: usize,
}

impl Unknowns {
    /// The same unknowns, with a hole in the solution for each that is merely best off large.
    pub fn tentative(&self) -> Unknowns {
        let mut tentative = Unknowns { may_learn: true, ..self.clone() };
        let prefers_large = |unknown: usize| self.variances[unknown] == Variance::Contravariant;
        tentative.from_hint.retain(|each| self.must_fit || !prefers_large(each.unknown));
        tentative
    }

    /// The solution that the required type dictates, if no other could accept more arguments.
    /// That is so for a covariant constructor, whose arguments can then simply be checked.
    pub fn dictated(
        &self,
        types: &Types,
        parameters: impl Iterator<Item = Type>,
    ) -> Option<Vec<Type>> {
        let is_covariant =
            |variance: &Variance| matches!(variance, Variance::Covariant | Variance::Unused);
        let is_unbounded = |&var: &TypeVar| types.var_info(var).bound == Type::TOP;
        let mut variances = parameters
            .flat_map(|parameter| types.variances(parameter, &self.vars))
            .chain(self.variances.iter().copied());
        if !(self.must_fit
            && self.vars.iter().all(is_unbounded)
            && variances.all(|variance| is_covariant(&variance)))
        {
            return None;
        }
        let mut hinted = vec![Range::default(); self.vars.len()];
        Range::narrow(&mut hinted, self.from_hint.iter().copied());
        let required = |range: &Range| match range.upper[..] {
            [ty] if ty != Type::TOP && !types.summary(ty).has_hole => Some(ty),
            _ => None,
        };
        hinted.iter().map(required).collect()
    }
}

impl Inference<'_> {
    pub(super) fn unknowns(
        &mut self,
        vars: Vec<TypeVar>,
        result: Type,
        hint: Hint,
        has_lambda: bool,
    ) -> Unknowns {
        let types = &mut self.tables.types;
        // That the library asks only for a view is no reason to make its elements `Top`.
        let whole =
            if self.findings.library_views > 0 { with_whole_arrays(types, result) } else { result };
        let (variances, must_fit) = (types.variances(whole, &vars), matches!(hint, Hint::Below(_)));
        let provisional = hint.ty().filter(|&ty| types.summary(ty).has_hole);
        let may_learn = has_lambda || provisional.is_some_and(|hint| hint != Type::HOLE);
        let (from_hint, library_views) = (Vec::new(), self.findings.library_views);
        let mut unknowns = Unknowns {
            vars,
            variances,
            from_hint,
            must_fit,
            provisional,
            may_learn,
            library_views,
        };
        if let Some(wanted) = hint.ty() {
            unknowns.from_hint = self.tables.solver().relate(
                self.file.system,
                &unknowns.vars,
                result,
                wanted,
                Variance::Contravariant,
            );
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
        let (mut needed, mut hinted) =
            (vec![Range::default(); vars.len()], vec![Range::default(); vars.len()]);
        Range::narrow(&mut needed, constraints);
        Range::narrow(&mut hinted, unknowns.from_hint.iter().copied());
        let mut solver = self.tables.solver();
        // What is below an unknown is below its bound, which may mention earlier unknowns.
        for (index, &var) in vars.iter().enumerate().rev() {
            let bound = solver.types.var_info(var).bound;
            if solver.types.has_unknowns(bound, vars) {
                // A `Top` that was only guessed is no reason to raise another unknown.
                hinted[index].lower.retain(|lower| unknowns.must_fit || *lower != Type::TOP);
                for ranges in [&mut needed, &mut hinted] {
                    // Repeats would double along a chain of bounds.
                    let mut seen = FxHashSet::default();
                    ranges[index].lower.retain(|lower| seen.insert(*lower));
                    for lower in ranges[index].lower.clone() {
                        let implied = solver.relate(
                            self.file.system,
                            vars,
                            bound,
                            lower,
                            Variance::Covariant,
                        );
                        Range::narrow(ranges, implied);
                    }
                }
            }
        }
        let mut solution = Vec::with_capacity(vars.len());
        for (index, (needed, hinted)) in needed.into_iter().zip(&hinted).enumerate() {
            let bound = self.tables.types.var_info(vars[index]).bound;
            let bound = self.tables.types.substitute(bound, &vars[..index], &solution);
            solution.push(self.choose(unknowns, unknowns.variances[index], bound, needed, hinted));
        }
        solution
    }

    /// The type that makes the application's own type as small as the constraints allow. `needed`
    /// comes from its arguments, and `hinted` from its surroundings.
    fn choose(
        &mut self,
        unknowns: &Unknowns,
        variance: Variance,
        bound: Type,
        mut needed: Range,
        hinted: &Range,
    ) -> Type {
        let is_bounded_above = !needed.upper.is_empty();
        needed.upper.push(bound);
        if matches!(variance, Variance::Invariant | Variance::Fixed)
            || needed.lower.iter().any(|&ty| ty != needed.lower[0])
        {
            let ceilings = needed.upper.iter().chain(&hinted.upper);
            self.take_whole_arrays(unknowns.library_views, &mut needed.lower, ceilings);
        }
        let greatest = self.tables.solver().lower_bound_of(self.file.system, &needed.upper);
        let above = greatest.filter(|_| is_bounded_above);
        let wanted = self.tables.solver().lower_bound_of(self.file.system, &hinted.upper);
        let least = self.upper_bound_of(&needed.lower);
        // The arguments that differ from it only in what is folded will be converted.
        if let Some(least) = least.filter(|&it| self.tables.types.summary(it).has_recursive) {
            for lower in &mut needed.lower {
                if self.conversion(*lower, least).is_some_and(|it| !it.is_none()) {
                    *lower = least;
                }
            }
        }
        let is_covariant = matches!(variance, Variance::Covariant | Variance::Unused);
        let least_wanted = if is_covariant && hinted.lower.is_empty() {
            None
        } else {
            self.upper_bound_of(&[&needed.lower[..], &hinted.lower[..]].concat())
        };
        let candidates = match variance {
            Variance::Contravariant if !hinted.lower.is_empty() => {
                [least_wanted, greatest, None, None]
            }
            // With nothing more to learn, a function is best off accepting the most.
            Variance::Contravariant if !unknowns.may_learn => {
                [greatest, least_wanted, wanted, None]
            }
            Variance::Contravariant => [above, least_wanted, wanted, None],
            Variance::Covariant | Variance::Invariant | Variance::Fixed | Variance::Unused => {
                if least.or(least_wanted).or(wanted).or(above).is_none() {
                    return Type::HOLE;
                }
                [least_wanted, least, wanted, greatest]
            }
        };
        let solver = &mut self.tables.solver();
        let mut candidates = candidates.into_iter().flatten();
        let chosen = candidates.find(|&ty| needed.admits(solver, ty) && hinted.admits(solver, ty));
        // With no choice that satisfies all, the next round or the error should blame an argument.
        let misses_hint = least.is_none_or(|least| !hinted.admits(solver, least));
        // A result that is to be folded need not be of the wanted type itself.
        let may_be_folded = |solver: &mut Solver, ty| {
            solver.types.summary(ty).has_recursive && !solver.is_subtype(ty, bound)
        };
        let blamed =
            wanted.filter(|&ty| unknowns.must_fit && misses_hint && !may_be_folded(solver, ty));
        // A later unknown's bound has called for this one, whatever was guessed for the result.
        let raised = least_wanted.filter(|&ty| is_covariant && needed.admits(solver, ty));
        let chosen =
            chosen.or(blamed).or(raised).or(least).or(above).or(least_wanted).unwrap_or(Type::HOLE);
        let within = Some(bound).filter(|_| chosen != Type::HOLE && bound != Type::TOP);
        let models = [least, least_wanted, wanted, above, within].into_iter().flatten();
        models.fold(chosen, |chosen, model| solver.types.fill_holes(chosen, model))
    }

    fn upper_bound_of(&mut self, lower: &[Type]) -> Option<Type> {
        let joined = self.tables.solver().upper_bound_of(self.file.system, lower)?;
        let joined = self.common_by_conversion(lower, joined).unwrap_or(joined);
        Some(self.widen(joined))
    }

    /// Fills the holes on which the application's type does not depend, or all of them if the
    /// command allows it, and says whether there were any.
    pub(super) fn default_holes(&mut self, unknowns: &Unknowns, solution: &mut [Type]) -> bool {
        let may_default = match self.pass.defaults {
            Defaults::Nowhere => false,
            Defaults::WhereSettled => unknowns.provisional.is_none(),
            Defaults::Everywhere => true,
        };
        let (types, mut changed) = (&mut self.tables.types, false);
        // While its type or its scope has holes, the application will be typed again, and may then
        // know more. A default now could reach its type through an operand, and stay there.
        let mut chosen = solution.iter().zip(&unknowns.variances);
        let is_final = !self.pass.is_under_hole
            && chosen.all(|(&ty, &variance)| {
                variance == Variance::Unused || !types.summary(ty).has_hole
            });
        for (index, &var) in unknowns.vars.iter().enumerate() {
            let is_free =
                may_default || (is_final && unknowns.variances[index] == Variance::Unused);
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

    /// A type that inference has invented, as it may be used in this file's system.
    pub(super) fn widen(&mut self, ty: Type) -> Type {
        if !self.tables.types.summary(ty).has_kernel {
            return ty;
        }
        // An invented type counts as a written one.
        self.findings.fragment.add(self.file.system.plain_decoration());
        if self.file.system.plain_decoration() == Decoration::Kernel {
            return ty;
        }
        widen(&mut self.tables.types, ty)
    }
}
