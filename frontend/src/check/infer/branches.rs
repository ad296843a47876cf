//! `if`, `case`, `let` and `try`: the terms whose value is that of one of their branches. Here they
//! are called *forks*.

use super::Inference;
use super::arms::Matching;
use super::attempt::Attempt;
use super::hints::{Expected, Hint, Mode, Typed};
use crate::check::scope::Binding;
use crate::errors::{Advice, MatchSite, Problem, Reason};
use crate::source::Span;
use crate::stack::deep;
use crate::syntax::ast::{self, PatternKind, TermKind as Syntax};
use crate::system::Fragment;
use crate::typed::{Term, TermKind, TermVar};
use crate::types::Type;

/// Forks nested more widely than this share one join. A join for each would be quadratic in a
/// chain of `else if` whose type grows with every link.
const WIDE: usize = 64;

/// An `if`, `case` or `let` that is typed up to its branches.
struct Fork<Branch> {
    span: Span,
    form: Form,
    /// Each with the variables that are bound for it.
    branches: Vec<(Vec<Binding>, Branch)>,
}

enum Form {
    If(Term),
    Case(Matching),
    Let(TermVar, Term),
    Try(Option<TermVar>),
}

/// A branch that waits for the type of the whole.
enum Pending<'a> {
    Leaf(&'a ast::Term, Attempt),
    Fork(Fork<Pending<'a>>),
}

/// A branch that is typed. The forks in it wait for the final join.
enum Settled {
    Leaf(Term),
    Fork(Fork<Settled>),
}

impl<Branch> Fork<Branch> {
    fn variables(&self) -> impl Iterator<Item = &Binding> {
        self.branches.iter().flat_map(|(bindings, _)| bindings)
    }

    /// Replaces each branch, with its variables in scope.
    fn map<'c, New>(
        self,
        this: &mut Inference<'c>,
        mut replace: impl FnMut(&mut Inference<'c>, Branch) -> New,
    ) -> Fork<New> {
        let branch = |(bindings, branch): (Vec<Binding>, Branch)| {
            let new = this.with(&bindings, |this| deep(|| replace(this, branch)));
            (bindings, new)
        };
        let branches = self.branches.into_iter().map(branch).collect();
        Fork { span: self.span, form: self.form, branches }
    }
}

impl Fork<Settled> {
    fn into_term(self, ty: Type) -> Term {
        let term = |(_, branch)| match branch {
            Settled::Leaf(term) => term,
            Settled::Fork(fork) => deep(|| fork.into_term(ty)),
        };
        let mut terms: Vec<Term> = self.branches.into_iter().map(term).collect();
        let kind = match self.form {
            Form::If(condition) => {
                let (consequent, alternative) = (terms.remove(0), terms.remove(0));
                TermKind::If { condition, consequent, alternative, ty }
            }
            Form::Case(matching) => matching.with_bodies(self.span, terms, ty),
            Form::Try(message) => {
                TermKind::Try { body: terms.remove(0), message, handler: terms.remove(0), ty }
            }
            Form::Let(var, value) => TermKind::Let(var, value, terms.remove(0)),
        };
        Term::new(self.span, kind)
    }
}

/// Whether `term` has more than [`WIDE`] branches, counting those of its branches.
fn is_wide(term: &ast::Term) -> bool {
    let mut pending = vec![term];
    for _ in 0..=WIDE {
        let Some(term) = pending.pop() else { return false };
        if let Syntax::If(_, yes, Some(no)) = &*term.kind {
            pending.extend([yes, no]);
        } else if let Syntax::Case(_, arms) = &*term.kind {
            pending.extend(arms.iter().map(|arm| &arm.body));
        } else if let Syntax::Let { body, .. } = &*term.kind {
            pending.push(body);
        }
    }
    true
}

impl Inference<'_> {
    pub(super) fn conditional(
        &mut self,
        span: Span,
        condition: &ast::Term,
        branches: [&ast::Term; 2],
        mode: Mode,
    ) -> Typed {
        let fork = self.conditional_fork(span, condition, branches);
        self.branches(fork, mode)
    }

    pub(super) fn case(
        &mut self,
        span: Span,
        subject: &ast::Term,
        arms: &[ast::Arm],
        mode: Mode,
    ) -> Typed {
        let fork = self.case_fork(span, subject, arms);
        self.branches(fork, mode)
    }

    pub(super) fn binding(
        &mut self,
        span: Span,
        pattern: &ast::Pattern,
        annotation: Option<&ast::Type>,
        value: &ast::Term,
        body: &ast::Term,
        mode: Mode,
    ) -> Typed {
        let fork = self.binding_fork(span, pattern, annotation, value, body);
        self.branches(fork, mode)
    }

    pub(super) fn handling(
        &mut self,
        span: Span,
        body: &ast::Term,
        message: Option<ast::Name>,
        handler: &ast::Term,
        mode: Mode,
    ) -> Typed {
        self.findings.fragment = Fragment::Extended;
        let (var, binding) =
            message.map(|name| self.resolver().term_binder(name, Type::STRING)).unzip();
        let branches = vec![(Vec::new(), body), (binding.into_iter().collect(), handler)];
        self.branches(Fork { span, form: Form::Try(var), branches }, mode)
    }

    /// Types the branches of a fork, and gives the whole.
    fn branches(&mut self, fork: Fork<&ast::Term>, mode: Mode) -> Typed {
        let (fork, ty) = match mode {
            _ if matches!(&fork.form, Form::Case(it) if self.tables.types.is_empty(it.subject.ty)) => {
                (
                    fork.map(self, |this, body| Settled::Leaf(this.synth(body, mode.hint()).term)),
                    Type::BOT,
                )
            }
            Mode::Synth(hint) if fork.branches.len() > 1 => self.join_branches(fork, hint),
            Mode::Synth(_) | Mode::Check(_) => {
                let mut ty = Type::ERROR;
                let fork = fork.map(self, |this, body| {
                    let typed = this.elaborate(body, mode);
                    ty = typed.ty;
                    Settled::Leaf(typed.term)
                });
                (fork, ty)
            }
        };
        Typed { term: fork.into_term(ty), ty }
    }

    fn join_branches(&mut self, fork: Fork<&ast::Term>, hint: Hint) -> (Fork<Settled>, Type) {
        // The hole invites `Nil` to take its type argument from another branch.
        let hint = if hint == Hint::None { Hint::Like(Type::HOLE) } else { hint };
        let (views, mut types) = (self.findings.library_views, Vec::new());
        let last = fork.branches.last().map_or(fork.span, |(_, body)| body.span);
        let fork = self.attempt_branches(fork, hint, &mut types);
        let join = |this: &mut Self, mut types: Vec<Type>| {
            if types.iter().any(|&ty| ty != types[0]) {
                this.take_whole_arrays(views, &mut types, hint.ty().iter());
            }
            this.tables.solver().join_all(this.file.system, &types)
        };
        let first = join(self, types.clone()).unwrap_or(Type::ERROR);
        let first_types = std::mem::take(&mut types);
        if let Some(ty) = self.common_by_conversion(&first_types, first) {
            return (
                self.convert_branches(fork, Expected { ty, reason: Reason::Annotation(last) }),
                ty,
            );
        }
        let fork = self.settle_branches(fork, first, &mut types);
        if types == first_types && first != Type::ERROR {
            return (fork, first);
        }
        let ty = join(self, types).unwrap_or_else(|[expected, found]| {
            self.report(last, Problem::Undecided { found, expected });
            Type::ERROR
        });
        (fork, ty)
    }

    /// Adds the type of each leaf to `types`.
    fn attempt_branches<'a>(
        &mut self,
        fork: Fork<&'a ast::Term>,
        hint: Hint,
        types: &mut Vec<Type>,
    ) -> Fork<Pending<'a>> {
        fork.map(self, |this, body| match this.wide_fork(body) {
            Some(inner) => Pending::Fork(this.attempt_branches(inner, hint, types)),
            None => {
                let attempt = this.attempt(body, hint);
                types.push(attempt.ty());
                Pending::Leaf(body, attempt)
            }
        })
    }

    /// Lets each leaf learn from `whole`, and adds its final type to `types`.
    fn settle_branches(
        &mut self,
        fork: Fork<Pending>,
        whole: Type,
        types: &mut Vec<Type>,
    ) -> Fork<Settled> {
        fork.map(self, |this, branch| match branch {
            Pending::Fork(inner) => {
                this.index_type(inner.span, whole);
                Settled::Fork(this.settle_branches(inner, whole, types))
            }
            Pending::Leaf(body, mut attempt) => {
                this.improve(&mut attempt, body, whole);
                let Typed { term, ty } = this.commit(attempt);
                types.push(ty);
                Settled::Leaf(term)
            }
        })
    }

    fn convert_branches(&mut self, fork: Fork<Pending>, whole: Expected) -> Fork<Settled> {
        fork.map(self, |this, branch| match branch {
            Pending::Fork(inner) => Settled::Fork(this.convert_branches(inner, whole)),
            Pending::Leaf(body, mut attempt) => {
                this.improve(&mut attempt, body, whole.ty);
                Settled::Leaf(this.commit_at(attempt, body, whole).term)
            }
        })
    }

    fn wide_fork<'a>(&mut self, term: &'a ast::Term) -> Option<Fork<&'a ast::Term>> {
        if !is_wide(term) {
            None
        } else if let Syntax::If(condition, yes, Some(no)) = &*term.kind {
            Some(self.conditional_fork(term.span, condition, [yes, no]))
        } else if let Syntax::Case(subject, arms) = &*term.kind {
            Some(self.case_fork(term.span, subject, arms))
        } else if let Syntax::Let { pattern, annotation, value, body } = &*term.kind {
            Some(self.binding_fork(term.span, pattern, annotation.as_ref(), value, body))
        } else {
            None
        }
    }

    fn conditional_fork<'a>(
        &mut self,
        span: Span,
        condition: &ast::Term,
        branches: [&'a ast::Term; 2],
    ) -> Fork<&'a ast::Term> {
        let condition =
            self.check(condition, Expected { ty: Type::BOOL, reason: Reason::Condition });
        let branches = branches.map(|term| (Vec::new(), term)).into();
        Fork { span, form: Form::If(condition), branches }
    }

    fn case_fork<'a>(
        &mut self,
        span: Span,
        subject: &ast::Term,
        arms: &'a [ast::Arm],
    ) -> Fork<&'a ast::Term> {
        let mut parts = arms.iter().flat_map(|arm| arm.pattern.walk());
        let is_data = parts.any(|part| matches!(*part.kind, PatternKind::Constructor(..)));
        let views = self.findings.library_views;
        let subject =
            self.synth(subject, if is_data { Hint::Like(Type::HOLE) } else { Hint::None });
        let is_around_case = arms.last().is_some_and(|ast::Arm { body, .. }| {
            matches!(*body.kind, Syntax::Case(..))
                && self.tables.sources.snippet(body.span).starts_with("case")
        });
        let site = if is_around_case { MatchSite::AroundCase } else { MatchSite::Case };
        let arms: Vec<_> =
            arms.iter().map(|arm| (&arm.pattern, arm.guard.as_ref(), &arm.body)).collect();
        let header = Span { start: span.start, end: subject.term.span.end };
        let fork = self.matching_fork(span, (header, site), subject, &arms);
        self.pass_on_library_views(views, fork.variables());
        fork
    }

    fn binding_fork<'a>(
        &mut self,
        span: Span,
        pattern: &ast::Pattern,
        annotation: Option<&ast::Type>,
        value: &ast::Term,
        body: &'a ast::Term,
    ) -> Fork<&'a ast::Term> {
        let (views, reported) = (self.findings.library_views, self.findings.problems.len());
        let value = match annotation {
            Some(annotation) => self.ascription(value.span, value, annotation),
            None => self.synth(value, Hint::None),
        };
        let fork = if let PatternKind::Name(name) = *pattern.kind {
            self.findings.advise_from(reported, &[name], Advice::NotRecursiveValue);
            let (var, binding) = self.resolver().term_binder(name, value.ty);
            Fork { span, form: Form::Let(var, value.term), branches: vec![(vec![binding], body)] }
        } else {
            self.matching_fork(
                span,
                (pattern.span, MatchSite::Let),
                value,
                &[(pattern, None, body)],
            )
        };
        self.pass_on_library_views(views, fork.variables());
        fork
    }

    /// `header` is where a missing case is reported.
    fn matching_fork<'a>(
        &mut self,
        span: Span,
        header: (Span, MatchSite),
        subject: Typed,
        arms: &[(&ast::Pattern, Option<&ast::Term>, &'a ast::Term)],
    ) -> Fork<&'a ast::Term> {
        let (mut matching, bindings) =
            self.matching(subject, arms.iter().map(|arm| (arm.0, arm.1)));
        self.check_coverage(header, &mut matching, arms.iter().map(|arm| arm.0));
        let branches = bindings.into_iter().zip(arms.iter().map(|arm| arm.2)).collect();
        Fork { span, form: Form::Case(matching), branches }
    }
}
