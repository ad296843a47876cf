//! The rule app2: each side equals itself at any other instance that accepts its arguments and gives the
//! type wanted. So it is enough that the arguments are equal at an instance that suits both sides.

use std::iter::zip;

use fsub_frontend::solver::Range;
use fsub_frontend::types::{Type, TypeVar, Variance};

use super::proof::Goal;
use super::{Compared, Comparison};
use crate::normalize::{Elimination, Evaluated, Thunk};

/// How many combinations of type arguments are tried for one application.
const MAX_INSTANCES: usize = 256;
/// How deeply the attempts with widened arguments may nest.
const MAX_WIDENINGS: u32 = 3;
/// Each attempt costs stack, so it is priced above a step of evaluation.
const STEPS_PER_ATTEMPT: u64 = 20;

/// The same eliminations on both sides, at one instance of the head's type.
#[derive(Clone)]
pub struct Application {
    heads: [Thunk; 2],
    /// Why the heads are equal, unless they are the same.
    premise: Option<Goal>,
    pub slots: Vec<Slot>,
    pub arguments: Vec<Argument>,
    pub unknowns: Vec<Unknown>,
    pub result: Type,
}

/// What stands at one place in the spines.
#[derive(Clone, Copy)]
pub enum Slot {
    Argument,
    Unknown,
    Fixed(Elimination),
}

#[derive(Clone, Copy)]
pub struct Argument {
    pub sides: [Thunk; 2],
    pub domain: Type,
}

/// A type argument that is still to be chosen, with what each side has for it.
#[derive(Clone, Copy)]
pub struct Unknown {
    pub var: TypeVar,
    pub written: [Type; 2],
}

impl Application {
    pub fn of(heads: [Thunk; 2], ty: Type) -> Application {
        Application {
            heads,
            premise: None,
            slots: Vec::new(),
            arguments: Vec::new(),
            unknowns: Vec::new(),
            result: ty,
        }
    }

    pub fn after(heads: Goal) -> Application {
        Application { premise: Some(heads), ..Application::of(heads.sides, heads.ty) }
    }

    /// Whether the head has its own type, which the arguments are known to fit, and no larger one.
    pub fn is_as_written(&self) -> bool {
        self.premise.is_none()
    }

    pub fn vars(&self) -> Vec<TypeVar> {
        self.unknowns.iter().map(|unknown| unknown.var).collect()
    }

    pub fn written(&self, side: usize) -> Vec<Type> {
        self.unknowns.iter().map(|unknown| unknown.written[side]).collect()
    }
}

impl Comparison<'_, '_> {
    /// The premises from which `goal` follows if both its sides are `application`, which has no unknowns.
    pub(super) fn app1(&mut self, goal: Goal, application: &Application) -> Evaluated<Vec<Goal>> {
        application.premise.into_iter().for_each(|heads| self.log.add_premise(goal, heads));
        let is_projection =
            matches!(application.slots.last(), Some(Slot::Fixed(Elimination::Project(_))));
        self.by(goal, if is_projection { "field" } else { "app1" })?;
        Ok(application
            .arguments
            .iter()
            .map(|it| self.premise(goal, &[], it.sides, it.domain))
            .collect())
    }

    /// Whether both sides are known to be well typed at the type arguments of the left.
    pub(super) fn sides_agree(&mut self, application: &Application) -> bool {
        application.is_as_written()
            && application
                .unknowns
                .iter()
                .all(|it| self.solver().is_equivalent(it.written[0], it.written[1]))
    }

    pub(super) fn instance(&mut self, application: &Application, types: &[Type]) -> Application {
        let (vars, mut instance) =
            (application.vars(), Application { unknowns: Vec::new(), ..application.clone() });
        for ty in
            instance.arguments.iter_mut().map(|it| &mut it.domain).chain([&mut instance.result])
        {
            *ty = self.types().substitute(*ty, &vars, types);
        }
        for (slot, &ty) in
            instance.slots.iter_mut().filter(|slot| matches!(slot, Slot::Unknown)).zip(types)
        {
            *slot = Slot::Fixed(Elimination::Instantiate(ty));
        }
        instance
    }

    /// One side of an application without unknowns.
    pub(super) fn side(&mut self, instance: &Application, side: usize) -> Thunk {
        let mut arguments = instance.arguments.iter().map(|it| Elimination::Apply(it.sides[side]));
        let eliminations = instance.slots.iter().filter_map(|slot| match *slot {
            Slot::Fixed(elimination) => Some(elimination),
            Slot::Argument | Slot::Unknown => arguments.next(),
        });
        eliminations
            .fold(instance.heads[side], |subject, next| self.evaluator.postpone(subject, next))
    }

    pub(super) fn equal_at_some_instance(
        &mut self,
        goal: Goal,
        application: &Application,
    ) -> Compared {
        let (own, agree) = (application.written(0), self.sides_agree(application));
        if agree && self.equal_through(goal, application, application, &own)? {
            return Ok(true);
        }
        let mut given = Vec::new();
        for &Argument { sides: [s, t], .. } in &application.arguments {
            let (Some(s), Some(t)) = (self.type_of(s)?, self.type_of(t)?) else { return Ok(false) };
            given.push([s, t]);
        }
        let mut unsuited = Vec::new();
        for types in self.candidates(application, &given, goal.ty) {
            let instance = self.instance(application, &types);
            if (agree && types == own) || !self.is_allowed(application, &types, &instance, goal.ty)
            {
                continue;
            }
            let mut arguments = zip(&instance.arguments, &given);
            if !arguments
                .all(|(it, given)| given.iter().all(|&ty| self.solver().is_subtype(ty, it.domain)))
            {
                unsuited.push(types);
            } else if self.equal_through(goal, application, application, &types)? {
                return Ok(true);
            }
        }
        if self.widenings == MAX_WIDENINGS {
            return Ok(false);
        }
        for types in unsuited {
            let Some(widened) = self.widened(application, &given, &types)? else { continue };
            self.widenings += 1;
            let equal = self.equal_through(goal, application, &widened, &types);
            self.widenings -= 1;
            if equal? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The chain in which each side takes the arguments that it has in `widened`, then moves to the
    /// instance `types`, and meets the other there.
    fn equal_through(
        &mut self,
        goal: Goal,
        application: &Application,
        widened: &Application,
        types: &[Type],
    ) -> Compared {
        self.evaluator.spend(STEPS_PER_ATTEMPT)?;
        self.attempt(goal, |this| {
            let common = this.instance(widened, types);
            let (mut links, mut premises) = ([Vec::new(), Vec::new()], Vec::new());
            let mut ends = goal.sides;
            for (side, (links, end)) in zip(&mut links, &mut ends).enumerate() {
                // The chain is read from left to right.
                let ordered =
                    |outer, inner| if side == 0 { [outer, inner] } else { [inner, outer] };
                let own = this.instance(widened, &application.written(side));
                let changes = zip(&application.arguments, &own.arguments)
                    .filter(|(old, new)| old.sides[side] != new.sides[side]);
                let changes: Vec<_> = changes
                    .map(|(old, new)| (ordered(old.sides[side], new.sides[side]), new.domain))
                    .collect();
                if !changes.is_empty() {
                    let next = this.side(&own, side);
                    let link = this.goal(ordered(std::mem::replace(end, next), next), goal.ty);
                    premises.extend(
                        changes.into_iter().map(|(sides, ty)| this.premise(link, &[], sides, ty)),
                    );
                    this.by(link, "app1")?;
                    links.push(link);
                }
                if application.written(side) != types {
                    let next = this.side(&common, side);
                    let link = this.goal(ordered(std::mem::replace(end, next), next), goal.ty);
                    this.log.set_instance(
                        link,
                        zip(application.vars(), types.iter().copied()).collect(),
                    );
                    this.by(link, "app2")?;
                    links.push(link);
                }
            }
            let [left, right] = links;
            let is_direct = left.is_empty() && right.is_empty();
            let middle = if is_direct { goal } else { this.goal(ends, goal.ty) };
            premises.extend(this.app1(middle, &common)?);
            if !is_direct {
                left.into_iter()
                    .chain([middle])
                    .chain(right.into_iter().rev())
                    .for_each(|link| this.log.add_premise(goal, link));
                this.by(goal, "trans")?;
            }
            this.all_equal(premises)
        })
    }

    /// Whether `types` are within their bounds, and give an `instance` whose result is below `wanted`.
    fn is_allowed(
        &mut self,
        application: &Application,
        types: &[Type],
        instance: &Application,
        wanted: Type,
    ) -> bool {
        let (vars, mut solver) = (application.vars(), self.solver());
        let within_bounds = zip(&vars, types).all(|(&var, &ty)| {
            let bound = solver.types.substitute(solver.types.var_info(var).bound, &vars, types);
            solver.is_subtype(ty, bound)
        });
        within_bounds && solver.is_subtype(instance.result, wanted)
    }

    /// `application` with arguments that fit both their own instance and that at `types`.
    fn widened(
        &mut self,
        application: &Application,
        given: &[[Type; 2]],
        types: &[Type],
    ) -> Evaluated<Option<Application>> {
        let (mut widened, target) = (application.clone(), self.instance(application, types));
        for side in [0, 1] {
            let written = application.written(side);
            let own = self.instance(application, &written);
            for (position, argument) in widened.arguments.iter_mut().enumerate() {
                let (ty, domains) = (
                    given[position][side],
                    [&own, &target].map(|it| it.arguments[position].domain),
                );
                if self.solver().is_subtype(ty, domains[1]) {
                    continue;
                } else if !self.solver().is_subtype(ty, domains[0]) {
                    return Ok(None);
                }
                let Some(wider) = self.wider(argument.sides[side], domains, [&written, types])?
                else {
                    return Ok(None);
                };
                argument.sides[side] = wider;
            }
        }
        Ok(Some(widened))
    }

    /// For each unknown: the greatest and the least type that could suit the arguments as they are, each
    /// side's own, and the greatest and the least that the result allows.
    fn candidates(
        &mut self,
        application: &Application,
        given: &[[Type; 2]],
        wanted: Type,
    ) -> Vec<Vec<Type>> {
        let (vars, system) = (application.vars(), self.system);
        let (mut solver, mut by_result) = (self.solver(), vec![Range::default(); vars.len()]);
        Range::narrow(
            &mut by_result,
            solver.relate(system, &vars, application.result, wanted, Variance::Contravariant),
        );
        let mut by_all = by_result.clone();
        for (argument, given) in zip(&application.arguments, given) {
            for &ty in given {
                Range::narrow(
                    &mut by_all,
                    solver.relate(system, &vars, argument.domain, ty, Variance::Covariant),
                );
            }
        }
        let mut instances = vec![Vec::new()];
        for (&Unknown { var, written }, (tight, loose)) in
            zip(&application.unknowns, zip(by_all, by_result))
        {
            let mut longer = Vec::new();
            for earlier in &instances {
                let bound = solver.types.substitute(
                    solver.types.var_info(var).bound,
                    &vars[..earlier.len()],
                    earlier,
                );
                let mut extremes = |range: &Range| {
                    let greatest =
                        solver.lower_bound_of(system, &[&[bound], &range.upper[..]].concat());
                    [greatest, solver.upper_bound_of(system, &range.lower)]
                };
                let choices = [
                    extremes(&tight),
                    written.map(Some),
                    extremes(&loose),
                    [solver.upper_bound_of(system, &written), None],
                ];
                for choice in choices.into_iter().flatten().flatten() {
                    let instance = [&earlier[..], &[choice]].concat();
                    if longer.len() < MAX_INSTANCES && !longer.contains(&instance) {
                        longer.push(instance);
                    }
                }
            }
            instances = longer;
        }
        instances
    }
}
