//! The terms of judgments. The answers that come with those of `#check` and `#type` are proposals too.

use super::Inference;
use super::hints::{Expected, Typed};
use crate::check::findings::is_well_typed;
use crate::errors::Problem;
use crate::solver::Verdict;
use crate::source::Span;
use crate::syntax::ast;
use crate::typed::{CommandKind, Question, Term};
use crate::types::Type;

impl Inference<'_> {
    pub fn judgment(
        &mut self,
        span: Span,
        context: &[ast::Assumption],
        question: &ast::Question,
    ) -> CommandKind {
        self.is_judging = true;
        self.scoped(|this| {
            let assume = |syntax| {
                let (assumption, binding) = this.resolver().assumption(syntax);
                this.scope.bind_local(binding);
                assumption
            };
            let context: Vec<_> = context.iter().map(assume).collect();
            let question = this.answer(span, question);
            this.findings.note_never_runs();
            CommandKind::Judgment(context, question)
        })
    }

    fn answer(&mut self, span: Span, question: &ast::Question) -> Question {
        match question {
            ast::Question::Subtype(sub, sup) => {
                let sub = self.resolver().resolve_at(sub, None);
                let kind = Some(self.tables.types.kind_of(sub)).filter(|_| sub != Type::ERROR);
                let sup = self.resolver().resolve_at(sup, kind);
                Question::Subtype(sub, sup, self.tables.solver().subtype(sub, sup))
            }
            ast::Question::Check(term, syntax) => {
                let expected = self.annotation(syntax);
                let (term, verdict) = self.has_type(span, term, expected);
                Question::Check(term, expected.ty, verdict)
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
                let expected = self.annotation(syntax);
                let [left, right] =
                    [left, right].map(|side| self.defined_value(side, Some(expected)).term);
                Question::Equal(left, right, expected.ty, None)
            }
        }
    }

    /// The term of a `#check`, with the answer to expect. If checking it at the type fails, it is
    /// also tried as `#type` would elaborate it.
    fn has_type(&mut self, span: Span, term: &ast::Term, expected: Expected) -> (Term, Verdict) {
        let (checked, problems) =
            self.tentatively(|this| this.checked_in_question(span, term, expected));
        if !is_well_typed(&problems) {
            let (minimal, problems) = self.tentatively(|this| this.defined_value(term, None));
            if is_well_typed(&problems) {
                let verdict = self.tables.solver().subtype(minimal.ty, expected.ty);
                if verdict != Verdict::No {
                    self.findings.problems.extend(problems);
                    return (minimal.term, verdict);
                }
            }
        }
        self.findings.problems.extend(problems);
        (checked, self.take_verdict())
    }

    /// Turns the type errors so far into an answer. Other errors, such as unknown names, remain.
    fn take_verdict(&mut self) -> Verdict {
        let verdicts: Vec<Verdict> = self
            .findings
            .problems
            .iter()
            .filter_map(|(_, problem)| Problem::verdict(problem))
            .collect();
        self.findings.problems.retain(|(_, problem)| problem.verdict().is_none());
        let worst = [Verdict::No, Verdict::Unknown].into_iter().find(|v| verdicts.contains(v));
        worst.unwrap_or(Verdict::Yes)
    }
}
