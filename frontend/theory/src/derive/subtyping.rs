//! The steps of a subtyping, as the search took them or in the declarative rules.

use fsub_frontend::solver::{Goal, Premise, Role, Rule, Rules, Solver, Step, Verdict};
use fsub_frontend::system::QuantifierRule;
use fsub_frontend::typed::Assumption;
use fsub_frontend::types::{Node, Quantifier, TypeVar};
use fsub_frontend::typing::{Derivation, Form, Obstacle, Statement};
use rustc_hash::FxHashSet;

pub struct Steps<'s> {
    pub solver: Solver<'s>,
    pub rules: Rules,
    form: Form,
    /// The search takes a variable again once nothing mentions it, but a context has each only once.
    assumed: FxHashSet<TypeVar>,
}

impl<'s> Steps<'s> {
    pub fn new(solver: Solver<'s>, rules: Rules, form: Form) -> Self {
        Steps { solver, rules, form, assumed: FxHashSet::default() }
    }

    pub fn is_strong(&self) -> bool {
        self.rules == Rules::Always(QuantifierRule::Strong)
    }

    /// Gives `node` its rule, and the premises that the search tried. Each may take `steps` to decide.
    pub fn take(&mut self, node: &mut Derivation, steps: u64) {
        let Statement::Subtype(Goal { sub, sup }) = node.statement else { return };
        let goal = Goal { sub: self.solver.types.unfold(sub), sup: self.solver.types.unfold(sup) };
        let (budget, shape) = (self.solver.budget(steps), self.solver.types.node(goal.sub));
        let has_own_rule = matches!(shape, Node::Top | Node::Arrow(..) | Node::Quantified(_));
        let reduced = match self.form {
            Form::Algorithmic if has_own_rule && goal.sub == goal.sup => {
                self.solver.step_by_shape(self.rules, goal, budget)
            }
            Form::Algorithmic | Form::Declarative => self.solver.step(self.rules, goal, budget),
        };
        let Ok(reduced) = reduced else { return };
        node.is_elided = false;
        match reduced {
            Ok(step) => self.apply(node, goal, step, steps),
            Err(mismatch) => node.refusal = Some(Obstacle::Subtyping(mismatch).into()),
        }
    }

    fn apply(&mut self, node: &mut Derivation, goal: Goal, step: Step, steps: u64) {
        node.rule = Some(step.rule.name());
        let is_choice = step.rule.needs_only_one_premise();
        for premise in step.premises {
            let is_known = node.verdict() == Verdict::Yes && !is_choice;
            let verdict = if is_known {
                Verdict::Yes
            } else {
                self.solver.decide(self.rules, premise.goal, steps)
            };
            let holds = verdict == Verdict::Yes;
            if is_choice && holds {
                node.premises.clear();
            }
            node.premises.push(self.premise(goal, premise, verdict));
            if holds == is_choice {
                break;
            }
        }
        if self.form == Form::Declarative && matches!(step.rule, Rule::Var | Rule::MeetLeft) {
            self.by_transitivity(node, step.rule);
        }
    }

    /// The declarative rules for a variable or a meet on the left are axioms.
    fn by_transitivity(&mut self, node: &mut Derivation, rule: Rule) {
        let [premise] = &node.premises[..] else { return };
        let (Statement::Subtype(goal), Statement::Subtype(rest)) =
            (&node.statement, &premise.statement)
        else {
            return;
        };
        if self.solver.types.unfold(rest.sub) == self.solver.types.unfold(rest.sup) {
            return node.premises.clear();
        }
        let axiom = Statement::Subtype(Goal { sub: goal.sub, sup: rest.sub });
        node.premises.insert(0, Derivation::by(rule.name(), axiom, Vec::new()));
        node.rule = Some("Trans");
    }

    fn premise<'d>(&mut self, of: Goal, premise: Premise, verdict: Verdict) -> Derivation<'d> {
        let mut derivation = Derivation::subtyping(premise.goal, verdict);
        let is_strong = self.is_strong();
        let (sub, sup) =
            (self.solver.types.node(of.sub).clone(), self.solver.types.node(of.sup).clone());
        if let (Role::Body(mut var), Node::Quantified(s), Node::Quantified(t)) =
            (premise.role, &sub, &sup)
        {
            if !self.assumed.insert(var) {
                let info = self.solver.types.var_info(var);
                var = self.solver.types.declare_var(info.name, info.bound, info.span);
            }
            let twin = is_strong.then(|| self.solver.twin(var, t.bound));
            let (sub, sup) = (
                self.solver.types.open(s.body, var),
                self.solver.types.open(t.body, twin.unwrap_or(var)),
            );
            derivation = Derivation::subtyping(Goal { sub, sup }, verdict);
            (derivation.assumes, derivation.strong.twin) = (vec![Assumption::Type(var)], twin);
        } else if let Role::Body(var) = premise.role {
            derivation = self.under(&[var], premise.goal, verdict);
        } else if let Role::Unrolled(own, other) = premise.role {
            derivation = self.under(&[other, own], premise.goal, verdict);
        }
        derivation.strong.swaps = is_strong && is_contravariant(&sub, premise);
        derivation
    }

    /// `goal` with new variables for `vars`, which it assumes.
    fn under<'d>(&mut self, vars: &[TypeVar], goal: Goal, verdict: Verdict) -> Derivation<'d> {
        let (types, mut fresh, mut assumes) = (&mut *self.solver.types, Vec::new(), Vec::new());
        for (position, &var) in vars.iter().enumerate() {
            let info = types.var_info(var);
            let bound = types.substitute(info.bound, &vars[..position], &fresh);
            let new = types.declare_var(info.name, bound, info.span);
            fresh.push(types.var(new));
            assumes.push(Assumption::Type(new));
        }
        let [sub, sup] = [goal.sub, goal.sup].map(|ty| types.substitute(ty, vars, &fresh));
        Derivation { assumes, ..Derivation::subtyping(Goal { sub, sup }, verdict) }
    }
}

/// Whether the left side of `premise` comes from the right side of its conclusion, whose left is `sub`.
fn is_contravariant(sub: &Node, premise: Premise) -> bool {
    match premise.role {
        Role::Parameter | Role::Written => true,
        Role::Bound => sub.as_quantified(Quantifier::All).is_some(),
        Role::Argument(data, position) => {
            sub.instance_of(data).is_some_and(|own| own[position as usize] != premise.goal.sub)
        }
        Role::Promotion(_)
        | Role::Result
        | Role::Body(_)
        | Role::Unrolled(..)
        | Role::Conjunct
        | Role::Field(_)
        | Role::Case(_)
        | Role::Read => false,
    }
}
