//! The rules app1 and app2: one head under two lists of arguments.

use fsub_frontend::solver::Range;
use fsub_frontend::source::Span;
use fsub_frontend::stack::deep;
use fsub_frontend::types::{Node, Type, TypeVar, Variance};

use super::{Compared, Comparison};
use crate::normalize::{Elimination, Evaluated, Thunk};

/// How many combinations of type arguments are tried for one application.
const MAX_INSTANCES: usize = 64;

/// The same eliminations on both sides, at one instance of the head's type.
struct Application {
    /// The pairs of arguments, each with the type at which they are to be equal.
    arguments: Vec<(Thunk, Thunk, Type)>,
    unknowns: Vec<Unknown>,
    result: Type,
    /// Whether the head has its own type, which the arguments are known to fit, and no larger one.
    is_as_written: bool,
}

/// A type argument that is still to be chosen, with what each side has written for it.
#[derive(Clone, Copy)]
struct Unknown {
    var: TypeVar,
    left: Type,
    right: Type,
}

impl Application {
    fn vars(&self) -> Vec<TypeVar> {
        self.unknowns.iter().map(|unknown| unknown.var).collect()
    }

    fn starting_at(head: Type, is_as_written: bool) -> Application {
        Application { arguments: Vec::new(), unknowns: Vec::new(), result: head, is_as_written }
    }
}

impl Comparison<'_, '_> {
    /// Whether one head, of the type `head`, gives equal results at `wanted` under both spines.
    pub(super) fn equal_spines(
        &mut self,
        head: Type,
        is_as_written: bool,
        [left, right]: [&[Elimination]; 2],
        wanted: Type,
        pending: &mut Vec<(Thunk, Thunk, Type)>,
    ) -> Compared {
        let Some(application) = self.application(head, is_as_written, left, right)? else {
            return Ok(false);
        };
        if !application.unknowns.is_empty() || !application.is_as_written {
            return deep(|| self.equal_at_some_instance(&application, wanted));
        }
        // app1
        pending.extend(application.arguments);
        Ok(true)
    }

    /// Takes two spines along the type of their common head.
    fn application(
        &mut self,
        head: Type,
        is_as_written: bool,
        left: &[Elimination],
        right: &[Elimination],
    ) -> Evaluated<Option<Application>> {
        let mut application = Application::starting_at(head, is_as_written);
        for pair in left.iter().zip(right) {
            // An unknown that is used as a function or a record cannot be left open.
            let conjuncts = self.types().conjuncts(application.result);
            if application.vars().into_iter().any(|var| conjuncts.contains(&self.types().var(var)))
            {
                let Some(settled) = self.settled(application)? else { return Ok(None) };
                application = settled;
            }
            let Some(result) = self.extend(&mut application, pair) else { return Ok(None) };
            application.result = result;
        }
        Ok((left.len() == right.len()).then_some(application))
    }

    /// Adds one elimination of each side, and gives the type after it.
    fn extend(
        &mut self,
        application: &mut Application,
        pair: (&Elimination, &Elimination),
    ) -> Option<Type> {
        let principal = self.principal(application.result)?;
        match (pair, self.types().view(principal)) {
            ((&Elimination::Apply(s), &Elimination::Apply(t)), Node::Arrow(domain, result)) => {
                application.arguments.push((s, t, domain));
                Some(result)
            }
            (
                (&Elimination::Instantiate(s), &Elimination::Instantiate(t)),
                Node::Quantified(all),
            ) => {
                let var = self.types().declare_var(all.name, all.bound, Span::default());
                application.unknowns.push(Unknown { var, left: s, right: t });
                Some(self.types().open(all.body, var))
            }
            ((Elimination::Project(label), Elimination::Project(other)), shape)
                if label == other =>
            {
                shape.field(*label)
            }
            (
                (Elimination::Apply(_) | Elimination::Instantiate(_) | Elimination::Project(_), _),
                _,
            ) => None,
        }
    }

    /// Does away with the unknowns. Where the sides differ on them, the applications so far must be
    /// equal at the join of their types, and the rest goes on from there.
    fn settled(&mut self, application: Application) -> Evaluated<Option<Application>> {
        let (left, right): (Vec<Type>, Vec<Type>) =
            application.unknowns.iter().map(|unknown| (unknown.left, unknown.right)).unzip();
        let own = self.instance(&application, &left);
        if self.sides_agree(&application) {
            return Ok(Some(own));
        }
        let (other, system) = (self.instance(&application, &right).result, self.system);
        let joined = self.solver().join(system, own.result, other).unwrap_or(Type::TOP);
        let equal = deep(|| self.equal_at_some_instance(&application, joined))?;
        Ok(equal.then(|| Application::starting_at(joined, false)))
    }

    /// Whether both sides are known to be well typed at the type arguments of the left.
    fn sides_agree(&mut self, application: &Application) -> bool {
        application.is_as_written
            && application.unknowns.iter().all(|it| self.solver().is_equivalent(it.left, it.right))
    }

    fn instance(&mut self, application: &Application, types: &[Type]) -> Application {
        let vars = application.vars();
        let mut substitute = |ty| self.types().substitute(ty, &vars, types);
        let arguments =
            application.arguments.iter().map(|&(s, t, ty)| (s, t, substitute(ty))).collect();
        Application {
            arguments,
            ..Application::starting_at(substitute(application.result), application.is_as_written)
        }
    }

    /// app2: each side equals itself at any other instance that accepts its arguments and gives
    /// `wanted`. So it is enough that the arguments are equal at an instance that suits both.
    fn equal_at_some_instance(&mut self, application: &Application, wanted: Type) -> Compared {
        let own: Vec<Type> = application.unknowns.iter().map(|unknown| unknown.left).collect();
        let agree = self.sides_agree(application);
        if agree {
            let arguments = self.instance(application, &own).arguments;
            if self.nested(|comparison| comparison.all_equal(arguments))? {
                return Ok(true);
            }
        }
        let mut given = Vec::new();
        for &(s, t, _) in &application.arguments {
            let (Some(s), Some(t)) = (self.type_of(s)?, self.type_of(t)?) else { return Ok(false) };
            given.push([s, t]);
        }
        for types in self.candidates(application, &given, wanted) {
            let instance = self.instance(application, &types);
            let is_new = !(agree && types == own);
            if is_new
                && self.suits(application, &types, &instance, &given, wanted)
                && self.nested(|comparison| comparison.all_equal(instance.arguments))?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn nested(&mut self, inside: impl FnOnce(&mut Self) -> Compared) -> Compared {
        // Each level costs stack, so it is priced above a step of evaluation.
        self.evaluator.spend(20)?;
        inside(self)
    }

    fn suits(
        &mut self,
        application: &Application,
        types: &[Type],
        instance: &Application,
        given: &[[Type; 2]],
        wanted: Type,
    ) -> bool {
        let vars = application.vars();
        let mut solver = self.solver();
        let within_bounds = vars.iter().zip(types).all(|(&var, &ty)| {
            let bound = solver.types.substitute(solver.types.var_info(var).bound, &vars, types);
            solver.is_subtype(ty, bound)
        });
        let mut arguments = instance.arguments.iter().zip(given);
        within_bounds
            && solver.is_subtype(instance.result, wanted)
            && arguments
                .all(|(&(.., domain), given)| given.iter().all(|&ty| solver.is_subtype(ty, domain)))
    }

    /// For each unknown: the greatest and the least type that could suit, and each side's own.
    fn candidates(
        &mut self,
        application: &Application,
        given: &[[Type; 2]],
        wanted: Type,
    ) -> Vec<Vec<Type>> {
        let (vars, system) = (application.vars(), self.system);
        let (mut solver, mut ranges) = (self.solver(), vec![Range::default(); vars.len()]);
        Range::narrow(
            &mut ranges,
            solver.relate(system, &vars, application.result, wanted, Variance::Contravariant),
        );
        for (&(.., domain), given) in application.arguments.iter().zip(given) {
            for &ty in given {
                Range::narrow(
                    &mut ranges,
                    solver.relate(system, &vars, domain, ty, Variance::Covariant),
                );
            }
        }
        let mut instances = vec![Vec::new()];
        for (&Unknown { var, left, right }, range) in application.unknowns.iter().zip(ranges) {
            let mut longer = Vec::new();
            for earlier in &instances {
                let bound = solver.types.substitute(
                    solver.types.var_info(var).bound,
                    &vars[..earlier.len()],
                    earlier,
                );
                let greatest =
                    solver.lower_bound_of(system, &[&[bound], &range.upper[..]].concat());
                let mut choices: Vec<Type> = greatest
                    .into_iter()
                    .chain(solver.upper_bound_of(system, &range.lower))
                    .collect();
                choices.extend([left, right]);
                choices.dedup();
                longer.extend(choices.into_iter().map(|choice| [&earlier[..], &[choice]].concat()));
            }
            longer.truncate(MAX_INSTANCES);
            instances = longer;
        }
        instances
    }
}
