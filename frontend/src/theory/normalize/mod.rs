//! Normalisation by evaluation.
//!
//! A term is evaluated by need, with its free variables as neutral values, and the value is read
//! back with fresh variables, so nothing can be captured. Definitions are unfolded. Recursion is
//! unrolled too, except in the branches of a test that is stuck, where it would never end.

mod evaluate;
mod matching;
mod operators;
mod read_back;
mod value;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use evaluate::{Evaluator, Exhausted};
pub(super) use value::{Elimination, Head, Thunk, Value};

use crate::limits;
use crate::source::Span;
use crate::tables::Tables;
use crate::typed::{Command, CommandKind, Operator, Predefined, Term, TermKind, TermVar};
use crate::types::Type;

/// What the free variables of a term stand for.
#[derive(Clone, Default)]
pub struct Definitions<'a> {
    /// Each with whether it is recursive.
    pub(super) values: FxHashMap<TermVar, (&'a Term, bool)>,
    pub(super) types: FxHashMap<TermVar, Type>,
    /// The variables without a value, in the order in which they are reached.
    pub(super) assumed: Vec<TermVar>,
    /// A use of an effect.
    pub effect: Option<Span>,
}

impl<'a> Definitions<'a> {
    /// All that `roots` use, directly or not. `origin` finds the command that binds a variable.
    pub fn reached_from(
        roots: &[&'a Term],
        origin: impl Fn(TermVar) -> Option<&'a Command>,
    ) -> Self {
        let (mut found, mut seen) = (Definitions::default(), FxHashSet::default());
        let mut pending = roots.to_vec();
        while let Some(root) = pending.pop() {
            root.for_each_subterm(|term| match *term.kind {
                TermKind::Var(var) if seen.insert(var) => {
                    pending.extend(origin(var).and_then(|command| found.add(var, &command.kind)));
                }
                _ if has_effect(&term.kind) => found.effect = found.effect.or(Some(term.span)),
                _ => {}
            });
        }
        found
    }

    fn add(&mut self, var: TermVar, kind: &'a CommandKind) -> Option<&'a Term> {
        self.types.extend(kind.defined().find(|typed| typed.0 == var));
        // The contents of a package are hidden but not arbitrary, so they stay a free variable.
        if let CommandKind::Open(opening) = kind {
            return Some(&opening.package);
        }
        let Some(definition) = kind.definitions().iter().find(|definition| definition.var == var)
        else {
            self.assumed.push(var);
            return None;
        };
        self.values
            .insert(var, (&definition.value, matches!(kind, CommandKind::DefineRecursive(_))));
        Some(&definition.value)
    }

    pub fn assume(&mut self, var: TermVar, ty: Type) {
        self.types.insert(var, ty);
        self.assumed.push(var);
    }
}

fn has_effect(kind: &TermKind) -> bool {
    match kind {
        TermKind::Operate(Operator::Dereference | Operator::Assign, _)
        | TermKind::Predefined(Predefined::Ref | Predefined::SinkLength) => true,
        TermKind::Predefined(Predefined::Builtin(builtin)) => builtin.has_effect(),
        _ => false,
    }
}

/// A term that may be nested far deeper than any that was written.
pub struct NormalForm(Term);

impl NormalForm {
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

        impl crate::typed::Rewrite for Dismantle {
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

/// The β-normal form of `term`, or `None` if it is not reached within the limit.
pub fn normalize(
    tables: &mut Tables,
    definitions: &Definitions,
    term: &Term,
) -> Option<NormalForm> {
    let mut evaluator = Evaluator::new(tables, definitions, limits::NORMALIZATION_STEPS);
    let value = evaluator.suspend_root(term);
    evaluator.normal_form(value).ok()
}
