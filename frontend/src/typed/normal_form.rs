//! The answer to a `#normalize`.

use super::{Rewrite, Term, TermKind};
use crate::types::Type;

/// A term that may be nested far deeper than any that was written.
pub struct NormalForm(Term);

impl NormalForm {
    pub fn new(term: Term) -> NormalForm {
        NormalForm(term)
    }

    pub fn term(&self) -> &Term {
        &self.0
    }
}

impl std::fmt::Debug for NormalForm {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("NormalForm").finish_non_exhaustive()
    }
}

impl Drop for NormalForm {
    fn drop(&mut self) {
        /// Moves each part out of its parent, so that dropping a term never reaches another.
        struct Dismantle(Vec<Term>);

        impl Rewrite for Dismantle {
            fn ty(&mut self, ty: Type) -> Type {
                ty
            }

            fn replace(&mut self, term: &mut Term) -> bool {
                self.0.push(std::mem::replace(term, Term::new(term.span, TermKind::Error)));
                true
            }
        }

        let mut parts = Dismantle(Vec::new());
        self.0.rewrite_parts(&mut parts);
        while let Some(mut part) = parts.0.pop() {
            part.rewrite_parts(&mut parts);
        }
    }
}
