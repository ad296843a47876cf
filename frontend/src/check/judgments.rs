//! Judgments and their contexts.

use super::Checker;
use super::attempt::is_sound;
use super::scope::Binding;
use super::terms::{Expected, Typed};
use crate::errors::{Problem, Reason};
use crate::solver::Verdict;
use crate::source::Span;
use crate::syntax::ast;
use crate::typed::{Assumption, CommandKind, Question, Term};

impl Checker<'_> {
    pub(super) fn judgment(
        &mut self,
        span: Span,
        context: &[ast::Assumption],
        question: &ast::Question,
    ) -> CommandKind {
        self.scoped(|checker| {
            let assume = |syntax| {
                let (assumption, binding) = checker.assumption(syntax);
                checker.env.scope.bind_local(binding);
                assumption
            };
            let context: Vec<_> = context.iter().map(assume).collect();
            checker.is_judging = true;
            let question = checker.answer(span, question);
            checker.is_judging = false;
            checker.problems.retain(|(_, problem)| !problem.concerns_running());
            CommandKind::Judgment(context, question)
        })
    }

    pub(super) fn assumption(&mut self, syntax: &ast::Assumption) -> (Assumption, Binding) {
        match syntax {
            ast::Assumption::Type(binder) => {
                let (var, binding) = self.type_binder(binder);
                (Assumption::Type(var), binding)
            }
            ast::Assumption::Term(name, ty) => {
                let ty = self.resolve_type(ty);
                let (var, binding) = self.term_binder(*name, ty);
                (Assumption::Term(var, ty), binding)
            }
        }
    }

    fn answer(&mut self, span: Span, question: &ast::Question) -> Question {
        match question {
            ast::Question::Subtype(sub, sup) => {
                let (sub, sup) = (self.resolve_type(sub), self.resolve_type(sup));
                Question::Subtype(sub, sup, self.tables.solver().subtype(sub, sup))
            }
            ast::Question::Check(term, syntax) => {
                let ty = self.resolve_type(syntax);
                let expected = Expected { ty, reason: Reason::Annotation(syntax.span) };
                let (term, verdict) = self.has_type(span, term, expected);
                Question::Check(term, ty, verdict)
            }
            ast::Question::Type(term) => {
                let Typed { term, ty } = self.defined_value(term, None);
                Question::Type(term, ty)
            }
            ast::Question::Normalize(term) => {
                let Typed { term, ty } = self.defined_value(term, None);
                Question::Normalize(term, ty, None)
            }
            ast::Question::Equal(left, right, syntax) => {
                let ty = self.resolve_type(syntax);
                let expected = Some(Expected { ty, reason: Reason::Annotation(syntax.span) });
                let [left, right] =
                    [left, right].map(|side| self.defined_value(side, expected).term);
                Question::Equal(left, right, ty, None)
            }
        }
    }

    /// Answers a `#check`. Whatever else it has, a term has every type above the one that `#type`
    /// gives it.
    fn has_type(&mut self, span: Span, term: &ast::Term, expected: Expected) -> (Term, Verdict) {
        let (checked, problems) =
            self.aside(|checker| checker.settle_question(span, term, expected));
        if !is_sound(&problems) {
            let (minimal, problems) = self.aside(|checker| checker.defined_value(term, None));
            if is_sound(&problems) {
                let verdict = self.tables.solver().subtype(minimal.ty, expected.ty);
                if verdict != Verdict::No {
                    self.problems.extend(problems);
                    return (minimal.term, verdict);
                }
            }
        }
        self.problems.extend(problems);
        (checked, self.take_verdict())
    }

    /// Turns the type errors so far into an answer. Other errors, such as unknown names, remain.
    fn take_verdict(&mut self) -> Verdict {
        let verdicts: Vec<Verdict> =
            self.problems.iter().filter_map(|(_, problem)| Problem::verdict(problem)).collect();
        self.problems.retain(|(_, problem)| problem.verdict().is_none());
        let worst = [Verdict::No, Verdict::Unknown].into_iter().find(|v| verdicts.contains(v));
        worst.unwrap_or(Verdict::Yes)
    }
}
