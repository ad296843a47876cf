//! `if`, `case` and `let`.

use super::Checker;
use super::scope::Binding;
use super::terms::{Expected, Hint, Mode, Typed};
use crate::decision::decide;
use crate::errors::{MatchSite, Problem, Reason};
use crate::print::uncovered_value;
use crate::source::Span;
use crate::stack::deep;
use crate::syntax::ast::{self, PatternKind};
use crate::typed::{Pattern, Term, TermKind};
use crate::types::Type;

/// A branch, and the variables that its pattern binds.
type Branch<'a> = (Vec<Binding>, &'a ast::Term);

fn has_constructor(pattern: &ast::Pattern) -> bool {
    deep(|| match &*pattern.kind {
        PatternKind::Name(_) | PatternKind::Literal(_) => false,
        PatternKind::Constructor(..) => true,
        PatternKind::Record(fields) => fields.iter().any(|field| has_constructor(&field.1)),
        PatternKind::Variant(_, payload) => has_constructor(payload),
    })
}

impl Checker<'_> {
    pub(super) fn conditional(
        &mut self,
        span: Span,
        condition: &ast::Term,
        branches: [&ast::Term; 2],
        mode: Mode,
    ) -> Typed {
        let condition =
            self.check(condition, Expected { ty: Type::BOOL, reason: Reason::Condition });
        let (mut terms, ty) = self.branches(&branches.map(|term| (Vec::new(), term)), mode);
        let (consequent, alternative) = (terms.remove(0), terms.remove(0));
        Typed::new(span, TermKind::If { condition, consequent, alternative, ty }, ty)
    }

    pub(super) fn case(
        &mut self,
        span: Span,
        subject: &ast::Term,
        arms: &[(ast::Pattern, ast::Term)],
        mode: Mode,
    ) -> Typed {
        let is_data = arms.iter().any(|(pattern, _)| has_constructor(pattern));
        let subject =
            self.synth(subject, if is_data { Hint::Like(Type::HOLE) } else { Hint::None });
        let arms: Vec<_> = arms.iter().map(|(pattern, body)| (pattern, body)).collect();
        let header = Span { start: span.start, end: subject.term.span.end };
        self.matching(span, header, subject, &arms, mode)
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
        let value = match annotation {
            Some(annotation) => self.ascription(value.span, value, annotation),
            None => self.synth(value, Hint::None),
        };
        let PatternKind::Name(name) = *pattern.kind else {
            return self.matching(span, pattern.span, value, &[(pattern, body)], mode);
        };
        let (var, binding) = self.term_binder(name, value.ty);
        let body = self.with(&[binding], |checker| checker.elaborate(body, mode));
        Typed::new(span, TermKind::Let(var, value.term, body.term), body.ty)
    }

    /// `header` is where a missing case is reported.
    fn matching(
        &mut self,
        span: Span,
        header: Span,
        subject: Typed,
        arms: &[(&ast::Pattern, &ast::Term)],
        mode: Mode,
    ) -> Typed {
        let (mut patterns, mut branches, mut well_typed) = (Vec::new(), Vec::new(), true);
        for &(syntax, body) in arms {
            let (pattern, bindings, is_well_typed) = self.pattern(syntax, subject.ty);
            well_typed &= is_well_typed;
            patterns.push(pattern);
            branches.push((bindings, body));
        }
        if well_typed {
            self.check_coverage(header, &patterns, arms);
        }
        let (bodies, ty) = self.branches(&branches, mode);
        let arms = patterns.into_iter().zip(bodies).collect();
        Typed::new(
            span,
            TermKind::Case { subject: subject.term, subject_type: subject.ty, arms, ty },
            ty,
        )
    }

    fn check_coverage(
        &mut self,
        header: Span,
        patterns: &[Pattern],
        arms: &[(&ast::Pattern, &ast::Term)],
    ) {
        let decision = match decide(&self.tables.types, patterns) {
            Ok(decision) => decision,
            Err(limit) => return self.report(header, Problem::Limit(limit)),
        };
        if let Some(found) = decision.uncovered() {
            let (first, last) = (arms[0].0, arms[arms.len() - 1].1);
            let site = match self.tables.sources.snippet(last.span).starts_with("case") {
                _ if header == first.span => MatchSite::Let,
                true if matches!(*last.kind, ast::TermKind::Case(..)) => MatchSite::AroundCase,
                _ => MatchSite::Case,
            };
            self.report(
                header,
                Problem::MissingCase { example: uncovered_value(self.tables, &found), site },
            );
        }
        let reached = decision.arms_reached();
        for (_, (pattern, _)) in
            arms.iter().enumerate().filter(|(arm, _)| !reached.contains_key(arm))
        {
            self.report(pattern.span, Problem::UnreachableArm);
        }
    }

    /// Types the branches of a choice, and gives the type of the whole.
    fn branches(&mut self, branches: &[Branch], mode: Mode) -> (Vec<Term>, Type) {
        let hint = match mode {
            Mode::Synth(hint) if branches.len() > 1 => hint,
            _ => {
                let mut ty = Type::ERROR;
                let terms = branches.iter().map(|(bindings, body)| {
                    let typed = self.with(bindings, |checker| checker.elaborate(body, mode));
                    ty = typed.ty;
                    typed.term
                });
                return (terms.collect(), ty);
            }
        };
        // The hole invites `Nil` to take its type argument from another branch.
        let hint = if hint == Hint::None { Hint::Like(Type::HOLE) } else { hint };
        let attempt =
            |(bindings, body): &Branch| self.with(bindings, |checker| checker.attempt(body, hint));
        let mut attempts: Vec<_> = branches.iter().map(attempt).collect();
        let first =
            self.join_all(attempts.iter().map(|attempt| attempt.ty())).unwrap_or(Type::ERROR);
        let mut types = Vec::new();
        let mut terms = Vec::new();
        for (mut attempt, (bindings, body)) in attempts.drain(..).zip(branches) {
            self.with(bindings, |checker| checker.improve(&mut attempt, body, first));
            let Typed { term, ty } = self.commit(attempt);
            types.push(ty);
            terms.push(term);
        }
        let ty = self.join_all(types).unwrap_or_else(|(found, expected)| {
            self.report(terms[terms.len() - 1].span, Problem::Undecided { found, expected });
            Type::ERROR
        });
        (terms, ty)
    }

    /// The join of `types`, or two types whose join could not be decided.
    fn join_all(&mut self, types: impl IntoIterator<Item = Type>) -> Result<Type, (Type, Type)> {
        types.into_iter().try_fold(Type::HOLE, |joined, ty| {
            self.tables.types.join(self.file.system, joined, ty).map_err(|_| (ty, joined))
        })
    }
}
