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

use fsub_frontend::limits;
use fsub_frontend::source::Span;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{
    Assumption, Command, CommandKind, NormalForm, Operator, Predefined, Term, TermKind, TermVar,
};
use fsub_frontend::types::Type;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use evaluate::{Evaluator, Exhausted};
pub(super) use value::{Elimination, Head, Thunk, Value};

/// What the free variables of a term stand for.
#[derive(Clone, Default)]
pub struct Definitions<'a> {
    /// Each with whether it is recursive.
    pub(super) values: FxHashMap<TermVar, (&'a Term, bool)>,
    pub(super) types: FxHashMap<TermVar, Type>,
    /// The variables without a value, in the order in which they are reached.
    pub(super) assumed: Vec<TermVar>,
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
            root.for_each_subterm(|term| match *term.kind {
                TermKind::Var(var) if seen.insert(var) => {
                    pending.extend(origin(var).and_then(|command| found.add(var, &command.kind)));
                }
                _ if has_effect(&term.kind) => effect = effect.or(Some(term.span)),
                _ => {}
            });
        }
        for (var, ty) in context.iter().filter_map(|assumption| assumption.as_term()) {
            found.types.insert(var, ty);
            found.assumed.push(var);
        }
        effect.map_or(Ok(found), Err)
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
}

fn has_effect(kind: &TermKind) -> bool {
    match kind {
        TermKind::Operate(Operator::Dereference | Operator::Assign, _)
        | TermKind::Predefined(Predefined::Ref | Predefined::SinkLength) => true,
        TermKind::Predefined(Predefined::Builtin(builtin)) => builtin.has_effect(),
        _ => false,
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
