//! Normalisation by evaluation.
//!
//! A term is evaluated by need, with its free variables as neutral values, and the value is read
//! back with fresh variables, so nothing can be captured. Definitions are unfolded. Recursion is
//! unrolled too, except in the branches of a test that is stuck, where it would never end.

mod evaluate;
mod failures;
mod matching;
mod operators;
mod read_back;
mod value;

use fsub_frontend::limits;
use fsub_frontend::source::Span;
use fsub_frontend::system::System;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{
    Assumption, Command, CommandKind, NormalForm, Operator, Predefined, Term, TermKind, TermVar,
};
use fsub_frontend::types::Type;
use fsub_frontend::typing::Context;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use evaluate::{Evaluated, Evaluator, Events, Fault, within_budget};
pub(super) use value::{Binding, Elimination, Environment, Head, Thunk, Value};

/// What the free variables of a term stand for.
#[derive(Clone, Default)]
pub struct Definitions<'a> {
    pub(super) values: FxHashMap<TermVar, Defined<'a>>,
    pub(super) types: Context,
    /// The variables without a value, in the order in which they are reached.
    pub(super) assumed: Vec<TermVar>,
    /// Where there is an `error` or a `try`, if there is one. Evaluation is then by value.
    pub(super) failure: Option<Span>,
}

/// Whether two terms are equal at a type that both have.
#[derive(Clone, Copy)]
pub struct Equation<'a> {
    pub system: System,
    pub definitions: &'a Definitions<'a>,
    pub sides: [&'a Term; 2],
    pub ty: Type,
}

#[derive(Clone, Copy)]
pub struct Defined<'a> {
    pub value: &'a Term,
    pub is_recursive: bool,
}

impl<'a> Definitions<'a> {
    /// All that `roots` use, directly or not, in a judgment that assumes `context`. `origin` finds
    /// the command that binds a variable. The error is the place of an effect among them.
    pub fn reached_from(
        roots: &[&'a Term],
        context: &[Assumption],
        origin: impl Fn(TermVar) -> Option<&'a Command>,
    ) -> Result<Self, Span> {
        let (mut found, mut seen) = (Definitions::default(), FxHashSet::default());
        let (mut pending, mut effect) = (roots.to_vec(), None);
        while let Some(root) = pending.pop() {
            root.for_each_subterm(|term| {
                if let TermKind::Var(var) = *term.kind
                    && seen.insert(var)
                {
                    pending.extend(origin(var).and_then(|command| found.add(var, &command.kind)));
                }
                let can_fail = matches!(*term.kind, TermKind::Raise | TermKind::Try { .. });
                found.failure = found.failure.or(can_fail.then_some(term.span));
                effect = effect.or(has_effect(&term.kind).then_some(term.span));
            });
        }
        for (var, ty) in context.iter().filter_map(|assumption| assumption.as_term()) {
            found.types.assume(var, ty);
            found.assumed.push(var);
        }
        effect.map_or(Ok(found), Err)
    }

    fn add(&mut self, var: TermVar, kind: &'a CommandKind) -> Option<&'a Term> {
        if let Some((_, ty)) = kind.defined().find(|typed| typed.0 == var) {
            self.types.assume(var, ty);
        }
        // The contents of a package are hidden but not arbitrary, so they stay a free variable.
        if let CommandKind::Open(opening) = kind {
            return Some(&opening.package);
        }
        let Some(definition) = kind.definitions().iter().find(|definition| definition.var == var)
        else {
            self.assumed.push(var);
            return None;
        };
        let is_recursive = matches!(kind, CommandKind::DefineRecursive(_));
        self.values.insert(var, Defined { value: &definition.value, is_recursive });
        Some(&definition.value)
    }
}

fn has_effect(kind: &TermKind) -> bool {
    match kind {
        TermKind::Operate(Operator::Dereference | Operator::Assign, _)
        | TermKind::Predefined(Predefined::Ref | Predefined::SinkLength) => true,
        TermKind::Predefined(Predefined::Builtin(builtin)) => builtin.has_effect(),
        TermKind::Var(_)
        | TermKind::Literal(_)
        | TermKind::Constructor(_)
        | TermKind::Lambda(..)
        | TermKind::TypeLambda(..)
        | TermKind::Apply(..)
        | TermKind::Instantiate(..)
        | TermKind::Ascribe(..)
        | TermKind::Let(..)
        | TermKind::Fix(..)
        | TermKind::Sequence(..)
        | TermKind::If { .. }
        | TermKind::Record(_)
        | TermKind::Project(..)
        | TermKind::Variant(..)
        | TermKind::Case { .. }
        | TermKind::Pack { .. }
        | TermKind::Unpack { .. }
        | TermKind::Inert(_)
        | TermKind::Operate(..)
        | TermKind::Error
        | TermKind::Fold(..)
        | TermKind::Unfold(..)
        | TermKind::Raise
        | TermKind::Try { .. }
        | TermKind::Predefined(Predefined::Not) => false,
    }
}

/// The β-normal form of `term`, unless it is not reached within the limit, or an `error` leaves it open.
pub fn normalize(
    tables: &mut Tables,
    definitions: &Definitions,
    term: &Term,
) -> Result<Result<NormalForm, NoNormalForm>, Fault> {
    let mut evaluator = Evaluator::new(tables, definitions, limits::NORMALIZATION_STEPS);
    let value = evaluator.suspend(term, None);
    let normal = within_budget(evaluator.normal_form(value))?.ok_or(NoNormalForm::Limit);
    let open = definitions.failure.filter(|_| evaluator.events.is_undetermined);
    Ok(open.map_or(normal, |span| Err(NoNormalForm::Undetermined(span))))
}

#[derive(Clone, Copy)]
pub enum NoNormalForm {
    Limit,
    /// It depends on whether a free variable raises, which matters because of what stands here.
    Undetermined(Span),
}

#[cfg(test)]
mod tests {
    use fsub_frontend::typed::Literal;

    use super::*;

    #[test]
    fn an_ill_typed_term_is_a_fault_and_a_spent_budget_is_none() {
        let unit = || Term::made(TermKind::Literal(Literal::Unit));
        let ill_typed = Term::made(TermKind::Apply(unit(), unit()));
        let (mut tables, definitions) = (Tables::default(), Definitions::default());
        assert!(normalize(&mut tables, &definitions, &ill_typed).is_err());

        let (well_typed, mut evaluator) = (unit(), Evaluator::new(&mut tables, &definitions, 0));
        let thunk = evaluator.suspend(&well_typed, None);
        assert!(matches!(within_budget(evaluator.normal_form(thunk)), Ok(None)));
    }
}
