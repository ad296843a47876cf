//! Reports the missing cases and the unreachable arms of a `case`.

use rustc_hash::FxHashSet;

use super::Inference;
use super::arms::{Alternative, Matching};
use crate::decision::coverage;
use crate::errors::{MatchSite, Problem};
use crate::print::show_pattern;
use crate::source::Span;
use crate::syntax::ast::{self, PatternKind};

impl Inference<'_> {
    /// `header` is where a missing case is reported.
    pub(super) fn check_coverage<'a>(
        &mut self,
        (header, site): (Span, MatchSite),
        matching: &mut Matching,
        written: impl Iterator<Item = &'a ast::Pattern>,
    ) {
        let arms = matching.heads.iter().flat_map(|head| {
            head.alternatives.iter().map(|alternative| (alternative, head.guard.is_some()))
        });
        let arms: Vec<(&Alternative, bool)> = arms.collect();
        if arms.iter().any(|arm| arm.0.facts.is_doubtful) {
            return;
        }
        let covered =
            match coverage(&self.tables.types, arms.iter().map(|arm| (&arm.0.pattern, arm.1))) {
                Ok(covered) => covered,
                Err(limit) => return self.report(header, Problem::Limit(limit)),
            };
        if let Some(missing) = &covered.missing {
            let has_lists =
                written.flat_map(ast::Pattern::walk).any(|part| self.is_written_as_list(part));
            let (example, has_guards) =
                (show_pattern(self.tables, missing, has_lists), arms.iter().any(|arm| arm.1));
            matching.is_partial =
                self.is_deferred(header, Problem::MissingCase { example, site, has_guards });
        }
        if arms.iter().any(|arm| arm.0.facts.is_absurd) {
            return;
        }
        // Alternatives inside a pattern give several arms with one span, and one of those is enough.
        let is_reached = |position: &usize| covered.unreachable.binary_search(position).is_err();
        let reached: FxHashSet<Span> =
            (0..arms.len()).filter(is_reached).map(|it| arms[it].0.span).collect();
        for (Alternative { span, facts, .. }, _) in arms {
            if let Some((span, ty)) = facts.impossible {
                self.report(span, Problem::ImpossiblePattern(ty));
            } else if !reached.contains(span) {
                self.report(*span, Problem::UnreachableArm);
            }
        }
    }

    fn is_written_as_list(&self, pattern: &ast::Pattern) -> bool {
        matches!(*pattern.kind, PatternKind::Constructor(name, _)
            if self.tables.sources.snippet(name.span).starts_with(['[', ':']))
    }
}
