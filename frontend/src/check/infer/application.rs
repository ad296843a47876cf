//! Application and instantiation. Type arguments that are missing are left to [`super::type_arguments`].

use super::Inference;
use super::attempt::Attempt;
use super::functions::lacks_annotation;
use super::hints::{Expected, Hint, Typed};
use crate::errors::{Problem, Reason};
use crate::primitive::Builtin;
use crate::solver::Verdict;
use crate::source::Span;
use crate::syntax::ast::{self, Argument};
use crate::typed::{Predefined, Term, TermKind};
use crate::types::{Kind, Node, Quantified, Shape, Type};

impl Inference<'_> {
    pub(super) fn application(
        &mut self,
        span: Span,
        head: &ast::Term,
        arguments: &[Argument],
        hint: Hint,
    ) -> Typed {
        let read = self.reread(arguments);
        let mut arguments = read.as_deref().unwrap_or(arguments);
        let (head_hint, attempts) = self.hint_from_arguments(head, arguments, hint);
        let mut applied;
        (applied, arguments) = match self.as_word(head) {
            Some(word) => self.word(span, word, arguments, hint),
            None => (self.synth(head, head_hint), arguments),
        };
        for attempt in attempts {
            let [Argument::Term(term), rest @ ..] = arguments else { break };
            (applied, arguments) = (self.apply(applied, term, attempt, Hint::None), rest);
        }
        let length = Predefined::Builtin(Builtin::ArrayLength);
        let mut applied = match matches!(*applied.term.kind, TermKind::Predefined(it) if it == length)
        {
            true => self.length_of_view(applied.term.span, arguments, hint),
            false => self.apply_all(applied, arguments, hint),
        };
        applied.term.span = span;
        self.instantiate_to_fit(applied, hint)
    }

    /// What `build` makes of the first of `arguments`, with the others. Until that operand is given, the
    /// result is a function that awaits it.
    pub(super) fn applied_or_not<'a>(
        &mut self,
        callee: Span,
        domain: Type,
        arguments: &'a [Argument],
        build: impl FnOnce(&mut Self, Term) -> Typed,
    ) -> (Typed, &'a [Argument]) {
        if let [Argument::Term(term), rest @ ..] = arguments {
            let operand =
                self.check(term, Expected { ty: domain, reason: Reason::Argument(callee) });
            return (build(self, operand), rest);
        }
        let var = self.tables.declare_var("x", callee);
        let body = build(self, Term::new(callee, TermKind::Var(var)));
        let ty = self.tables.types.arrow(domain, body.ty);
        (Typed::new(callee, TermKind::Lambda(var, domain, body.term), ty), arguments)
    }

    /// `arrayLength` takes an `ArraySource` or an `ArraySink`, though its type can name only one.
    fn length_of_view(&mut self, callee: Span, arguments: &[Argument], hint: Hint) -> Typed {
        let mut views = [Predefined::Builtin(Builtin::ArrayLength), Predefined::SinkLength];
        views.rotate_left(self.pass.sink_lengths.contains(&callee).into());
        let measure = |this: &mut Self, view| {
            let ty = this.tables.predefined_type(view, this.file.system.abstraction_decoration());
            let length = Typed::new(callee, TermKind::Predefined(view), ty);
            this.tentatively(|this| this.apply_all(length, arguments, hint))
        };
        let refused_inside = self.pass.vain_retries;
        let (first, problems) = measure(self, views[0]);
        // A call in the argument may get the blame.
        let may_be_inside = self.pass.vain_retries == refused_inside;
        let is_own = |reason| matches!(reason, Reason::Argument(at) if at.start == callee.start);
        let mut is_cell =
            |ty| self.tables.types.shapes(ty).iter().any(|shape| matches!(shape, Node::Cell(..)));
        let is_refused = problems.iter().any(|(_, problem)| {
            matches!(*problem, Problem::Mismatch { reason, found, .. }
                if may_be_inside || (is_own(reason) && is_cell(found)))
        });
        if is_refused && self.pass.allowance.may_revisit(first.term.span) {
            let (second, problems) = measure(self, views[1]);
            if problems.iter().all(|(_, problem)| problem.verdict().is_none()) {
                self.pass.sink_lengths.insert(callee);
                self.findings.problems.extend(problems);
                return second;
            }
            self.pass.vain_retries += 1;
        }
        self.findings.problems.extend(problems);
        first
    }

    pub(super) fn apply_all(
        &mut self,
        mut applied: Typed,
        mut arguments: &[Argument],
        hint: Hint,
    ) -> Typed {
        while let [argument, rest @ ..] = arguments {
            applied = self.unfolded(applied, Shape::Function);
            // `ref t` is TAPL's own syntax, and so needs no type argument even without inference.
            let is_ref = matches!(*applied.term.kind, TermKind::Predefined(Predefined::Ref));
            (applied, arguments) = match argument {
                Argument::Type(brackets, ty) => (self.instantiate(applied, *brackets, ty), rest),
                Argument::Term(term) if !self.awaits_type_argument(applied.ty) => {
                    match self.polymorphic_conjunct(applied.ty).filter(|_| self.may_infer()) {
                        Some(all) => {
                            return self.apply_mixed_meet(&applied, all, (term, arguments), hint);
                        }
                        None => {
                            let hint = if rest.is_empty() { hint } else { Hint::None };
                            (self.apply(applied, term, None, hint), rest)
                        }
                    }
                }
                Argument::Term(_) if self.may_infer() || is_ref => {
                    let hint = if self.may_infer() { hint } else { Hint::None };
                    if !is_ref {
                        self.pass.note_necessary();
                    } else if self.may_infer() {
                        self.pass.note_choice();
                    }
                    self.infer_application(applied, arguments, hint)
                }
                Argument::Term(term) => {
                    self.report(applied.term.span, Problem::ExplicitTypeArgument(applied.ty));
                    (self.apply(Typed { ty: Type::ERROR, ..applied }, term, None, Hint::None), rest)
                }
            };
        }
        applied
    }

    /// In `(lambda x. t) a`, the argument says what `x` is. Gives the hint for `head`, and for each
    /// of its parameters that gets an argument, the typing of that argument if it took one.
    fn hint_from_arguments(
        &mut self,
        head: &ast::Term,
        arguments: &[Argument],
        hint: Hint,
    ) -> (Hint, Vec<Option<Attempt>>) {
        let (mut domains, mut attempts) = (Vec::new(), Vec::new());
        if !self.may_infer() || !lacks_annotation(head) {
            return (Hint::None, attempts);
        }
        let mut rest = head;
        for argument in arguments {
            let Argument::Term(term) = argument else { break };
            let found = if let ast::TermKind::Lambda(ast::Parameter::Term(_, annotation), body) =
                &*rest.kind
            {
                let attempt = annotation.is_none().then(|| self.attempt(term, Hint::None));
                let found = attempt.as_ref().map_or(Type::HOLE, Attempt::ty);
                attempts.push(attempt);
                rest = body;
                found
            } else if self.pass.allowance.may_revisit(term.span) {
                // This argument is for the function that the body gives, and will be typed again.
                self.attempt(term, Hint::None).ty()
            } else {
                break;
            };
            domains.push(self.widen(found));
        }
        // `Top` asks nothing of the body.
        let result = hint.ty().filter(|_| domains.len() == arguments.len()).unwrap_or(Type::TOP);
        let types = &mut self.tables.types;
        let arrow = domains.into_iter().rfold(result, |result, domain| types.arrow(domain, result));
        (Hint::Like(arrow), attempts)
    }

    fn awaits_type_argument(&mut self, ty: Type) -> bool {
        matches!(&self.tables.types.shapes(ty)[..], [shape] if shape.as_universal().is_some())
    }

    /// `attempt` is the typing of `argument` from which the parameter took its type, if it did.
    pub(super) fn apply(
        &mut self,
        function: Typed,
        argument: &ast::Term,
        attempt: Option<Attempt>,
        hint: Hint,
    ) -> Typed {
        let (span, callee) = (function.term.span.to(argument.span), function.term.span);
        let reason = Reason::Argument(callee);
        let arrows = self.eliminate(callee, function.ty, Shape::Function, |shape| shape.as_arrow());
        let (argument, result) = match arrows.as_deref() {
            Err(&unknown) => match attempt {
                Some(it)
                    if !it.only_guesses() || !self.pass.allowance.may_revisit(argument.span) =>
                {
                    (self.commit(it).term, unknown)
                }
                Some(_) | None => (self.synth(argument, Hint::Like(unknown)).term, unknown),
            },
            Ok(&[(domain, result)]) => {
                let expected = Expected { ty: domain, reason };
                match attempt {
                    Some(attempt) if attempt.has_failed() => {
                        (self.commit(attempt).term, Type::ERROR)
                    }
                    // Its own type may determine what it had to guess.
                    Some(attempt)
                        if !attempt.only_guesses()
                            || self.tables.types.summary(domain).has_hole
                            || !self.pass.allowance.may_revisit(argument.span) =>
                    {
                        (self.commit_at(attempt, argument, expected).term, result)
                    }
                    Some(_) | None => (self.check(argument, expected), result),
                }
            }
            Ok(arrows) => {
                let Typed { term, ty } = self.operand_of_meet(argument, arrows, reason, hint);
                (term, ty)
            }
        };
        Typed::new(span, TermKind::Apply(function.term, argument), result)
    }

    fn instantiate(&mut self, function: Typed, brackets: Span, syntax: &ast::Type) -> Typed {
        let (callee, types) = (function.term.span, &mut self.tables.types);
        let bounds = types.shapes(function.ty).into_iter().filter_map(|it| it.as_universal());
        let kinds: Vec<Kind> = bounds.map(|all| types.kind_of(all.bound)).collect();
        let wanted = kinds.first().copied().filter(|first| kinds.iter().all(|it| it == first));
        let argument = self.resolver().resolve_at(syntax, wanted);
        let kind = self.tables.types.kind_of(argument);
        let ty = match self
            .eliminate(callee, function.ty, Shape::Polymorphic(kind), |shape| shape.as_universal())
        {
            Err(unknown) => unknown,
            Ok(mut quantifiers) => {
                if kinds.contains(&kind) {
                    quantifiers.retain(|all| self.tables.types.kind_of(all.bound) == kind);
                }
                let types = &mut self.tables.types;
                let instance =
                    |all: &Quantified| (all.bound, types.instantiate(all.body, &[argument]));
                let instances: Vec<_> = quantifiers.iter().map(instance).collect();
                let reason = Reason::Bound { variable: quantifiers[0].name, is_inferred: false };
                self.meet_of_fitting(syntax.span, argument, &instances, reason)
            }
        };
        self.tables.instantiated.insert(function.term.span);
        Typed::new(callee.to(brackets), TermKind::Instantiate(function.term, argument), ty)
    }

    /// Each choice is a type that `found` may be below, and the result if it is. In F∧ a term can
    /// offer several, and all that fit are used.
    pub(super) fn meet_of_fitting(
        &mut self,
        span: Span,
        found: Type,
        choices: &[(Type, Type)],
        reason: Reason,
    ) -> Type {
        let mut results = Vec::new();
        for &(expected, result) in choices {
            match self.tables.solver().subtype(found, expected) {
                Verdict::Yes => results.push(result),
                Verdict::No => {}
                Verdict::Unknown => {
                    self.report(span, Problem::Undecided { found, expected });
                    return Type::ERROR;
                }
            }
        }
        self.tables.types.meet_all(results).unwrap_or_else(|| {
            self.report(span, Problem::Mismatch { found, expected: choices[0].0, reason });
            if let [(_, result)] = choices { *result } else { Type::ERROR }
        })
    }
}
