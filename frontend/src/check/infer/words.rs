//! The predefined names that stand for no one function: each use is elaborated for itself.

use super::Inference;
use super::hints::{Hint, Typed};
use crate::check::scope::{TermMeaning, Word};
use crate::errors::{Missing, Problem, Trap};
use crate::source::Span;
use crate::syntax::ast::{self, Argument, Name};
use crate::typed::{Literal, Term, TermKind};
use crate::types::Type;

impl Inference<'_> {
    pub(super) fn as_word(&self, head: &ast::Term) -> Option<(Name, Word)> {
        let ast::TermKind::Name(name) = *head.kind else { return None };
        let TermMeaning::Word(word) = *self.scope.terms.get(&name.symbol)? else { return None };
        Some((name, word))
    }

    /// Takes what a word needs from `arguments`, and gives the rest. `call` covers them all.
    pub(super) fn word<'a>(
        &mut self,
        call: Span,
        (name, word): (Name, Word),
        arguments: &'a [Argument],
        hint: Hint,
    ) -> (Typed, &'a [Argument]) {
        if self.index.is_some() {
            self.resolver().term_meaning(name);
        }
        match word {
            Word::Folding(direction) => self.folding((name, direction), arguments, hint),
            Word::Show => self.show(name.span, arguments, hint),
            Word::Assert => {
                self.applied_or_not(name.span, Type::BOOL, arguments, |_, condition| {
                    let consequent = Term::new(call, TermKind::Literal(Literal::Unit));
                    let (alternative, ty) =
                        (Term::failure(call, Type::UNIT, "assertion failed"), Type::UNIT);
                    Typed::new(call, TermKind::If { condition, consequent, alternative, ty }, ty)
                })
            }
        }
    }

    fn show<'a>(
        &mut self,
        callee: Span,
        arguments: &'a [Argument],
        hint: Hint,
    ) -> (Typed, &'a [Argument]) {
        let (ty, rest) = match arguments {
            [Argument::Term(term), rest @ ..] => {
                let operand = self.shown_operand(term);
                if matches!(
                    *operand.term.kind,
                    TermKind::Var(_) | TermKind::Project(..) | TermKind::Apply(..)
                ) {
                    self.warn_of_top(callee, operand.ty);
                }
                return (self.text_of(callee.to(term.span), operand), rest);
            }
            [Argument::Type(_, syntax), rest @ ..] => (self.resolver().resolve_type(syntax), rest),
            [] => {
                self.pass.note_necessary();
                let domains = hint.domains(&mut self.tables.types);
                let domain = self
                    .tables
                    .solver()
                    .upper_bound_of(self.file.system, &domains)
                    .unwrap_or(Type::HOLE);
                if self.tables.types.summary(domain).has_hole {
                    self.report(callee, Problem::Undetermined(Missing::Shown));
                }
                self.warn_of_top(callee, domain);
                (domain, arguments)
            }
        };
        self.applied_or_not(callee, ty, rest, |this, term| {
            this.text_of(callee.to(term.span), Typed { term, ty })
        })
    }

    /// `Top` is what inference takes where it knows nothing, as in `map show`.
    fn warn_of_top(&mut self, callee: Span, shown: Type) {
        if shown == Type::TOP {
            self.report(callee, Problem::Trap(Trap::ShownTop));
        }
    }
}
