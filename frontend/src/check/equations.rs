//! `#normalize` and `#equal`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Checker;
use super::terms::{Expected, Typed};
use crate::errors::{Problem, Reason};
use crate::limits::Limit;
use crate::print::{Style, show_brief_terms};
use crate::source::Span;
use crate::syntax::ast;
use crate::tables::Tables;
use crate::theory::{Definitions, Equation, decide_equation, normalize};
use crate::typed::{Assumption, Command, Question, Term, TermVar};
use crate::types::subtyping::Verdict;

/// Which of a list of commands binds each variable. It is brought up to date only when needed.
#[derive(Clone, Default)]
pub struct Origins {
    commands: FxHashMap<TermVar, usize>,
    seen: usize,
}

impl Origins {
    fn update(&mut self, commands: &[Command]) {
        for (index, command) in commands.iter().enumerate().skip(self.seen) {
            self.commands.extend(command.kind.defined().map(|(var, _)| (var, index)));
        }
        self.seen = commands.len();
    }
}

impl Checker<'_> {
    pub(super) fn normalization(
        &mut self,
        span: Span,
        context: &[Assumption],
        term: &ast::Term,
    ) -> Question {
        let Typed { term, ty } = self.defined_value(term, None);
        let normal = self.with_definitions(span, context, &[&term], |tables, definitions| {
            normalize(tables, definitions, &term)
                .map(Arc::new)
                .ok_or(Problem::Limit(Limit::Normalization))
        });
        let normal =
            normal.and_then(|normal| normal.map_err(|problem| self.report(span, problem)).ok());
        match normal {
            Some(normal) => Question::Normalize(term, ty, normal),
            None => Question::Type(term, ty),
        }
    }

    pub(super) fn equation(
        &mut self,
        span: Span,
        context: &[Assumption],
        sides: [&ast::Term; 2],
        ty: &ast::Type,
    ) -> Question {
        let expected = Expected { ty: self.resolve_type(ty), reason: Reason::Annotation(ty.span) };
        let [left, right] = sides.map(|side| self.defined_value(side, Some(expected)).term);
        let (system, ty) = (self.file.system, expected.ty);
        let answer =
            self.with_definitions(span, context, &[&left, &right], |tables, definitions| {
                let verdict = decide_equation(
                    tables,
                    system,
                    definitions,
                    Equation { left: &left, right: &right, ty },
                );
                let normal_forms = (verdict == Verdict::Unknown).then(|| {
                    let forms = [&left, &right].map(|side| normalize(tables, definitions, side));
                    let terms: Vec<_> = forms.iter().flatten().map(|form| form.term()).collect();
                    let style = Style { system, unicode: false };
                    let mut texts = show_brief_terms(tables, style, &terms).into_iter();
                    forms.map(|form| form.and_then(|_| texts.next()))
                });
                (verdict, normal_forms)
            });
        let (verdict, normal_forms) = answer.unwrap_or((Verdict::Unknown, None));
        self.problems
            .extend(normal_forms.map(|normal_forms| (span, Problem::Unproven(normal_forms))));
        Question::Equal(left, right, ty, verdict)
    }

    /// Runs `answer` with all that `terms` use, unless they have errors or effects.
    fn with_definitions<R>(
        &mut self,
        span: Span,
        context: &[Assumption],
        terms: &[&Term],
        answer: impl FnOnce(&mut Tables, &Definitions) -> R,
    ) -> Option<R> {
        self.problems.retain(|(_, problem)| !problem.concerns_running());
        if self.met_broken_name || self.problems.iter().any(|(_, problem)| problem.is_error()) {
            return None;
        }
        self.origins.update(&self.commands);
        self.env.origins.update(&self.env.remembered);
        let lists = [(&self.origins, &self.commands), (&self.env.origins, &self.env.remembered)];
        let origin = |var| {
            lists
                .iter()
                .find_map(|(origins, commands)| Some(&commands[*origins.commands.get(&var)?]))
        };
        let mut definitions = Definitions::reached_from(terms, origin);
        if let Some(effect) = definitions.effect {
            self.problems.push((span, Problem::Effect(effect)));
            return None;
        }
        context
            .iter()
            .filter_map(|each| each.as_term())
            .for_each(|(var, ty)| definitions.assume(var, ty));
        Some(answer(self.tables, &definitions))
    }
}
