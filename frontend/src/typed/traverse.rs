//! Generic walks over typed programs.

use smallvec::{SmallVec, smallvec};

use super::{
    Arm, Assumption, CommandKind, Definition, Opening, Pattern, Question, Term, TermKind, TermVar,
};
use crate::source::Span;
use crate::stack::deep;
use crate::types::{AliasId, ConstructorId, DataId, Type, TypeName, TypeVar};

/// A change to every type in a program, made in place. Each method may be left as the identity.
pub trait Rewrite {
    fn ty(&mut self, ty: Type) -> Type;

    /// Called where the variable is bound.
    fn type_var(&mut self, var: TypeVar) -> TypeVar {
        var
    }

    /// Called where the abbreviation is declared.
    fn alias(&mut self, alias: AliasId) -> AliasId {
        alias
    }

    /// Called where the data types are declared.
    fn data(&mut self, _group: &mut [DataId]) {}

    /// Called for constructors in patterns and in terms.
    fn constructor(&mut self, constructor: ConstructorId) -> ConstructorId {
        constructor
    }

    /// Called on each term before its parts. `true` says that the term is finished.
    fn replace(&mut self, _term: &mut Term) -> bool {
        false
    }
}

impl<Change: FnMut(Type) -> Type> Rewrite for Change {
    fn ty(&mut self, ty: Type) -> Type {
        self(ty)
    }
}

impl CommandKind {
    pub fn rewrite(&mut self, with: &mut impl Rewrite) {
        match self {
            CommandKind::Evaluate(term, ty) => rewrite_typed(term, ty, with),
            CommandKind::Define(definition) => {
                rewrite_typed(&mut definition.value, &mut definition.ty, with);
            }
            CommandKind::DefineRecursive(group) => {
                for definition in group {
                    rewrite_typed(&mut definition.value, &mut definition.ty, with);
                }
            }
            CommandKind::Assume(assumption) => assumption.rewrite(with),
            CommandKind::Abbreviate(alias) => *alias = with.alias(*alias),
            CommandKind::Data(group) => with.data(group),
            CommandKind::Open(opening) => opening.rewrite(with),
            CommandKind::Judgment(context, question) => {
                context.iter_mut().for_each(|assumption| assumption.rewrite(with));
                match question {
                    Question::Subtype(sub, sup, _) => (*sub, *sup) = (with.ty(*sub), with.ty(*sup)),
                    Question::Check(term, ty, _)
                    | Question::Type(term, ty)
                    | Question::Normalize(term, ty, _) => rewrite_typed(term, ty, with),
                    Question::Equal(left, right, ty, _) => {
                        left.rewrite(with);
                        rewrite_typed(right, ty, with);
                    }
                }
            }
        }
    }

    /// The outermost terms of this command.
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            CommandKind::Evaluate(term, _)
            | CommandKind::Judgment(
                _,
                Question::Check(term, ..) | Question::Type(term, _) | Question::Normalize(term, ..),
            ) => vec![term],
            CommandKind::Judgment(_, Question::Equal(left, right, ..)) => vec![left, right],
            CommandKind::Define(_) | CommandKind::DefineRecursive(_) => {
                self.definitions().iter().map(|each| &each.value).collect()
            }
            CommandKind::Open(opening) => vec![&opening.package],
            CommandKind::Assume(_)
            | CommandKind::Abbreviate(_)
            | CommandKind::Data(_)
            | CommandKind::Judgment(_, Question::Subtype(..)) => Vec::new(),
        }
    }

    /// The type names that later commands can use.
    pub fn declared_types(&self) -> Vec<TypeName> {
        match self {
            CommandKind::Assume(Assumption::Type(var))
            | CommandKind::Open(Opening { type_var: var, .. }) => vec![TypeName::Var(*var)],
            CommandKind::Abbreviate(alias) => vec![TypeName::Alias(*alias)],
            CommandKind::Data(group) => group.iter().copied().map(TypeName::Data).collect(),
            CommandKind::Assume(Assumption::Term(..))
            | CommandKind::Evaluate(..)
            | CommandKind::Define(_)
            | CommandKind::DefineRecursive(_)
            | CommandKind::Judgment(..) => Vec::new(),
        }
    }

    pub fn definitions(&self) -> &[Definition] {
        match self {
            CommandKind::Define(definition) => std::slice::from_ref(definition),
            CommandKind::DefineRecursive(group) => group,
            CommandKind::Evaluate(..)
            | CommandKind::Assume(_)
            | CommandKind::Abbreviate(_)
            | CommandKind::Data(_)
            | CommandKind::Open(_)
            | CommandKind::Judgment(..) => &[],
        }
    }

    /// The term variables that later commands can use, with their types.
    pub fn defined(&self) -> impl Iterator<Item = (TermVar, Type)> {
        let other = match *self {
            CommandKind::Assume(Assumption::Term(var, ty))
            | CommandKind::Open(Opening { var, contents: ty, .. }) => Some((var, ty)),
            CommandKind::Assume(Assumption::Type(_))
            | CommandKind::Evaluate(..)
            | CommandKind::Define(_)
            | CommandKind::DefineRecursive(_)
            | CommandKind::Abbreviate(_)
            | CommandKind::Data(_)
            | CommandKind::Judgment(..) => None,
        };
        self.definitions().iter().map(|each| (each.var, each.ty)).chain(other)
    }
}

fn rewrite_typed(term: &mut Term, ty: &mut Type, with: &mut impl Rewrite) {
    term.rewrite(with);
    *ty = with.ty(*ty);
}

impl Assumption {
    fn rewrite(&mut self, with: &mut impl Rewrite) {
        match self {
            Assumption::Type(var) => *var = with.type_var(*var),
            Assumption::Term(_, ty) => *ty = with.ty(*ty),
        }
    }
}

impl Opening {
    fn rewrite(&mut self, with: &mut impl Rewrite) {
        rewrite_typed(&mut self.package, &mut self.package_type, with);
        self.type_var = with.type_var(self.type_var);
        self.contents = with.ty(self.contents);
    }
}

impl Term {
    pub fn rewrite(&mut self, with: &mut impl Rewrite) {
        if !with.replace(self) {
            deep(|| self.rewrite_parts(with));
        }
    }

    pub(crate) fn rewrite_parts(&mut self, with: &mut impl Rewrite) {
        match &mut *self.kind {
            TermKind::Var(_)
            | TermKind::Literal(_)
            | TermKind::Predefined(_)
            | TermKind::Raise
            | TermKind::Error => {}
            TermKind::Constructor(constructor) => *constructor = with.constructor(*constructor),
            TermKind::Lambda(_, ty, term)
            | TermKind::Fix(_, ty, term)
            | TermKind::Instantiate(term, ty)
            | TermKind::Fold(ty, term)
            | TermKind::Unfold(ty, term)
            | TermKind::Ascribe(term, ty) => rewrite_typed(term, ty, with),
            TermKind::TypeLambda(var, body) => {
                *var = with.type_var(*var);
                body.rewrite(with);
            }
            TermKind::Apply(first, second)
            | TermKind::Let(_, first, second)
            | TermKind::Sequence(first, second) => {
                first.rewrite(with);
                second.rewrite(with);
            }
            TermKind::If { condition, consequent, alternative, ty } => {
                condition.rewrite(with);
                consequent.rewrite(with);
                rewrite_typed(alternative, ty, with);
            }
            TermKind::Record(fields) => fields.iter_mut().for_each(|(_, term)| term.rewrite(with)),
            TermKind::Project(term, _) | TermKind::Variant(_, term) => term.rewrite(with),
            TermKind::Case { subject, subject_type, arms, ty } => {
                rewrite_typed(subject, subject_type, with);
                *ty = with.ty(*ty);
                for arm in arms {
                    arm.pattern.rewrite(with);
                    arm.terms_mut().for_each(|term| term.rewrite(with));
                }
            }
            TermKind::Pack { witness, contents, ty } => {
                *witness = with.ty(*witness);
                rewrite_typed(contents, ty, with);
            }
            TermKind::Unpack { opening, body, ty } => {
                opening.rewrite(with);
                rewrite_typed(body, ty, with);
            }
            TermKind::Try { body, handler, ty, .. } => {
                body.rewrite(with);
                rewrite_typed(handler, ty, with);
            }
            TermKind::Inert(ty) => *ty = with.ty(*ty),
            TermKind::Operate(_, operands) => {
                operands.iter_mut().for_each(|term| term.rewrite(with))
            }
        }
    }

    /// The terms directly inside this one, from left to right.
    pub fn parts(&self) -> SmallVec<[&Term; 3]> {
        match &*self.kind {
            TermKind::Var(_)
            | TermKind::Literal(_)
            | TermKind::Predefined(_)
            | TermKind::Constructor(_)
            | TermKind::Inert(_)
            | TermKind::Raise
            | TermKind::Error => smallvec![],
            TermKind::Lambda(_, _, part)
            | TermKind::TypeLambda(_, part)
            | TermKind::Instantiate(part, _)
            | TermKind::Ascribe(part, _)
            | TermKind::Fix(_, _, part)
            | TermKind::Fold(_, part)
            | TermKind::Unfold(_, part)
            | TermKind::Project(part, _)
            | TermKind::Variant(_, part)
            | TermKind::Pack { contents: part, .. } => smallvec![part],
            TermKind::Apply(first, second)
            | TermKind::Let(_, first, second)
            | TermKind::Try { body: first, handler: second, .. }
            | TermKind::Sequence(first, second) => smallvec![first, second],
            TermKind::Unpack { opening, body, .. } => smallvec![&opening.package, body],
            TermKind::If { condition, consequent, alternative, .. } => {
                smallvec![condition, consequent, alternative]
            }
            TermKind::Record(fields) => fields.iter().map(|field| &field.1).collect(),
            TermKind::Case { subject, arms, .. } => {
                [subject].into_iter().chain(arms.iter().flat_map(Arm::terms)).collect()
            }
            TermKind::Operate(_, operands) => operands.iter().collect(),
        }
    }

    /// Calls `visit` on this term and on every term inside it.
    pub fn for_each_subterm<'a>(&'a self, mut visit: impl FnMut(&'a Term)) {
        let mut pending: SmallVec<[&Term; 16]> = smallvec![self];
        while let Some(term) = pending.pop() {
            visit(term);
            pending.extend(term.parts().into_iter().rev());
        }
    }

    pub(crate) fn first_use_of(&self, var: TermVar) -> Option<Span> {
        let mut first = None;
        self.for_each_subterm(|part| {
            if matches!(*part.kind, TermKind::Var(own) if own == var) {
                first.get_or_insert(part.span);
            }
        });
        first
    }

    /// Whether this is, by its form, a value: evaluating it has no effect and ends.
    pub fn is_value(&self) -> bool {
        deep(|| match &*self.kind {
            TermKind::Var(_)
            | TermKind::Literal(_)
            | TermKind::Predefined(_)
            | TermKind::Constructor(_)
            | TermKind::Lambda(..)
            | TermKind::TypeLambda(..) => true,
            TermKind::Ascribe(part, _)
            | TermKind::Fold(_, part)
            | TermKind::Variant(_, part)
            | TermKind::Pack { contents: part, .. } => part.is_value(),
            TermKind::Record(fields) => fields.iter().all(|(_, field)| field.is_value()),
            TermKind::Apply(..)
            | TermKind::Instantiate(..)
            | TermKind::Let(..)
            | TermKind::Fix(..)
            | TermKind::Sequence(..)
            | TermKind::If { .. }
            | TermKind::Project(..)
            | TermKind::Case { .. }
            | TermKind::Unpack { .. }
            | TermKind::Inert(_)
            | TermKind::Operate(..)
            | TermKind::Unfold(..)
            | TermKind::Raise
            | TermKind::Try { .. }
            | TermKind::Error => false,
        })
    }
}

impl Pattern {
    fn rewrite(&mut self, with: &mut impl Rewrite) {
        deep(|| match self {
            Pattern::Wildcard | Pattern::Var(_) | Pattern::Literal(_) => {}
            Pattern::Constructor(constructor, fields) => {
                *constructor = with.constructor(*constructor);
                fields.iter_mut().for_each(|field| field.rewrite(with));
            }
            Pattern::Record(fields) => fields.iter_mut().for_each(|(_, field)| field.rewrite(with)),
            Pattern::Variant { payload, among, .. } => {
                *among = with.ty(*among);
                payload.rewrite(with);
            }
            Pattern::Absurd(inner) => inner.rewrite(with),
        });
    }

    /// This pattern and all those inside it, from left to right.
    pub fn parts(&self) -> impl Iterator<Item = &Pattern> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let pattern = pending.pop()?;
            match pattern {
                Pattern::Wildcard | Pattern::Literal(_) | Pattern::Var(_) => {}
                Pattern::Constructor(_, fields) => pending.extend(fields.iter().rev()),
                Pattern::Record(fields) => {
                    pending.extend(fields.iter().rev().map(|field| &field.1))
                }
                Pattern::Variant { payload, .. } | Pattern::Absurd(payload) => {
                    pending.push(payload)
                }
            }
            Some(pattern)
        })
    }

    /// The variables that this pattern binds, from left to right.
    pub fn vars(&self) -> Vec<TermVar> {
        self.parts()
            .filter_map(|part| if let Pattern::Var(var) = part { Some(*var) } else { None })
            .collect()
    }
}
