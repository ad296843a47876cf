//! What each command claims, and the context that commands build.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::derivation::Judged;
use super::{Typing, Variant};
use crate::solver::{Goal, Verdict};
use crate::tables::Tables;
use crate::typed::{CommandKind, Question, Term, TermVar};
use crate::types::Type;

/// A judgment that the checker can decide.
#[derive(Clone, Copy)]
pub enum Claim<'a> {
    Subtype(Goal),
    HasType(&'a Term, Type),
    /// The term has some type. The minimal one is found.
    IsTypable(&'a Term),
}

/// The type of each term variable that commands have defined or assumed. Every binder has a variable
/// of its own, so none hides another.
#[derive(Clone, Default)]
pub struct Context {
    types: FxHashMap<TermVar, Type>,
    values: FxHashMap<TermVar, Arc<Term>>,
}

impl Context {
    pub fn assume(&mut self, var: TermVar, ty: Type) {
        self.types.insert(var, ty);
    }

    /// Takes note of what a command defines and assumes.
    pub fn admit(&mut self, kind: &CommandKind) {
        self.types.extend(kind.defined());
        if let CommandKind::Judgment(context, _) = kind {
            self.types.extend(context.iter().filter_map(|assumption| assumption.as_term()));
        }
    }

    pub fn forget(&mut self, var: TermVar) {
        self.types.remove(&var);
    }

    pub fn type_of(&self, var: TermVar) -> Option<Type> {
        self.types.get(&var).copied()
    }

    /// Keeps the value of a definition that states no type, and so stands for its value.
    pub fn keep_value(&mut self, kind: &CommandKind) {
        if let CommandKind::Define(definition) = kind
            && !definition.is_declared
        {
            self.values.insert(definition.var, Arc::new(definition.value.clone()));
        }
    }

    pub fn value_of(&self, var: TermVar) -> Option<&Term> {
        self.values.get(&var).map(Arc::as_ref)
    }
}

/// Decides whether a command that inference has proposed is well typed, and has the last word on
/// the answer to a `#check` or a `#type`. `context` must have admitted the command.
pub(crate) fn check_command(
    tables: &mut Tables,
    context: &Context,
    variant: Variant,
    kind: &mut CommandKind,
) -> Judged<()> {
    let mut typing = Typing::new(tables, context, variant);
    let mut has_type = |term, ty| typing.judge(Claim::HasType(term, ty)).map(drop);
    match kind {
        CommandKind::Evaluate(term, ty)
        | CommandKind::Judgment(_, Question::Normalize(term, ty, _)) => has_type(term, *ty),
        CommandKind::Define(definition) => has_type(&definition.value, definition.ty),
        CommandKind::DefineRecursive(group) => {
            group.iter().try_for_each(|definition| has_type(&definition.value, definition.ty))
        }
        CommandKind::Open(opening) => typing.open(opening).map(drop),
        CommandKind::Judgment(_, Question::Equal(left, right, ty, _)) => {
            has_type(left, *ty).and_then(|()| has_type(right, *ty))
        }
        CommandKind::Judgment(_, Question::Type(term, ty)) => {
            *ty = typing.judge(Claim::IsTypable(term))?;
            Ok(())
        }
        // Inference ran out of budget, and so has left gaps that would pass for a "no".
        CommandKind::Judgment(_, Question::Check(_, _, Verdict::Unknown)) => Ok(()),
        CommandKind::Judgment(_, Question::Check(term, ty, verdict)) => {
            match (has_type(term, *ty), *verdict) {
                (Ok(()), _) => *verdict = Verdict::Yes,
                (Err(_), Verdict::No | Verdict::Unknown) => {}
                (Err(refusal), Verdict::Yes) if refusal.verdict() == Verdict::No => {
                    return Err(refusal);
                }
                (Err(_), Verdict::Yes) => *verdict = Verdict::Unknown,
            }
            Ok(())
        }
        // These have no terms, and inference has no part in them.
        CommandKind::Assume(_)
        | CommandKind::Abbreviate(_)
        | CommandKind::Data(_)
        | CommandKind::Judgment(_, Question::Subtype(..)) => Ok(()),
    }
}
