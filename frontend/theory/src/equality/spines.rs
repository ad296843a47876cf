//! The rule app1: one head under two lists of arguments.

use std::iter::zip;

use fsub_frontend::source::Span;
use fsub_frontend::stack::deep;
use fsub_frontend::typed::{Term, TermKind};
use fsub_frontend::types::{Node, Quantified, Quantifier, Type};

use super::instances::{Application, Argument, Slot, Unknown};
use super::proof::Goal;
use super::stuck::Stuck;
use super::{Compared, Comparison};
use crate::normalize::{Elimination, Head, Thunk, Value};

impl<'a> Comparison<'a, '_> {
    pub(super) fn equal_spines(
        &mut self,
        goal: Goal,
        heads: [Head<'a>; 2],
        spines: &[Vec<Elimination>; 2],
        pending: &mut Vec<Goal>,
    ) -> Compared {
        if spines[0].len() != spines[1].len() {
            return Ok(false);
        }
        let sides = heads.map(|head| self.evaluator.known(Value::Rigid(head, None)));
        let ty = match heads {
            [Head::Var(var), Head::Var(other)] if var == other => self.context.type_of(var),
            [Head::Predefined(id), Head::Predefined(other)] if id == other => Some(
                self.evaluator.tables.predefined_type(id, self.system.abstraction_decoration()),
            ),
            [Head::Stuck(s, s_scope, s_parts), Head::Stuck(t, t_scope, t_parts)] => {
                let parts = &self.evaluator.heap.parts;
                let stuck = [(s, s_scope, s_parts), (t, t_scope, t_parts)]
                    .map(|(term, scope, own)| Stuck { term, scope, parts: parts[own].to_vec() });
                if spines[0].is_empty() {
                    return self.equal_stuck(goal, &stuck);
                }
                let Some(ty) = self.type_of_stuck(&stuck, sides)? else { return Ok(false) };
                let ty = self.needed_of(ty, &spines[0], goal.ty);
                let heads = self.goal(sides, ty);
                let equal = self.attempt(heads, |this| this.equal_stuck(heads, &stuck))?
                    || self.same_normal_form(sides)?;
                return Ok(equal
                    && self.apply(
                        goal,
                        Application::after(heads),
                        [&spines[0], &spines[1]],
                        pending,
                    )?);
            }
            [Head::Var(_) | Head::Predefined(_) | Head::Constructor(_) | Head::Stuck(..), _] => {
                None
            }
        };
        ty.map_or(Ok(false), |ty| {
            self.apply(goal, Application::of(sides, ty), [&spines[0], &spines[1]], pending)
        })
    }

    /// Making a package is applying a function of the type `All X<:S. T -> {Some X<:S, T}`.
    pub(super) fn equal_packages(
        &mut self,
        goal: Goal,
        some: Quantified,
        witnesses: [Type; 2],
        contents: [Thunk; 2],
        pending: &mut Vec<Goal>,
    ) -> Compared {
        let tables = &mut *self.evaluator.tables;
        let (type_var, var) = (
            tables.types.declare_var(some.name, some.bound, Span::default()),
            tables.declare_var("x", Span::default()),
        );
        let (witness, inside) =
            (tables.types.var(type_var), tables.types.open(some.body, type_var));
        let body = tables.types.arrow(some.body, goal.ty);
        let ty = tables.types.intern(Node::Quantified(Quantified {
            quantifier: Quantifier::All,
            body,
            ..some
        }));
        let package = Term::made(TermKind::Pack {
            witness,
            contents: Term::made(TermKind::Var(var)),
            ty: goal.ty,
        });
        let function = self.make(Term::made(TermKind::TypeLambda(
            type_var,
            Term::made(TermKind::Lambda(var, inside, package)),
        )));
        let spines = [0, 1].map(|side| {
            vec![Elimination::Instantiate(witnesses[side]), Elimination::Apply(contents[side])]
        });
        self.apply(goal, Application::of([function; 2], ty), [&spines[0], &spines[1]], pending)
    }

    /// Takes two spines along the type of their head.
    fn apply(
        &mut self,
        goal: Goal,
        mut application: Application,
        [left, right]: [&[Elimination]; 2],
        pending: &mut Vec<Goal>,
    ) -> Compared {
        for (position, pair) in zip(left, right).enumerate() {
            // An unknown that is used as a function or a record cannot be left open.
            let conjuncts = self.types().conjuncts(application.result);
            if application.vars().into_iter().any(|var| conjuncts.contains(&self.types().var(var)))
            {
                return deep(|| {
                    self.apply_settled(
                        goal,
                        &application,
                        [&left[position..], &right[position..]],
                        pending,
                    )
                });
            }
            let Some(result) = self.extend(&mut application, pair) else { return Ok(false) };
            application.result = result;
        }
        if !application.unknowns.is_empty() || !application.is_as_written() {
            return deep(|| self.equal_at_some_instance(goal, &application));
        }
        pending.extend(self.app1(goal, &application)?);
        Ok(true)
    }

    /// Adds one elimination of each side, and gives the type after it.
    fn extend(
        &mut self,
        application: &mut Application,
        pair: (&Elimination, &Elimination),
    ) -> Option<Type> {
        let principal = self.principal(application.result)?;
        let (slot, result) = match (pair, self.types().view(principal)) {
            ((Elimination::Unfold(_), Elimination::Unfold(_)), Node::Recursive(..))
                if application.unknowns.is_empty() =>
            {
                (Slot::Fixed(Elimination::Unfold(principal)), self.types().unrolled(principal)?)
            }
            ((&Elimination::Apply(s), &Elimination::Apply(t)), Node::Arrow(domain, result)) => {
                application.arguments.push(Argument { sides: [s, t], domain });
                (Slot::Argument, result)
            }
            (
                (&Elimination::Instantiate(s), &Elimination::Instantiate(t)),
                Node::Quantified(all),
            ) => {
                let var = self.types().declare_var(all.name, all.bound, Span::default());
                application.unknowns.push(Unknown { var, written: [s, t] });
                (Slot::Unknown, self.types().open(all.body, var))
            }
            ((&Elimination::Project(label), &Elimination::Project(other)), shape)
                if label == other =>
            {
                (Slot::Fixed(Elimination::Project(label)), shape.field(label)?)
            }
            (
                (
                    Elimination::Apply(_)
                    | Elimination::Instantiate(_)
                    | Elimination::Project(_)
                    | Elimination::Unfold(_),
                    _,
                ),
                _,
            ) => return None,
        };
        application.slots.push(slot);
        Some(result)
    }

    /// Goes on with `rest` once the unknowns are done away with. Unless each side's own will do, the
    /// applications so far must be equal at the type that the rest needs of them.
    fn apply_settled(
        &mut self,
        goal: Goal,
        application: &Application,
        rest: [&[Elimination]; 2],
        pending: &mut Vec<Goal>,
    ) -> Compared {
        let [own, other] =
            [0, 1].map(|side| self.instance(application, &application.written(side)));
        let (sides, joined) =
            ([self.side(&own, 0), self.side(&other, 1)], self.join(own.result, other.result));
        let as_written = |this: &mut Self| {
            let mut premises = Vec::new();
            Ok(this.apply(goal, own, rest, &mut premises)? && this.all_equal(premises)?)
        };
        if self.sides_agree(application) && self.attempt(goal, as_written)? {
            return Ok(true);
        }
        let needed = self.needed_of(joined, rest[0], goal.ty);
        let heads = self.goal(sides, needed);
        Ok(self.equal_at_some_instance(heads, application)?
            && self.apply(goal, Application::after(heads), rest, pending)?)
    }

    /// A supertype of `ty` with only what it takes for `spine` to give a `wanted`.
    fn needed_of(&mut self, ty: Type, spine: &[Elimination], wanted: Type) -> Type {
        let [first, rest @ ..] = spine else {
            return if self.solver().is_subtype(ty, wanted) { wanted } else { ty };
        };
        let Some(shape) = self.principal(ty).map(|principal| self.types().view(principal)) else {
            return ty;
        };
        if let (Elimination::Apply(_), Some((domain, result))) = (first, shape.as_arrow()) {
            let result = deep(|| self.needed_of(result, rest, wanted));
            self.types().arrow(domain, result)
        } else if let Elimination::Project(label) = *first
            && let Some(field) = shape.field(label)
        {
            let field = deep(|| self.needed_of(field, rest, wanted));
            self.types().record([(label, field)])
        } else {
            ty
        }
    }
}
