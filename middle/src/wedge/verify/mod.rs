//! The type checker of F∧. It infers nothing and explains little: its input is the compiler's own.

mod patterns;
mod subtyping;
mod terms;

use cranelift_entity::SecondaryMap;
use fsub_frontend::limits::Limit;
use fsub_frontend::source::Span;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Assumption, CommandKind, Definition, Predefined, Question, TermVar};
use fsub_frontend::types::subtyping::Verdict;
use fsub_frontend::types::{Access, DataId, Node, Type, TypeVar, Types, Variance};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Failure, Program, Verified};
use subtyping::Subtyping;
pub use subtyping::is_subtype;

/// The context after the programs verified so far.
#[derive(Clone, Default)]
pub struct Verifier {
    vars: SecondaryMap<TermVar, Option<Type>>,
    subtyping: Subtyping,
    in_fragment: FxHashSet<Type>,
}

impl Verifier {
    pub fn verify(&mut self, tables: &mut Tables, program: Program) -> Result<Verified, Failure> {
        for command in &program.body.commands {
            let (types, predefined, span) = (&mut tables.types, &program.predefined, command.span);
            let verdict = Typing { context: self, types, predefined, span }.command(&command.kind);
            if tables.types.renew_allowance() {
                self.subtyping = Subtyping::default();
                return Err(Failure::Limit(span, Limit::Types));
            }
            verdict?;
        }
        Ok(Verified(program.body))
    }
}

type Judged<T = ()> = Result<T, Failure>;

struct Typing<'a> {
    context: &'a mut Verifier,
    types: &'a mut Types,
    predefined: &'a FxHashMap<Predefined, Type>,
    /// Of what is being typed.
    span: Span,
}

impl Typing<'_> {
    fn command(&mut self, kind: &CommandKind) -> Judged {
        match kind {
            CommandKind::Evaluate(term, ty) => self.check(term, *ty),
            CommandKind::Define(definition) => {
                self.check(&definition.value, definition.ty)?;
                self.bind(definition.var, definition.ty)
            }
            CommandKind::DefineRecursive(group) => {
                group.iter().try_for_each(|&Definition { var, ty, .. }| self.bind(var, ty))?;
                group.iter().try_for_each(|each| self.check(&each.value, each.ty))
            }
            CommandKind::Assume(assumption) => self.assume(assumption),
            CommandKind::Abbreviate(alias) => self.well_formed(self.types.alias(*alias).body),
            CommandKind::Data(group) => group.iter().try_for_each(|&data| self.data(data)),
            CommandKind::Open(opening) => self.open(opening),
            CommandKind::Judgment(context, question) => {
                context.iter().try_for_each(|assumption| self.assume(assumption))?;
                // The encoding is sound and not complete, so it keeps only what holds.
                match question {
                    Question::Subtype(sub, sup, Verdict::Yes) => self.subsume(*sub, *sup),
                    Question::Check(_, ty, Verdict::Yes)
                    | Question::Type(_, ty)
                    | Question::Normalize(_, ty, _)
                    | Question::Equal(_, _, ty, _) => {
                        kind.terms().into_iter().try_for_each(|term| self.check(term, *ty))
                    }
                    Question::Subtype(..) | Question::Check(..) => Ok(()),
                }
            }
        }
    }

    fn require(&self, holds: bool, otherwise: &'static str) -> Judged {
        if holds { Ok(()) } else { Err(Failure::IllTyped(self.span, otherwise)) }
    }

    fn holds(&mut self, sub: Type, sup: Type) -> bool {
        self.context.subtyping.holds(self.types, sub, sup)
    }

    fn subsume(&mut self, sub: Type, sup: Type) -> Judged {
        self.well_formed(sup)?;
        let holds = self.holds(sub, sup);
        self.require(holds, "a subtyping does not hold")
    }

    fn bind(&mut self, var: TermVar, ty: Type) -> Judged {
        self.context.vars[var] = Some(ty);
        self.well_formed(ty)
    }

    fn unbind(&mut self, var: TermVar) {
        self.context.vars[var] = None;
    }

    fn unbounded(&self, var: TypeVar) -> Judged {
        self.require(self.types.var_info(var).bound == Type::TOP, "a type variable has a bound")
    }

    fn assume(&mut self, assumption: &Assumption) -> Judged {
        match *assumption {
            Assumption::Type(var) => self.unbounded(var),
            Assumption::Term(var, ty) => self.bind(var, ty),
        }
    }

    fn data(&mut self, data: DataId) -> Judged {
        let declaration = self.types.data(data).clone();
        for (parameter, demanded) in
            declaration.parameters.iter().zip(self.types.demanded_variances(data))
        {
            let is_kept = parameter.variance != Variance::Invariant
                && parameter.variance.and(demanded) == parameter.variance;
            self.require(is_kept, "a field uses a parameter against its variance")?;
        }
        let mut fields =
            declaration.constructors.iter().flat_map(|constructor| &constructor.fields);
        fields.try_for_each(|&field| self.well_formed(field))
    }

    /// Checks that nothing of FK-⊤ is left in `ty`.
    fn well_formed(&mut self, ty: Type) -> Judged {
        let mut pending = smallvec::SmallVec::<[Type; 8]>::from_slice(&[ty]);
        while let Some(ty) = pending.pop() {
            if !self.context.in_fragment.insert(ty) {
                continue;
            }
            let is_allowed = match *self.types.node(ty) {
                Node::Var(var) => self.types.var_info(var).bound == Type::TOP,
                Node::Quantified(quantified) => quantified.bound == Type::TOP,
                Node::Cell(cell, _) => cell.access != Access::Both,
                Node::Hole | Node::Error => false,
                _ => true,
            };
            self.require(is_allowed, "a type is not one of F∧")?;
            pending.extend(self.types.parts(ty).iter().map(|part| part.ty));
        }
        Ok(())
    }

    /// The meet of what `select` finds in the conjuncts of `ty`. At least one must fit.
    fn eliminate(
        &mut self,
        ty: Type,
        mut select: impl FnMut(&mut Self, Node) -> Option<Type>,
    ) -> Judged<Type> {
        let parts: smallvec::SmallVec<[Type; 2]> =
            self.types.shapes(ty).into_iter().filter_map(|shape| select(self, shape)).collect();
        self.types.meet_all(parts).ok_or(Failure::IllTyped(self.span, "no conjunct fits this use"))
    }
}
