//! The kinds of premise that rules have. Each records itself if a derivation is wanted, so the rules
//! need not know whether one is.

use smallvec::SmallVec;

use super::Typing;
use super::derivation::{Derivation, Form, Judged, Obstacle, Refusal, Statement};
use crate::solver::{Goal, Rules};
use crate::stack::deep;
use crate::system::QuantifierRule;
use crate::typed::{Assumption, Term};
use crate::types::{Decoration, Node, Quantified, Shape, Type};

impl<'a> Typing<'_, 'a> {
    /// `Θ ⊢ term : T`, for the minimal `T`.
    pub(super) fn minimal_type(&mut self, term: &'a Term) -> Judged {
        self.apply_rule(term, None)
    }

    /// `term` has the type `ty`: its minimal type is a subtype of that.
    pub(super) fn check(&mut self, term: &'a Term, ty: Type) -> Judged<()> {
        // F<:⊤ has no minimal types, so there an abstraction needs to know which type is wanted.
        let wanted = (self.variant.rules == Rules::Always(QuantifierRule::Top)).then_some(ty);
        let start = self.mark();
        let own = self.apply_rule(term, wanted);
        self.subsume(start, term, own, ty)
    }

    /// The minimal type of `term`, or `wanted` if there is one.
    pub(super) fn type_or_check(&mut self, term: &'a Term, wanted: Option<Type>) -> Judged {
        match wanted {
            Some(ty) => self.check(term, ty).and(Ok(ty)),
            None => self.minimal_type(term),
        }
    }

    /// Under `assumptions`, `term` has the type with which it is annotated. If inference left an
    /// error there, the minimal type is sought instead, so that the derivation shows why.
    pub(super) fn at_annotation(
        &mut self,
        assumptions: &[Assumption],
        term: &'a Term,
        ty: Type,
    ) -> Judged {
        let wanted = Some(ty).filter(|&ty| !self.tables.types.summary(ty).has_error);
        self.assuming(assumptions, |typing| typing.type_or_check(term, wanted)).and(Ok(ty))
    }

    /// A branch of a term that has the annotation `ty`. If the term takes apart a `subject` that is
    /// below `Bot`, the branch never runs, and may have any type.
    pub(super) fn branch(
        &mut self,
        subject: Type,
        assumptions: &[Assumption],
        term: &'a Term,
        ty: Type,
    ) -> Judged {
        if self.tables.types.is_empty(subject) {
            return self.assuming(assumptions, |typing| typing.minimal_type(term)).and(Ok(ty));
        }
        self.at_annotation(assumptions, term, ty)
    }

    /// Judges one premise in a context that is extended by `assumptions`.
    pub(super) fn assuming<R>(
        &mut self,
        assumptions: &[Assumption],
        premise: impl FnOnce(&mut Self) -> R,
    ) -> R {
        // A type variable knows its bound, so only term variables need an entry.
        let vars = assumptions.iter().filter_map(|assumption| assumption.as_term());
        self.locals.extend(vars.clone());
        let (start, result) = (self.mark(), premise(self));
        vars.for_each(|(var, _)| _ = self.locals.remove(&var));
        for derivation in self.recorded.iter_mut().flat_map(|recorded| &mut recorded[start..]) {
            derivation.assumes = assumptions.to_vec();
        }
        result
    }

    /// `Θ ⊢ sub <: sup`
    pub(super) fn subtype(&mut self, sub: Type, sup: Type) -> Judged<()> {
        let goal = Goal { sub, sup };
        let (mut solver, rules) = (self.tables.solver(), self.variant.rules);
        let verdict = match &mut self.unknowns {
            Some(unknowns) => unknowns.require(&mut solver, goal),
            None => solver.decide(rules, goal, rules.steps()),
        };
        if let Some(recorded) = &mut self.recorded {
            recorded.push(Derivation::subtyping(goal, verdict));
        }
        Refusal::of_goal(goal, verdict).map_or(Ok(()), Err)
    }

    /// `Θ ⊢ term : R`, where `Θ*(R)` has the shape `wanted`. Gives the parts that `select` finds in
    /// it. In F∧, `R` can be a meet, and then there are parts for each conjunct of that shape.
    pub(super) fn eliminate<Part>(
        &mut self,
        term: &'a Term,
        wanted: Shape,
        select: impl Fn(&Node) -> Option<Part>,
    ) -> Judged<SmallVec<[Part; 2]>> {
        let (start, mut own) = (self.mark(), self.minimal_type(term)?);
        if let Some(unknowns) = &mut self.unknowns {
            own = unknowns.lower_bound(&mut self.tables.solver(), own, wanted);
        }
        let (mut exposed, mut parts) = (self.tables.types.expose_for(own, wanted), SmallVec::new());
        exposed.retain(|ty| select(self.tables.types.node(*ty)).map(|it| parts.push(it)).is_some());
        match exposed[..] {
            [] => return Err(Obstacle::Shape(wanted).into()),
            [only] if self.is_recording() => self.record_exposure(start, term, own, only)?,
            _ => {}
        }
        Ok(parts)
    }

    /// `exposed` is above `own` by construction, but a derivation shows the step.
    fn record_exposure(
        &mut self,
        start: usize,
        term: &'a Term,
        own: Type,
        mut exposed: Type,
    ) -> Judged<()> {
        let types = &mut self.tables.types;
        if self.form == Form::Algorithmic {
            if types.unfold(own) != exposed && !types.is_empty(own) {
                self.recorded
                    .iter_mut()
                    .for_each(|it| it.push(Derivation::of(Statement::Exposure(own, exposed))));
            }
            return Ok(());
        }
        // Table 5 instantiates only `All^T`.
        if let Some(all) = types.node(exposed).as_universal()
            && self.variant.rules.reads_decorations()
        {
            let wide =
                types.intern(Node::Quantified(Quantified { decoration: Decoration::Top, ..all }));
            exposed = if types.lacks_polarity(wide) { exposed } else { wide };
        }
        self.subsume(start, term, Ok(own), exposed)
    }

    /// Passes `argument` to something that offers `choices`: each is a type that the argument may
    /// have, and the result if it does.
    pub(super) fn pass(&mut self, argument: &'a Term, choices: &[(Type, Type)]) -> Judged {
        if let [(domain, result)] = *choices {
            return self.check(argument, domain).and(Ok(result));
        }
        let found = self.minimal_type(argument)?;
        self.meet_of_fitting(found, choices)
    }

    /// The meet of the results of those `choices` whose first type is a supertype of `found`. There
    /// must be one. The others are recorded only if there is none.
    pub(super) fn meet_of_fitting(&mut self, found: Type, choices: &[(Type, Type)]) -> Judged {
        let (mut results, mut failed) = (SmallVec::<[Type; 2]>::new(), Vec::new());
        for &(limit, result) in choices {
            match self.subtype(found, limit) {
                Ok(()) => results.push(result),
                Err(Refusal::FalsePremise) => {
                    failed.extend(self.recorded.as_mut().and_then(Vec::pop));
                }
                Err(undecided) => return Err(undecided),
            }
        }
        self.tables.types.meet_all(results).ok_or_else(|| {
            self.recorded.iter_mut().for_each(|recorded| recorded.append(&mut failed));
            Refusal::FalsePremise
        })
    }

    /// Holes and errors fit every type, so no rule may conclude or rely on a type that has one.
    pub(super) fn complete(&self, ty: Type) -> Judged {
        let is_complete = self.tables.types.summary(ty).is_complete();
        if is_complete { Ok(ty) } else { Err(Obstacle::Untyped.into()) }
    }

    /// Judges a side condition, which derivations do not show.
    pub(super) fn unrecorded<R>(&mut self, condition: impl FnOnce(&mut Self) -> R) -> R {
        let recorded = self.recorded.take();
        let result = condition(self);
        self.recorded = recorded;
        result
    }

    pub(super) fn is_recording(&self) -> bool {
        self.recorded.is_some()
    }

    fn apply_rule(&mut self, term: &'a Term, wanted: Option<Type>) -> Judged {
        let start = self.mark();
        let (rule, result) = deep(|| self.rule(term, wanted));
        let result = result.and_then(|ty| self.complete(ty));
        let statement = match self.form {
            Form::Declarative => Statement::Typing(term, result.unwrap_or(Type::ERROR)),
            Form::Algorithmic => Statement::Minimal(term, result.unwrap_or(Type::ERROR)),
        };
        self.conclude(start, rule, statement, result.err());
        result.map_err(Refusal::of_conclusion)
    }

    /// The rule of subsumption: `term` has the type `sup` if its `own` type is a subtype of that.
    /// The premise that gave `own` has been judged since `start`.
    fn subsume(&mut self, start: usize, term: &'a Term, own: Judged, sup: Type) -> Judged<()> {
        // The algorithm has no such rule: the subtyping is a premise of the rule that needs it.
        if self.form == Form::Algorithmic {
            return own.and_then(|sub| self.subtype(sub, sup));
        }
        if own.is_ok_and(|sub| self.needs_no_subsumption(sub, sup)) {
            if let Some(derivation) = self.last_recorded() {
                derivation.statement = Statement::Typing(term, sup);
            }
            return Ok(());
        }
        let result = own.and_then(|sub| self.subtype(sub, sup));
        self.conclude(start, "sub", Statement::Typing(term, sup), result.err());
        result
    }

    /// Types that differ only in how they are written take a search, unless a derivation would show it.
    fn needs_no_subsumption(&mut self, sub: Type, sup: Type) -> bool {
        let (is_recording, rules, mut solver) =
            (self.is_recording(), self.variant.rules, self.tables.solver());
        sub == sup
            || solver.types.unfold(sub) == solver.types.unfold(sup)
            || (is_recording
                && solver.equal(rules, sub, sup, solver.budget(rules.steps())).unwrap_or(false))
    }

    /// Where the premises of the next rule will start among the recorded derivations.
    fn mark(&self) -> usize {
        self.recorded.as_ref().map_or(0, Vec::len)
    }

    fn last_recorded(&mut self) -> Option<&mut Derivation<'a>> {
        self.recorded.as_mut()?.last_mut()
    }

    /// Makes the derivations recorded since `start` the premises of `rule`.
    pub(super) fn conclude(
        &mut self,
        start: usize,
        rule: &'static str,
        statement: Statement<'a>,
        refusal: Option<Refusal>,
    ) {
        let Some(recorded) = &mut self.recorded else { return };
        let premises = recorded.split_off(start);
        recorded.push(Derivation { refusal, ..Derivation::by(rule, statement, premises) });
    }
}
