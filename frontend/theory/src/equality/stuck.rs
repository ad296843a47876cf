//! Congruence for the terms that cannot go on, because an operand or a test depends on a variable.

use std::iter::zip;

use fsub_frontend::source::Span;
use fsub_frontend::stack::deep;
use fsub_frontend::typed::{Arm, Assumption, Opening, Operator, Pattern, Term, TermKind};
use fsub_frontend::types::{Quantifier, Type};

use super::proof::Goal;
use super::same_term::same_pattern;
use super::{Compared, Comparison};
use crate::normalize::{Binding, Environment, Evaluated, Thunk};

/// What a [`Head::Stuck`](crate::normalize::Head::Stuck) holds.
pub struct Stuck<'a> {
    pub term: &'a Term,
    pub scope: Environment,
    pub parts: Vec<Thunk>,
}

type Arms<'a> = &'a [Arm];

impl<'a> Comparison<'a, '_> {
    /// A type that both have, whose values are `sides`.
    pub(super) fn type_of_stuck(
        &mut self,
        [s, t]: &[Stuck<'a>; 2],
        sides: [Thunk; 2],
    ) -> Evaluated<Option<Type>> {
        let mut types = Vec::new();
        for (Stuck { term, scope, .. }, side) in zip([s, t], sides) {
            let own = if let TermKind::If { ty, .. }
            | TermKind::Case { ty, .. }
            | TermKind::Unpack { ty, .. } = *term.kind
            {
                Some(self.evaluator.resolve(ty, *scope))
            } else {
                self.type_of(side)?
            };
            let Some(own) = own else { return Ok(None) };
            types.push(own);
        }
        Ok(Some(self.join(types[0], types[1])))
    }

    pub(super) fn equal_stuck(&mut self, goal: Goal, [s, t]: &[Stuck<'a>; 2]) -> Compared {
        let parts: Vec<[Thunk; 2]> = zip(&s.parts, &t.parts).map(|(&s, &t)| [s, t]).collect();
        let (scopes, other) = ([s.scope, t.scope], &*t.term.kind);
        match &*s.term.kind {
            TermKind::Operate(own, _)
                if matches!(other, TermKind::Operate(other, _) if own.is_like(*other))
                    && let Some((operand, _)) = own.signature() =>
            {
                self.congruence(
                    goal,
                    "operator",
                    matches!(own, Operator::And | Operator::Or),
                    |this| {
                        Some(
                            parts
                                .iter()
                                .map(|&sides| this.premise(goal, &[], sides, Type::base(operand)))
                                .collect(),
                        )
                    },
                )
            }
            TermKind::If { consequent: s_yes, alternative: s_no, .. }
                if let TermKind::If { consequent: t_yes, alternative: t_no, .. } = other =>
            {
                self.congruence(goal, "if", true, |this| {
                    let condition = this.premise(goal, &[], parts[0], Type::BOOL);
                    let [yes, no] = [[s_yes, t_yes], [s_no, t_no]]
                        .map(|terms| this.branches(goal, &[], terms, scopes));
                    Some(vec![condition, yes, no])
                })
            }
            TermKind::Case { subject_type: s_type, arms: s_arms, .. }
                if let TermKind::Case { subject_type: t_type, arms: t_arms, .. } = other =>
            {
                let types = [
                    self.evaluator.resolve(*s_type, s.scope),
                    self.evaluator.resolve(*t_type, t.scope),
                ];
                self.equal_cases(goal, parts[0], types, [s_arms, t_arms], scopes)
            }
            TermKind::Unpack { opening: s_opening, body: s_body, .. }
                if let TermKind::Unpack { opening: t_opening, body: t_body, .. } = other =>
            {
                self.congruence(goal, "∃-e", false, |this| {
                    this.opened(goal, parts[0], [s_opening, t_opening], [s_body, t_body], scopes)
                })
            }
            // The caller falls back on refl, which holds of every form.
            TermKind::Operate(..)
            | TermKind::If { .. }
            | TermKind::Case { .. }
            | TermKind::Unpack { .. }
            | TermKind::Var(_)
            | TermKind::Literal(_)
            | TermKind::Predefined(_)
            | TermKind::Constructor(_)
            | TermKind::Lambda(..)
            | TermKind::TypeLambda(..)
            | TermKind::Apply(..)
            | TermKind::Instantiate(..)
            | TermKind::Ascribe(..)
            | TermKind::Let(..)
            | TermKind::Fix(..)
            | TermKind::Sequence(..)
            | TermKind::Record(_)
            | TermKind::Project(..)
            | TermKind::Variant(..)
            | TermKind::Pack { .. }
            | TermKind::Inert(_)
            | TermKind::Fold(..)
            | TermKind::Unfold(..)
            | TermKind::Raise
            | TermKind::Try { .. }
            | TermKind::Error => Ok(false),
        }
    }

    /// Derives `goal` from `premises`. A test evaluates some of its parts only sometimes.
    fn congruence(
        &mut self,
        goal: Goal,
        rule: &'static str,
        is_test: bool,
        premises: impl FnOnce(&mut Self) -> Option<Vec<Goal>>,
    ) -> Compared {
        if is_test {
            self.evaluator.enter_stuck_test();
        }
        let equal = premises(self).map_or(Ok(false), |premises| deep(|| self.all_equal(premises)));
        if is_test {
            self.evaluator.leave_stuck_test();
        }
        Ok(equal? && self.by(goal, rule)?)
    }

    fn branches(
        &mut self,
        goal: Goal,
        assumes: &[Assumption],
        terms: [&'a Term; 2],
        scopes: [Environment; 2],
    ) -> Goal {
        let sides = [0, 1].map(|side| self.evaluator.suspend(terms[side], scopes[side]));
        self.premise(goal, assumes, sides, goal.ty)
    }

    /// The subjects must be equal at a type for which the arms of both sides are still well typed.
    fn equal_cases(
        &mut self,
        goal: Goal,
        subjects: [Thunk; 2],
        types: [Type; 2],
        arms: [Arms<'a>; 2],
        scopes: [Environment; 2],
    ) -> Compared {
        let join = self.join(types[0], types[1]);
        // Where the arms of one side need more than the join says, both subjects may have that side's type.
        let least =
            self.solver().least_of(&types).filter(|&least| !self.solver().is_subtype(join, least));
        for ty in [join].into_iter().chain(least) {
            let mut suits = true;
            for side in 0..2 {
                suits = suits
                    && (self.solver().is_subtype(ty, types[side])
                        || self.takes_subject(goal.sides[side], ty)?)
                    && (self.solver().is_subtype(types[side], ty)
                        || self
                            .type_of(subjects[side])?
                            .is_some_and(|own| self.solver().is_subtype(own, ty)));
            }
            let premises = |this: &mut Self| {
                let mut premises = vec![this.premise(goal, &[], subjects, ty)];
                for [s, t] in this.paired(arms)? {
                    let (assumes, scopes) =
                        this.bind_alike([&s.pattern, &t.pattern], ty, scopes)?;
                    if let (Some(s), Some(t)) = (&s.guard, &t.guard) {
                        let mut guards = goal;
                        guards.ty = Type::BOOL;
                        premises.push(this.branches(guards, &assumes, [s, t], scopes));
                    }
                    premises.push(this.branches(goal, &assumes, [&s.body, &t.body], scopes));
                }
                Some(premises)
            };
            if suits && self.attempt(goal, |this| this.congruence(goal, "case", true, premises))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn takes_subject(&mut self, case: Thunk, ty: Type) -> Compared {
        let Some(normal) = self.typable_form(case)? else { return Ok(false) };
        let mut case = normal.term().clone();
        let TermKind::Case { subject, .. } = &mut *case.kind else { return Ok(false) };
        *subject.kind = TermKind::Inert(ty);
        Ok(self.type_of_term(&case).is_some())
    }

    /// The arms with the same patterns. Their order counts unless no two can match the same value.
    fn paired(&mut self, [left, right]: [Arms<'a>; 2]) -> Option<Vec<[&'a Arm; 2]>> {
        let mut unpaired: Vec<_> = right.iter().collect();
        let mut pairs = Vec::new();
        for arm in left {
            self.evaluator.spend(unpaired.len() as u64).ok()?;
            let position = unpaired.iter().position(|other| {
                arm.guard.is_some() == other.guard.is_some()
                    && same_pattern(self.solver(), &arm.pattern, &other.pattern)
            })?;
            unpaired[..position]
                .iter()
                .all(|other| are_disjoint(&arm.pattern, &other.pattern))
                .then_some(())?;
            pairs.push([arm, unpaired.remove(position)]);
        }
        unpaired.is_empty().then_some(pairs)
    }

    /// One new variable for each place at which either pattern has one.
    fn bind_alike(
        &mut self,
        patterns: [&Pattern; 2],
        ty: Type,
        mut scopes: [Environment; 2],
    ) -> Option<(Vec<Assumption>, [Environment; 2])> {
        let mut bound = self.typing().bound_by(patterns[0], ty)?;
        bound.extend(self.typing().bound_by(patterns[1], ty)?);
        let mut assumes = Vec::new();
        for parts in zip(patterns[0].parts(), patterns[1].parts()) {
            let vars = [parts.0, parts.1]
                .map(|part| if let Pattern::Var(var) = *part { Some(var) } else { None });
            let Some(like) = vars[0].or(vars[1]) else { continue };
            let (_, ty) =
                bound.iter().filter_map(|it| it.as_term()).find(|typed| typed.0 == like)?;
            let (fresh, value) = self.evaluator.fresh(like);
            assumes.push(Assumption::Term(fresh, ty));
            for (var, scope) in zip(vars, &mut scopes) {
                *scope = var
                    .map_or(*scope, |var| self.evaluator.bind(Binding::Term(var, value), *scope));
            }
        }
        Some((assumes, scopes))
    }

    /// The packages must be equal, and so must the bodies for one abstract type and one value.
    fn opened(
        &mut self,
        goal: Goal,
        packages: [Thunk; 2],
        openings: [&Opening; 2],
        bodies: [&'a Term; 2],
        scopes: [Environment; 2],
    ) -> Option<Vec<Goal>> {
        let [ty, other] =
            [0, 1].map(|side| self.evaluator.resolve(openings[side].package_type, scopes[side]));
        let some = self
            .types()
            .view(ty)
            .as_quantified(Quantifier::Some)
            .filter(|_| self.solver().is_equivalent(ty, other))?;
        let name = self.types().var_info(openings[0].type_var).name;
        let type_var = self.types().declare_var(name, some.bound, Span::default());
        let (hidden, contents) =
            (self.types().var(type_var), self.types().open(some.body, type_var));
        let (var, value) = self.evaluator.fresh(openings[0].var);
        let scopes = [0, 1].map(|side| {
            let scope =
                self.evaluator.bind(Binding::Type(openings[side].type_var, hidden), scopes[side]);
            self.evaluator.bind(Binding::Term(openings[side].var, value), scope)
        });
        let packages = self.premise(goal, &[], packages, ty);
        Some(vec![
            packages,
            self.branches(
                goal,
                &[Assumption::Type(type_var), Assumption::Term(var, contents)],
                bodies,
                scopes,
            ),
        ])
    }
}

/// Whether the outermost forms of two patterns show that no value matches both.
fn are_disjoint(one: &Pattern, other: &Pattern) -> bool {
    match one {
        Pattern::Constructor(id, _) => {
            matches!(other, Pattern::Constructor(other, _) if id != other)
        }
        Pattern::Variant { label, .. } => {
            matches!(other, Pattern::Variant { label: other, .. } if label != other)
        }
        // The two zeros of `Float` are different values that match each other.
        Pattern::Literal(literal) => {
            matches!(other, Pattern::Literal(other) if literal != other && !literal.is_same_value(other))
        }
        Pattern::Wildcard | Pattern::Var(_) | Pattern::Record(_) | Pattern::Absurd(_) => false,
    }
}
