//! The paper's equational theory, decided as far as a comparison directed by types can.
//!
//! Evaluation accounts for β. At `Top` all terms are equal, and at a function or a quantifier both
//! sides are applied, which is η. What remains is a variable applied to arguments on both sides,
//! and there app2 allows any instance at which both sides are still well typed.

mod instances;
mod proof;
mod same_term;
mod spines;
mod stuck;
mod widen;

use fsub_frontend::limits;
use fsub_frontend::solver::Solver;
use fsub_frontend::source::Span;
use fsub_frontend::system::System;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Assumption, NormalForm, Term, TermKind};
use fsub_frontend::types::{Base, Node, Quantified, Quantifier, Type, Types};
use fsub_frontend::typing::{Claim, Context, Derivation, Typing, Variant};
use typed_arena::Arena;

use self::proof::{Goal, Log};
pub use self::same_term::same_term;
use crate::normalize::{
    Elimination, Equation, Evaluated, Evaluator, Fault, Head, Thunk, Value, within_budget,
};

/// `Some` if a derivation is found. It holds about `size` steps of that, unless `size` is zero.
pub fn prove(
    tables: &mut Tables,
    equation: Equation,
    size: usize,
) -> Result<Option<Option<Derivation<'static>>>, Fault> {
    let Equation { system, definitions, sides, ty } = equation;
    let made = Arena::new();
    let mut evaluator = Evaluator::new(tables, definitions, limits::NORMALIZATION_STEPS);
    let sides = sides.map(|side| evaluator.suspend(side, None));
    let (context, log) = (definitions.types.clone(), Log::new(size));
    let mut comparison = Comparison { evaluator, system, context, made: &made, log, widenings: 0 };
    let goal = comparison.goal(sides, ty);
    let is_derived = within_budget(comparison.all_equal(vec![goal]))? == Some(true);
    Ok(is_derived.then(|| comparison.proof(goal, equation, size)))
}

/// An η-expansion asks about types, which costs more than a step of evaluation.
const STEPS_PER_EXPANSION: u64 = 30;

/// Whether a derivation was found. `false` does not mean that there is none.
type Compared = Evaluated<bool>;

struct Comparison<'a, 't> {
    evaluator: Evaluator<'a, 't>,
    system: System,
    context: Context,
    /// The terms that stand between the two sides in a chain of equations.
    made: &'a Arena<NormalForm>,
    log: Log,
    /// How many attempts with widened arguments enclose the current goal.
    widenings: u32,
}

impl<'a> Comparison<'a, '_> {
    fn types(&mut self) -> &mut Types {
        &mut self.evaluator.tables.types
    }

    fn solver(&mut self) -> Solver<'_> {
        self.evaluator.tables.solver()
    }

    fn typing(&mut self) -> Typing<'_, '_> {
        Typing::new(self.evaluator.tables, &self.context, Variant::of(self.system))
    }

    fn join(&mut self, left: Type, right: Type) -> Type {
        let system = self.system;
        self.solver().join(system, left, right).unwrap_or(Type::TOP)
    }

    fn make(&mut self, term: Term) -> Thunk {
        self.evaluator.suspend(self.made.alloc(NormalForm::new(term)).term(), None)
    }

    /// Works through a list and not by recursion, since numerals are deep.
    fn all_equal(&mut self, mut pending: Vec<Goal>) -> Compared {
        while let Some(goal) = pending.pop() {
            self.evaluator.spend(1)?;
            if goal.sides[0] != goal.sides[1] && !self.compare(goal, &mut pending)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Compares one level, and leaves the equations between the parts in `pending`.
    fn compare(&mut self, goal: Goal, pending: &mut Vec<Goal>) -> Compared {
        let Goal { sides: [left, right], ty, .. } = goal;
        if self.solver().is_subtype(Type::TOP, ty) {
            return self.by(goal, "⊤");
        }
        let shape = self.principal(ty).filter(|&principal| self.solver().is_subtype(principal, ty));
        let shape = shape.map(|shape| self.types().view(shape));
        if shape == Some(Node::Base(Base::Unit)) {
            return self.by(goal, "η-Unit");
        }
        let values = [self.evaluator.force(left)?, self.evaluator.force(right)?];
        // This spares a record type that is exponential as a tree its η-expansion.
        if let [Value::Rigid(Head::Var(x), s), Value::Rigid(Head::Var(y), t)] = values
            && (x, s) == (y, t)
        {
            return self.by(goal, "refl");
        }
        // Two tests are better compared branch by branch.
        let are_stuck =
            values.iter().all(|value| matches!(value, Value::Rigid(Head::Stuck(..), None)));
        if let Some(shape) = shape.as_ref().filter(|_| !are_stuck)
            && self.expand(goal, values, shape, pending)?
        {
            return Ok(true);
        }
        Ok(self.attempt(goal, |this| this.congruent(goal, values, shape, pending))?
            || (self.same_normal_form(goal.sides)? && self.by(goal, "refl")?))
    }

    /// Uses both sides in the way that `shape` allows, if it has an η rule.
    fn expand(
        &mut self,
        goal: Goal,
        values: [Value<'a>; 2],
        shape: &Node,
        pending: &mut Vec<Goal>,
    ) -> Compared {
        // The parameter of each side that is an abstraction, with its type or its bound.
        let parameters = values.map(|value| {
            let Value::Closure(term, scope) = value else { return None };
            let (parameter, _) = term.as_abstraction()?;
            let written = match parameter {
                Assumption::Type(var) => self.types().var_info(var).bound,
                Assumption::Term(_, ty) => ty,
            };
            Some((parameter, self.evaluator.resolve(written, scope)))
        });
        let own = parameters[0].or(parameters[1]).map(|(parameter, _)| parameter);
        let both_take = |ty| parameters.iter().all(|it| it.is_some_and(|(_, own)| own == ty));
        let (rule, assumed, eliminations) = match *shape {
            Node::Arrow(domain, result) => {
                let like = own.and_then(Assumption::as_term).map(|(var, _)| var);
                let like =
                    like.unwrap_or_else(|| self.evaluator.tables.declare_var("x", Span::default()));
                let (var, argument) = self.evaluator.fresh(like);
                let rule = if both_take(domain) { "abs1" } else { "η1, abs1" };
                (
                    rule,
                    Some(Assumption::Term(var, domain)),
                    vec![(Elimination::Apply(argument), result)],
                )
            }
            Node::Quantified(Quantified {
                quantifier: Quantifier::All, name, bound, body, ..
            }) => {
                let var = self.types().declare_var(name, bound, Span::default());
                let (argument, result) = (self.types().var(var), self.types().open(body, var));
                let rule = if both_take(bound) { "abs2" } else { "η2, abs2" };
                (
                    rule,
                    Some(Assumption::Type(var)),
                    vec![(Elimination::Instantiate(argument), result)],
                )
            }
            Node::Record(ref fields) => (
                "η-Record",
                None,
                fields.iter().map(|&(label, ty)| (Elimination::Project(label), ty)).collect(),
            ),
            // Unfolding two neutral terms would go on for ever.
            Node::Recursive(..) if values.iter().any(|it| matches!(it, Value::Built(..))) => {
                let recursive = self.principal(goal.ty).unwrap_or(goal.ty);
                let inside = self.types().unrolled(recursive);
                (
                    "η-Rec",
                    None,
                    inside.map(|it| (Elimination::Unfold(recursive), it)).into_iter().collect(),
                )
            }
            Node::Top
            | Node::Recursive(..)
            | Node::Bot
            | Node::Operator(_)
            | Node::Applied(..)
            | Node::Base(_)
            | Node::Var(_)
            | Node::Bound(_)
            | Node::Quantified(_)
            | Node::Meet(..)
            | Node::Variant(_)
            | Node::Cell(..)
            | Node::Data(..)
            | Node::Alias(..)
            | Node::Hole
            | Node::Error => return Ok(false),
        };
        for (elimination, ty) in eliminations {
            self.evaluator.spend(STEPS_PER_EXPANSION)?;
            let sides = goal.sides.map(|side| self.evaluator.postpone(side, elimination));
            pending.push(self.premise(goal, assumed.as_slice(), sides, ty));
        }
        self.by(goal, rule)
    }

    /// The least type above `ty` that is no variable and no meet, if there is a least.
    fn principal(&mut self, ty: Type) -> Option<Type> {
        let exposed = self.types().expose(ty);
        self.solver().least_of(&exposed)
    }

    fn congruent(
        &mut self,
        goal: Goal,
        values: [Value<'a>; 2],
        shape: Option<Node>,
        pending: &mut Vec<Goal>,
    ) -> Compared {
        let heap = &self.evaluator.heap;
        match (values[0], values[1], shape) {
            (
                Value::Rigid(Head::Constructor(id), s),
                Value::Rigid(Head::Constructor(other), t),
                Some(Node::Data(_, arguments)),
            ) if id == other => {
                let pairs: Vec<_> = heap.arguments(s).into_iter().zip(heap.arguments(t)).collect();
                for ((s, t), ty) in pairs.into_iter().zip(self.types().field_types(id, &arguments))
                {
                    pending.push(self.premise(goal, &[], [s, t], ty));
                }
                self.by(goal, "constructor")
            }
            (Value::Built(s, s_scope, s_parts), Value::Built(t, t_scope, t_parts), Some(shape)) => {
                let parts = [s_parts, t_parts].map(|parts| heap.parts[parts][0]);
                match (&*s.kind, &*t.kind, &shape) {
                    (TermKind::Variant(label, _), TermKind::Variant(other, _), _)
                        if label == other
                            && let Some(ty) = shape.case(*label) =>
                    {
                        pending.push(self.premise(goal, &[], parts, ty));
                        self.by(goal, "variant")
                    }
                    (
                        TermKind::Pack { witness: s, .. },
                        TermKind::Pack { witness: t, .. },
                        Node::Quantified(some),
                    ) => {
                        let witnesses = [
                            self.evaluator.resolve(*s, s_scope),
                            self.evaluator.resolve(*t, t_scope),
                        ];
                        self.equal_packages(goal, *some, witnesses, parts, pending)
                    }
                    // The caller falls back on refl, which holds of every form.
                    _ => Ok(false),
                }
            }
            (Value::Rigid(s_head, s), Value::Rigid(t_head, t), _) => {
                let spines = [heap.eliminations(s), heap.eliminations(t)];
                self.equal_spines(goal, [s_head, t_head], &spines, pending)
            }
            (Value::Built(..) | Value::Constant(_) | Value::Closure(..) | Value::Rigid(..), ..) => {
                Ok(false)
            }
        }
    }

    /// The normal form, unless typing so large a term would take more than the comparison is worth.
    fn typable_form(&mut self, thunk: Thunk) -> Evaluated<Option<NormalForm>> {
        let steps = self.evaluator.steps;
        let normal = self.evaluator.normal_form(thunk)?;
        Ok((steps - self.evaluator.steps <= u64::from(limits::NESTING) * 10).then_some(normal))
    }

    fn type_of_term(&mut self, term: &Term) -> Option<Type> {
        Typing::new(self.evaluator.tables, &self.context, Variant::of(self.system))
            .judge(Claim::IsTypable(term))
            .ok()
    }

    fn type_of(&mut self, thunk: Thunk) -> Evaluated<Option<Type>> {
        Ok(self.typable_form(thunk)?.and_then(|normal| self.type_of_term(normal.term())))
    }

    /// refl, after β.
    fn same_normal_form(&mut self, [left, right]: [Thunk; 2]) -> Compared {
        let (left, right) = (self.evaluator.normal_form(left)?, self.evaluator.normal_form(right)?);
        Ok(same_term(self.solver(), left.term(), right.term()))
    }
}
