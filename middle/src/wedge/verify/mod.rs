//! The type checker of F∧. It infers nothing and explains little: its input is the compiler's own.

mod context;
mod kinds;
mod patterns;
mod subtyping;
mod terms;
#[cfg(test)]
mod tests;

use cranelift_entity::SecondaryMap;
use fsub_frontend::limits::Limit;
use fsub_frontend::names::Names;
use fsub_frontend::solver::Verdict;
use fsub_frontend::source::Span;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Assumption, CommandKind, Definition, Predefined, Question, TermVar};
use fsub_frontend::types::{
    Access, AliasId, ConstructorId, DataId, Decoration, Kind, Node, Type, Types, Variance,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Failure, Program, Verified};
use context::TypeScopes;
use subtyping::Subtyping;
pub use subtyping::is_subtype;

/// The context after the programs verified so far.
#[derive(Clone, Default)]
pub struct Verifier {
    vars: SecondaryMap<TermVar, Option<Type>>,
    type_vars: TypeScopes,
    aliases: FxHashSet<AliasId>,
    data: FxHashSet<DataId>,
    predefined: FxHashMap<Predefined, Type>,
    kinds: kinds::Kinds,
    subtyping: Subtyping,
    /// The pairs of a type and a variant type that has every label that the first can have.
    known_labels: FxHashSet<(Type, Type)>,
}

impl Verifier {
    pub fn verify(&mut self, tables: &mut Tables, program: Program) -> Result<Verified, Failure> {
        // From here on only the store of types is within reach, and not the front end's solver.
        let Tables { types, names, .. } = tables;
        if self.predefined.is_empty() {
            self.predefined =
                Predefined::all().map(|it| (it, predefined_type(types, names, it))).collect();
        }
        for command in &program.0.commands {
            let span = command.span;
            let verdict = Typing { context: self, types, span }.command(&command.kind);
            if types.renew_allowance() {
                self.subtyping = Subtyping::default();
                return Err(Failure::Limit(span, Limit::Types));
            }
            verdict?;
        }
        Ok(Verified(program.0))
    }
}

/// These have no bounds and no nested cells, so their types in F∧ need not come from the encoder.
fn predefined_type(types: &mut Types, names: &mut Names, predefined: Predefined) -> Type {
    let source = predefined.ty(types, names, Decoration::Top);
    types.rewrite(source, |types, part, _| {
        let Node::Cell(cell, contents) = *types.node(part) else { return None };
        let [read, write] = types.halves(cell, contents);
        (cell.access == Access::Both).then(|| types.meet(read, write))
    })
}

type Judged<T = ()> = Result<T, Failure>;

struct Typing<'a> {
    context: &'a mut Verifier,
    types: &'a mut Types,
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
            CommandKind::Abbreviate(alias) => {
                let declaration = self.types.alias(*alias).clone();
                self.well_formed_under(&declaration.parameters, declaration.body, Kind::STAR)?;
                self.context.aliases.insert(*alias);
                Ok(())
            }
            CommandKind::Data(group) => {
                self.context.data.extend(group);
                group.iter().try_for_each(|&data| self.data(data))
            }
            CommandKind::Open(opening) => self.open(opening),
            CommandKind::Judgment(context, question) => self.scoped(|typing| {
                context.iter().try_for_each(|assumption| typing.assume(assumption))?;
                typing.answer(question)?;
                let terms = context.iter().filter_map(|assumption| assumption.as_term());
                terms.for_each(|(var, _)| typing.unbind(var));
                Ok(())
            }),
        }
    }

    /// The encoding is sound and not complete, so it keeps only what holds.
    fn answer(&mut self, question: &Question) -> Judged {
        match question {
            Question::Subtype(sub, sup, Verdict::Yes) => {
                let kind = self.types.kind_of(*sub);
                [sub, sup].into_iter().try_for_each(|ty| self.well_formed_under(&[], *ty, kind))?;
                let holds = self.holds(*sub, *sup);
                self.require(holds, "a subtyping does not hold")
            }
            Question::Check(term, ty, Verdict::Yes)
            | Question::Type(term, ty)
            | Question::Normalize(term, ty, _) => self.check(term, *ty),
            Question::Equal(left, right, ty, _) => {
                self.check(left, *ty)?;
                self.check(right, *ty)
            }
            Question::Subtype(..) | Question::Check(..) => Ok(()),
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

    fn assume(&mut self, assumption: &Assumption) -> Judged {
        match *assumption {
            Assumption::Type(var) => self.bind_type(var),
            Assumption::Term(var, ty) => self.bind(var, ty),
        }
    }

    fn data(&mut self, data: DataId) -> Judged {
        let declaration = self.types.data(data).clone();
        for &field in declaration.constructors.iter().flat_map(|constructor| &constructor.fields) {
            self.well_formed_under(&declaration.parameters, field, Kind::STAR)?;
        }
        for (parameter, demanded) in
            declaration.parameters.iter().zip(self.types.demanded_variances(data))
        {
            let is_kept = parameter.variance != Variance::Invariant
                && parameter.variance.and(demanded) == parameter.variance;
            self.require(is_kept, "a field uses a parameter against its variance")?;
        }
        Ok(())
    }

    fn declared(&self, constructor: ConstructorId) -> Judged {
        let count = self.types.data(constructor.data).constructors.len();
        let exists =
            self.context.data.contains(&constructor.data) && (constructor.index as usize) < count;
        self.require(exists, "a constructor is not declared")
    }

    /// The meet of what `select` finds in the conjuncts of `ty`. At least one must fit, as `Bot` does.
    fn eliminate(
        &mut self,
        ty: Type,
        mut select: impl FnMut(&mut Self, Node) -> Option<Type>,
    ) -> Judged<Type> {
        if self.types.is_empty(ty) {
            return Ok(Type::BOT);
        }
        let parts: smallvec::SmallVec<[Type; 2]> =
            self.types.shapes(ty).into_iter().filter_map(|shape| select(self, shape)).collect();
        self.types.meet_all(parts).ok_or(Failure::IllTyped(self.span, "no conjunct fits this use"))
    }
}
