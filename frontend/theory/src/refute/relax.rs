//! Taking out of a term all that inference chose.

use fsub_frontend::primitive::{Arithmetic, Builtin};
use fsub_frontend::source::Span;
use fsub_frontend::stack::deep;
use fsub_frontend::system::System;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{
    Arm, CommandKind, Operator, Pattern, Predefined, Rewrite, Term, TermKind, TermVar,
};
use fsub_frontend::types::{Base, Kind, Type, TypeVar};
use fsub_frontend::typing::Context;
use rustc_hash::FxHashSet;

use crate::earlier::Earlier;

/// Definitions that use each other can be exponentially large once unfolded.
const MAX_NODES: usize = 100_000;

#[derive(Default)]
pub struct Guesses {
    /// The unknowns, in the order in which they were declared.
    pub vars: Vec<TypeVar>,
    /// Whether any is under a type abstraction, and so may depend on its variable.
    pub has_dependent: bool,
}

/// A term that can be given every type that `term` can under any annotations.
pub fn relax(
    tables: &mut Tables,
    system: System,
    context: &Context,
    earlier: &Earlier,
    term: &Term,
) -> (Term, Guesses) {
    let mut relaxation = Relaxation {
        tables,
        context,
        earlier,
        guesses: Guesses::default(),
        has_meets: system == System::Wedge,
        has_guessed: false,
        abstractions: 0,
        exact: FxHashSet::default(),
        nodes: 0,
    };
    let mut term = term.clone();
    term.rewrite(&mut relaxation);
    (term, relaxation.guesses)
}

struct Relaxation<'r> {
    tables: &'r mut Tables,
    context: &'r Context,
    earlier: &'r Earlier<'r>,
    guesses: Guesses,
    /// Then a term may have a smaller type than inference found, even where nothing is left out.
    has_meets: bool,
    /// Whether the types found so far in this definition may rest on a guess.
    has_guessed: bool,
    /// How many type abstractions are around the current term.
    abstractions: u32,
    /// The definitions that have been found to owe nothing to a guess.
    exact: FxHashSet<TermVar>,
    nodes: usize,
}

impl Relaxation<'_> {
    fn unknown(&mut self) -> Type {
        let name = self.tables.names.intern("Unknown");
        let var = self.tables.types.declare_var(name, Type::TOP, Span::default());
        self.guesses.vars.push(var);
        self.guesses.has_dependent |= self.abstractions > 0;
        self.has_guessed = true;
        self.tables.types.var(var)
    }

    fn anything(&mut self) -> TermKind {
        TermKind::Inert(self.unknown())
    }

    fn is_in_doubt(&self) -> bool {
        self.has_guessed || self.has_meets
    }

    /// The checker refuses a label that the subject's type lacks, though subsumption could add it.
    fn has_spare_label(&mut self, pattern: &Pattern) -> bool {
        pattern.parts().any(|part| matches!(*part, Pattern::Variant { label, among, .. } if self.tables.types.view(among).case(label).is_none()))
    }

    fn part(&mut self, term: &mut Term) {
        deep(|| term.rewrite(self));
    }

    /// What stands for a defined name, unless the context has its least type.
    fn unfolded(&mut self, var: TermVar) -> Option<TermKind> {
        let (command, is_derived) =
            (self.earlier.binder(var)?, self.context.type_of(var).is_some());
        let definition = match (&command.kind, self.earlier.definition(var)) {
            (CommandKind::Assume(_), _) => return None,
            (_, Some(definition))
                if is_derived && (definition.is_declared || self.exact.contains(&var)) =>
            {
                return None;
            }
            (CommandKind::Define(_), Some(definition)) if self.nodes < MAX_NODES => definition,
            // The type of a package's contents stays as it was found, since later types mention its variable.
            (CommandKind::Open(_), _) if is_derived => return None,
            _ => return Some(self.anything()),
        };
        let (mut value, guesses) = (definition.value.clone(), self.guesses.vars.len());
        let had_guessed = std::mem::take(&mut self.has_guessed);
        self.part(&mut value);
        self.has_guessed |= had_guessed;
        if definition.is_declared {
            Some(TermKind::Ascribe(value, definition.ty))
        } else if is_derived && !self.has_meets && self.guesses.vars.len() == guesses {
            self.exact.insert(var);
            None
        } else {
            Some(*value.kind)
        }
    }

    /// Changes `term`, or gives what is to stand in its place. Where inference chose by the type of a
    /// part, and that type rests on a guess, the whole may have any type.
    fn relaxed(&mut self, term: &mut Term) -> Option<TermKind> {
        match &mut *term.kind {
            TermKind::Var(var) => return self.unfolded(*var),
            TermKind::Error
            | TermKind::Predefined(
                Predefined::SinkLength | Predefined::Builtin(Builtin::ArrayLength),
            ) => {
                return Some(self.anything());
            }
            TermKind::Lambda(var, ty, body) => {
                if self.tables.has_inferred_type(*var) {
                    *ty = self.unknown();
                }
                self.part(body);
            }
            // This is what `fix f` is expanded to.
            TermKind::Fix(var, ..) if self.tables.vars[*var].span == term.span => {
                return self.is_in_doubt().then(|| self.anything());
            }
            TermKind::Fix(var, ty, body) => {
                if self.tables.has_inferred_type(*var) {
                    *ty = self.unknown();
                }
                if let TermKind::Ascribe(inner, _) = &*body.kind
                    && inner.span == body.span
                {
                    *body = inner.clone();
                }
                self.part(body);
            }
            TermKind::TypeLambda(_, body) => {
                self.abstractions += 1;
                self.part(body);
                self.abstractions -= 1;
            }
            TermKind::Instantiate(function, ty) => {
                let is_written = self.tables.has_written_argument(function);
                if !matches!(*function.kind, TermKind::Constructor(_)) {
                    self.part(function);
                }
                if !is_written && self.tables.types.kind_of(*ty) != Kind::STAR {
                    return Some(self.anything());
                } else if !is_written {
                    *ty = self.unknown();
                }
            }
            TermKind::If { condition, consequent, alternative, ty } => {
                [condition, consequent, alternative].into_iter().for_each(|part| self.part(part));
                *ty = self.unknown();
            }
            TermKind::Case { subject, arms, ty, .. } => {
                self.part(subject);
                if self.is_in_doubt() || arms.iter().any(|arm| self.has_spare_label(&arm.pattern)) {
                    return Some(self.anything());
                }
                arms.iter_mut().flat_map(Arm::terms_mut).for_each(|term| self.part(term));
                *ty = self.unknown();
            }
            TermKind::Unpack { opening, body, ty } => {
                self.part(&mut opening.package);
                if self.is_in_doubt() {
                    return Some(self.anything());
                }
                self.part(body);
                *ty = self.unknown();
            }
            TermKind::Operate(operator, operands) => {
                operands.iter_mut().for_each(|operand| self.part(operand));
                let might_be_nat = matches!(operator, Operator::Arithmetic(operation, Base::Int) if *operation != Arithmetic::Subtract);
                if self.has_guessed && matches!(operator, Operator::Compare(..)) {
                    return Some(TermKind::Inert(Type::BOOL));
                } else if (self.has_meets && might_be_nat)
                    || (self.has_guessed
                        && matches!(operator, Operator::Negate(_) | Operator::Arithmetic(..)))
                {
                    return Some(self.anything());
                }
            }
            // Inference gives a constructor its type arguments wherever they are needed.
            TermKind::Constructor(id) if !self.tables.types.data(id.data).parameters.is_empty() => {
                self.unknown();
            }
            // Inference may have put it there, or may have converted the term in some other way.
            TermKind::Fold(_, part) | TermKind::Unfold(_, part) if part.span == term.span => {
                return Some(self.anything());
            }
            TermKind::Fold(_, part) | TermKind::Unfold(_, part) => self.part(part),
            TermKind::Try { body, handler, ty, .. } => {
                [body, handler].into_iter().for_each(|part| self.part(part));
                *ty = self.unknown();
            }
            TermKind::Literal(_)
            | TermKind::Raise
            | TermKind::Predefined(_)
            | TermKind::Constructor(_)
            | TermKind::Inert(_) => {}
            TermKind::Apply(first, second)
            | TermKind::Let(_, first, second)
            | TermKind::Sequence(first, second) => {
                self.part(first);
                self.part(second);
            }
            TermKind::Ascribe(part, _)
            | TermKind::Project(part, _)
            | TermKind::Variant(_, part)
            | TermKind::Pack { contents: part, .. } => self.part(part),
            TermKind::Record(fields) => fields.iter_mut().for_each(|field| self.part(&mut field.1)),
        }
        None
    }
}

impl Rewrite for Relaxation<'_> {
    fn ty(&mut self, ty: Type) -> Type {
        ty
    }

    fn replace(&mut self, term: &mut Term) -> bool {
        self.nodes += 1;
        if let Some(kind) = self.relaxed(term) {
            *term.kind = kind;
        }
        true
    }
}
