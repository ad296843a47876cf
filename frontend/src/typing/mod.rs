//! The explicit type checker of FK-⊤: the paper's Table 8, its rules for minimal typing.
//!
//! The input is a [typed term](crate::typed), in which every parameter has its type and every type
//! argument is present, so nothing is left to guess. Whatever [inference](crate::check) proposes
//! counts only once it has passed here. `fsub explain` and `fsub compare` run the same rules, with
//! the derivation recorded or with another rule for comparing quantifiers.
//!
//! In the rules, Θ is the context, and `Θ ⊢ t : T` says that `T` is the *minimal type* of `t`: the
//! term has that type, and its other types are the supertypes of that one. `Θ*(T)` is `T` with a
//! variable replaced by its bound until it is no variable.
//!
//! This file has the paper's calculus. Its siblings have what the language adds, and there "`t` has
//! the type `T`" means that the minimal type of `t` is a subtype of `T`. That annotations are well
//! formed, the paper's Table 1, is seen to when names are resolved.

mod commands;
mod control;
mod derivation;
mod family;
mod operators;
mod packages;
mod patterns;
mod premises;
mod records;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

pub(crate) use commands::check_command;
pub use commands::{Claim, Context};
pub use derivation::{Derivation, Form, Obstacle, Refusal, Statement, StrongStep};

use crate::limits::Limit;
use crate::solver::{Goal, Rules, Solver, Verdict};
use crate::system::System;
use crate::tables::Tables;
use crate::typed::{Assumption, Literal, Term, TermKind, TermVar};
use crate::types::{Binder, Decoration, Node, Quantified, Shape, Type};
use derivation::Judged;

impl<'a> Typing<'_, 'a> {
    /// Applies the one rule that has the form of `term`, and gives its name with its result.
    ///
    /// In FK-⊤, `wanted` is always `None`; see [`Typing::check`].
    fn rule(&mut self, term: &'a Term, wanted: Option<Type>) -> (&'static str, Judged) {
        match &*term.kind {
            //  ─────────────
            //  Θ ⊢ top : Top
            TermKind::Literal(Literal::Top) => ("top", Ok(Type::TOP)),

            // Only in F<:⊤: a defined name has every type that its value has.
            TermKind::Var(x) if let Some((value, ty)) = self.unfolding(*x, wanted) => {
                ("def", self.check(value, ty).and(Ok(ty)))
            }

            //  ──────────────────
            //  Θ, x:T, Θ' ⊢ x : T
            TermKind::Var(x) => ("var", self.look_up(*x)),

            //        Θ, x:S ⊢ t : T
            //  ──────────────────────────
            //  Θ ⊢ lambda x:S. t : S -> T
            TermKind::Lambda(x, s, t) => {
                ("→-i", self.abstraction(Assumption::Term(*x, *s), t, wanted))
            }

            //  Θ ⊢ r : R    Θ*(R) = S' -> T    Θ ⊢ s : S    Θ ⊢ S <: S'
            //  ────────────────────────────────────────────────────────
            //                        Θ ⊢ r s : T
            TermKind::Apply(r, s) => ("→-e", self.application(r, s)),

            //            Θ, X<:S ⊢ t : T
            //  ──────────────────────────────────
            //  Θ ⊢ lambda X<:S. t : All^K X<:S. T
            TermKind::TypeLambda(x, t) => {
                ("∀-i", self.abstraction(Assumption::Type(*x), t, wanted))
            }

            //  Θ ⊢ r : R    Θ*(R) = All^K X<:S'. T or All^T X<:S'. T    Θ ⊢ S <: S'
            //  ────────────────────────────────────────────────────────────────────
            //                           Θ ⊢ r [S] : T[S/X]
            TermKind::Instantiate(r, s) => ("∀-e", self.instantiation(r, *s)),

            // The paper's table ends here. A constant has the type that it is declared with.
            TermKind::Literal(literal) => ("const", Ok(literal.ty())),
            TermKind::Inert(ty) => ("const", Ok(*ty)),
            TermKind::Predefined(function) => {
                ("const", Ok(self.tables.predefined_type(*function, self.variant.abstraction)))
            }
            TermKind::Constructor(id) => {
                let ty = self.tables.types.constructor_type(*id, self.variant.abstraction);
                ("constructor", Ok(ty))
            }
            TermKind::Error => ("const", Err(Obstacle::Untyped.into())),

            TermKind::Ascribe(t, ty) => ("as", self.at_annotation(&[], t, *ty)),
            TermKind::Let(x, s, t) => ("let", self.binding(*x, s, t, wanted)),
            TermKind::Fix(x, ty, t) => ("fix", self.fixed_point(*x, *ty, t)),
            TermKind::Sequence(s, t) => ("sequence", self.sequence(s, t)),
            TermKind::If { condition, consequent, alternative, ty } => {
                ("if", self.conditional(condition, [consequent, alternative], *ty))
            }
            TermKind::Record(fields) => ("record-i", self.record(fields, wanted)),
            TermKind::Project(r, label) => ("record-e", self.projection(r, *label)),
            TermKind::Variant(label, t) => ("variant-i", self.injection(*label, t, wanted)),
            TermKind::Case { subject, subject_type, arms, ty } => {
                ("case", self.case(subject, *subject_type, arms, *ty))
            }
            TermKind::Pack { witness, contents, ty } => ("∃-i", self.pack(*witness, contents, *ty)),
            TermKind::Unpack { opening, body, ty } => ("∃-e", self.unpack(opening, body, *ty)),
            TermKind::Fold(recursive, t) => ("fold", self.fold(*recursive, t)),
            TermKind::Unfold(recursive, t) => ("unfold", self.unfold(*recursive, t)),
            TermKind::Raise => ("error", Ok(Type::BOT)),
            TermKind::Try { body, message, handler, ty } => {
                ("try", self.handling(body, *message, handler, *ty))
            }
            TermKind::Operate(operator, operands) => {
                ("operator", self.operation(*operator, operands))
            }
        }
    }

    fn look_up(&self, var: TermVar) -> Judged {
        let ty = self.locals.get(&var).copied().or_else(|| self.context.type_of(var));
        ty.ok_or(Obstacle::Undefined.into())
    }

    /// The value of `var` with the type wanted of it, if the type that it was given is not enough.
    fn unfolding(&mut self, var: TermVar, wanted: Option<Type>) -> Option<(&'a Term, Type)> {
        let (wanted, value) = (wanted?, self.context.value_of(var)?);
        let own = self.context.type_of(var)?;
        self.unrecorded(|typing| typing.subtype(own, wanted)).err()?;
        self.unfoldings_left = self.unfoldings_left.checked_sub(1)?;
        Some((value, wanted))
    }

    /// →-i and ∀-i.
    fn abstraction(
        &mut self,
        parameter: Assumption,
        mut body: &'a Term,
        wanted: Option<Type>,
    ) -> Judged {
        // One by one, a chain of abstractions would rebuild the type of its body for each variable.
        // So where nothing needs the types in between, the whole chain is taken in one step.
        let mut parameters: SmallVec<[Assumption; 4]> = smallvec![parameter];
        while !self.is_recording()
            && wanted.is_none()
            && let Some((next, inner)) = body.as_abstraction()
        {
            parameters.push(next);
            body = inner;
        }
        let types = &mut self.tables.types;
        let wanted = wanted.and_then(|ty| match parameter {
            Assumption::Term(..) => Some(types.view(ty).as_arrow()?.1),
            Assumption::Type(var) => {
                types.view(ty).as_universal().map(|all| types.open(all.body, var))
            }
        });
        let result = self.assuming(&parameters, |typing| typing.type_or_check(body, wanted))?;
        let binders: SmallVec<[Binder; 4]> = parameters.iter().map(|it| it.binder()).collect();
        Ok(self.tables.types.generalize(&binders, result, self.variant.abstraction))
    }

    /// →-e.
    fn application(&mut self, function: &'a Term, argument: &'a Term) -> Judged {
        let arrows = self.eliminate(function, Shape::Function, Node::as_arrow)?;
        self.pass(argument, &arrows)
    }

    /// ∀-e.
    fn instantiation(&mut self, function: &'a Term, argument: Type) -> Judged {
        let kind = self.tables.types.kind_of(argument);
        let mut quantifiers =
            self.eliminate(function, Shape::Polymorphic(kind), Node::as_universal)?;
        quantifiers.retain(|all| self.tables.types.kind_of(all.bound) == kind);
        let instance =
            |all: &Quantified| (all.bound, self.tables.types.instantiate(all.body, &[argument]));
        let instances: SmallVec<[_; 2]> = quantifiers.iter().map(instance).collect();
        let result = self.meet_of_fitting(argument, &instances)?;
        self.complete(argument).and(Ok(result))
    }
}

/// The checker, while it judges terms that live for `'a`.
pub struct Typing<'t, 'a> {
    tables: &'t mut Tables,
    variant: Variant,
    /// The variables that earlier commands have defined.
    context: &'a Context,
    /// The variables that are bound around the current term.
    locals: FxHashMap<TermVar, Type>,
    /// If a derivation is being recorded, its finished parts that are not yet premises of a rule.
    recorded: Option<Vec<Derivation<'a>>>,
    form: Form,
    unfoldings_left: u32,
    unknowns: Option<&'t mut dyn Unknowns>,
}

/// Definitions that use each other can be exponentially large once unfolded.
const MAX_UNFOLDINGS: u32 = 10_000;

/// Takes over the premises about subtyping, where some variables stand for annotations that are
/// still to be chosen.
pub trait Unknowns {
    /// `No` only if no choice satisfies this goal together with the earlier ones.
    fn require(&mut self, solver: &mut Solver, goal: Goal) -> Verdict;

    /// A type that is below `ty` under every choice, and shows whether it has the shape `wanted`.
    fn lower_bound(&mut self, solver: &mut Solver, ty: Type, wanted: Shape) -> Type;
}

/// What differs between the systems that share these rules.
#[derive(Clone, Copy)]
pub struct Variant {
    pub rules: Rules,
    /// The decoration of the quantifier that ∀-i introduces.
    pub abstraction: Decoration,
}

impl Variant {
    pub fn of(system: System) -> Variant {
        Variant::by(Rules::of(system), system.abstraction_decoration())
    }

    pub(crate) fn by(rules: Rules, abstraction: Decoration) -> Variant {
        Variant { rules, abstraction }
    }
}

impl<'t, 'a> Typing<'t, 'a> {
    pub fn new(tables: &'t mut Tables, context: &'a Context, variant: Variant) -> Self {
        let (locals, form, unfoldings_left) =
            (FxHashMap::default(), Form::Declarative, MAX_UNFOLDINGS);
        Typing {
            tables,
            variant,
            context,
            locals,
            recorded: None,
            form,
            unfoldings_left,
            unknowns: None,
        }
    }

    pub fn with_unknowns(self, unknowns: &'t mut dyn Unknowns) -> Self {
        Typing { unknowns: Some(unknowns), ..self }
    }

    /// Decides `claim`, and gives the type in its conclusion.
    pub fn judge(&mut self, claim: Claim<'a>) -> Result<Type, Refusal> {
        let result = match claim {
            Claim::Subtype(goal) => self.subtype(goal.sub, goal.sup).and(Ok(goal.sup)),
            Claim::HasType(term, ty) => self.check(term, ty).and_then(|()| self.complete(ty)),
            Claim::IsTypable(term) => self.minimal_type(term),
        };
        // Past the limit on types, a rule may have failed only for want of a type.
        if self.tables.types.is_exhausted() { Err(Refusal::Limit(Limit::Types)) } else { result }
    }

    /// The derivation of `claim`, or the search for one as far as it got. Its premises about
    /// subtyping have their verdicts, and no premises of their own yet.
    pub fn derive(mut self, claim: Claim<'a>, form: Form) -> Derivation<'a> {
        (self.recorded, self.form) = (Some(Vec::new()), form);
        let refusal = self.judge(claim).err();
        // The algorithm checks a term by finding its minimal type, and then comparing.
        if let (Claim::HasType(term, ty), Form::Algorithmic) = (claim, form) {
            self.conclude(0, "check", Statement::Typing(term, ty), refusal);
        }
        self.recorded.and_then(|mut whole| whole.pop()).expect("every judgment is recorded")
    }
}
