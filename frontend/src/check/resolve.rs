//! Names and written types.

use rustc_hash::FxHashMap;

use super::Checker;
use super::scope::{Binding, TermMeaning, TypeMeaning};
use super::terms::Typed;
use crate::errors::{Advice, NameKind, Problem, Repeated, closest_name};
use crate::names::Symbol;
use crate::source::Span;
use crate::stack::deep;
use crate::syntax::Dialect;
use crate::syntax::ast::{self, Name, TypeKind};
use crate::system::System;
use crate::tables::TermVarInfo;
use crate::typed::{Assumption, Command, CommandKind, Literal, Origin, TermKind, TermVar};
use crate::types::{Base, Fields, Node, Quantified, Type, TypeName, TypeVar};

/// Looking for a likely spelling scans the scope, which many errors would make quadratic.
const ERRORS_WITH_SPELLINGS: usize = 50;

impl Checker<'_> {
    pub(super) fn resolve_type(&mut self, syntax: &ast::Type) -> Type {
        let ty = deep(|| self.resolve_type_here(syntax));
        self.index_type(syntax.span, ty);
        ty
    }

    fn resolve_type_here(&mut self, syntax: &ast::Type) -> Type {
        let node = match &*syntax.kind {
            TypeKind::Top => return Type::TOP,
            TypeKind::Base(base) => return Type::base(*base),
            TypeKind::Named(name, arguments) => return self.named_type(*name, arguments),
            TypeKind::Arrow(from, to) => {
                Node::Arrow(self.resolve_type(from), self.resolve_type(to))
            }
            TypeKind::Quantified(quantifier, decoration, binder, body) => {
                if decoration.is_some() && self.file.system == System::Wedge {
                    self.report(syntax.span, Problem::DecorationInWedge);
                }
                let decoration = decoration.unwrap_or(self.file.system.plain_decoration());
                self.written.add(decoration);
                Node::Quantified(Quantified {
                    quantifier: *quantifier,
                    decoration,
                    name: binder.name.symbol,
                    origin: binder.bound.as_ref().map_or(Span::default(), |_| binder.name.span),
                    bound: self.resolve_bound(binder),
                    body: self.under_binders(&[binder.name], |checker| checker.resolve_type(body)),
                })
            }
            TypeKind::Meet(left, right) => {
                let (left, right) = (self.resolve_type(left), self.resolve_type(right));
                if self.file.system == System::Wedge {
                    return self.tables.types.meet(left, right);
                }
                self.report(syntax.span, Problem::MeetOutsideWedge);
                Node::Error
            }
            TypeKind::Record(fields) => {
                self.resolve_fields(fields).map_or(Node::Error, Node::Record)
            }
            TypeKind::Variant(cases) => {
                self.resolve_fields(cases).map_or(Node::Error, Node::Variant)
            }
        };
        self.tables.types.intern(node)
    }

    fn resolve_fields(&mut self, fields: &[(Name, ast::Type)]) -> Option<Fields> {
        let distinct = self.distinct_labels(fields);
        let resolved = fields.iter().map(|(label, ty)| (label.symbol, self.resolve_type(ty)));
        Some(resolved.collect()).filter(|_| distinct)
    }

    fn resolve_bound(&mut self, binder: &ast::TypeBinder) -> Type {
        let Some(syntax) = &binder.bound else { return Type::TOP };
        let bound = self.resolve_type(syntax);
        self.tables.bounded_binders.insert(binder.name.span, binder.name.span.to(syntax.span));
        if bound != Type::TOP && self.file.system == System::Wedge {
            self.report(syntax.span, Problem::BoundInWedge(binder.name.symbol));
        }
        bound
    }

    /// Runs `inside` with `names` as the innermost variables bound in a type.
    pub(super) fn under_binders<R>(
        &mut self,
        names: &[Name],
        inside: impl FnOnce(&mut Self) -> R,
    ) -> R {
        self.scoped(|checker| {
            for name in names {
                let meaning = TypeMeaning::Level(checker.quantifiers, name.span);
                checker.env.scope.bind_local(Binding::Type(name.symbol, meaning));
                checker.quantifiers += 1;
            }
            let result = inside(checker);
            checker.quantifiers -= names.len() as u32;
            result
        })
    }

    fn named_type(&mut self, name: Name, arguments: &[ast::Type]) -> Type {
        let arguments: Vec<Type> = arguments.iter().map(|ty| self.resolve_type(ty)).collect();
        match self.type_meaning(name, arguments.len()) {
            TypeMeaning::Named(meaning) => self.apply_name(name, meaning, arguments),
            TypeMeaning::Level(level, _) if self.has_arity(name, 0, arguments.len()) => {
                self.tables.types.intern(Node::Bound(self.quantifiers - 1 - level))
            }
            TypeMeaning::Level(..) => Type::ERROR,
            TypeMeaning::Broken => {
                self.met_broken_name = true;
                Type::ERROR
            }
        }
    }

    pub(super) fn apply_name(
        &mut self,
        name: Name,
        meaning: TypeName,
        arguments: Vec<Type>,
    ) -> Type {
        let (types, given) = (&self.tables.types, arguments.len());
        let (arity, node) = match meaning {
            TypeName::Var(var) => (0, Node::Var(var)),
            TypeName::Base(base) => (0, Node::Base(base)),
            TypeName::Cell(cell) => {
                (1, arguments.first().map_or(Node::Error, |&ty| Node::Cell(cell, ty)))
            }
            TypeName::Alias(id) => {
                (types.alias(id).parameters.len(), Node::Alias(id, arguments.into()))
            }
            TypeName::Data(id) => {
                (types.data(id).parameters.len(), Node::Data(id, arguments.into()))
            }
        };
        if self.has_arity(name, arity, given) {
            self.tables.types.intern(node)
        } else {
            Type::ERROR
        }
    }

    fn has_arity(&mut self, name: Name, expected: usize, given: usize) -> bool {
        if expected != given {
            self.report(name.span, Problem::TypeArity { name: name.symbol, expected, given });
        }
        expected == given
    }

    fn type_meaning(&mut self, name: Name, arguments: usize) -> TypeMeaning {
        self.index_type_name(name);
        let is_tapl = self.file.dialect == Dialect::Tapl;
        match self.env.scope.types.get(&name.symbol) {
            // `fullfsub` has no `Ref` or `Array`, so there they can be base types.
            Some(TypeMeaning::Named(TypeName::Cell(_))) if is_tapl && arguments == 0 => {
                return self.declare_opaque_type(name);
            }
            Some(&meaning) => return meaning,
            None if is_tapl => return self.declare_opaque_type(name),
            None => {}
        }
        let keywords = Base::ALL.map(Base::name).into_iter().chain(["Top"]);
        let mut known: Vec<Symbol> = keywords.map(|word| self.tables.names.intern(word)).collect();
        known.extend(self.env.scope.types.keys().take_while(|_| self.suggests_spellings()));
        self.unknown_name(NameKind::Type, name, known);
        TypeMeaning::Broken
    }

    fn declare_opaque_type(&mut self, name: Name) -> TypeMeaning {
        let var = self.tables.types.declare_var(name.symbol, Type::TOP, name.span);
        let meaning = TypeMeaning::Named(TypeName::Var(var));
        self.define(Binding::Type(name.symbol, meaning), name.span.start);
        let kind = CommandKind::Assume(Assumption::Type(var));
        self.commands.push(Command {
            span: name.span,
            origin: Origin::Implied,
            is_open: false,
            kind,
        });
        meaning
    }

    pub(super) fn term_meaning(&mut self, name: Name) -> TermMeaning {
        self.index_term_name(name);
        let meaning = self.env.scope.terms.get(&name.symbol).copied().unwrap_or_else(|| {
            let is_constructor = self.tables.names[name.symbol].starts_with(char::is_uppercase);
            let kind = if is_constructor { NameKind::Constructor } else { NameKind::Variable };
            let known = self.env.scope.terms.keys().take_while(|_| self.suggests_spellings());
            self.unknown_name(kind, name, known.copied().collect());
            TermMeaning::Broken
        });
        self.met_broken_name |= matches!(meaning, TermMeaning::Broken);
        meaning
    }

    fn suggests_spellings(&self) -> bool {
        self.diagnostics.len() + self.problems.len() < ERRORS_WITH_SPELLINGS
    }

    fn unknown_name(&mut self, kind: NameKind, name: Name, known: Vec<Symbol>) {
        if self.env.scope.is_incomplete {
            return;
        }
        let is_a_type =
            kind == NameKind::Constructor && self.env.scope.types.contains_key(&name.symbol);
        let advice = if is_a_type {
            Advice::IsAType
        } else if let Some(path) = self.loader.library_defining(&self.tables.names[name.symbol]) {
            Advice::Import(path)
        } else {
            closest_name(&self.tables.names, name.symbol, known)
                .map_or(Advice::None, Advice::Spelling)
        };
        self.report(name.span, Problem::UnknownName { kind, name: name.symbol, advice });
    }

    /// Gives better advice on the current command's errors about unknown `names`.
    pub(super) fn advise(&mut self, names: &[Name], better: Advice) {
        for (_, problem) in &mut self.problems {
            if let Problem::UnknownName { name, advice, .. } = problem
                && names.iter().any(|known| known.symbol == *name)
            {
                *advice = better;
            }
        }
    }

    /// A variable or a constructor as a term.
    pub(super) fn name(&mut self, name: Name) -> Typed {
        let decoration = self.file.system.abstraction_decoration();
        let (kind, ty) = match self.term_meaning(name) {
            TermMeaning::Var(var, ty) => (TermKind::Var(var), ty),
            TermMeaning::Constructor(id) => {
                (TermKind::Constructor(id), self.tables.types.constructor_type(id, decoration))
            }
            TermMeaning::Predefined(id) => {
                (TermKind::Predefined(id), self.tables.predefined_type(id, decoration))
            }
            TermMeaning::Top => (TermKind::Literal(Literal::Top), Type::TOP),
            TermMeaning::Broken => (TermKind::Error, Type::ERROR),
        };
        Typed::new(name.span, kind, ty)
    }

    pub(super) fn declare_var(&mut self, name: Name) -> TermVar {
        self.tables.vars.push(TermVarInfo { name: name.symbol, span: name.span })
    }

    pub(super) fn term_binder(&mut self, name: Name, ty: Type) -> (TermVar, Binding) {
        let var = self.declare_var(name);
        self.index_type(name.span, ty);
        (var, Binding::Term(name.symbol, TermMeaning::Var(var, ty)))
    }

    pub(super) fn type_binder(&mut self, binder: &ast::TypeBinder) -> (TypeVar, Binding) {
        let bound = self.resolve_bound(binder);
        self.bounded_type_binder(binder.name, bound)
    }

    pub(super) fn bounded_type_binder(&mut self, name: Name, bound: Type) -> (TypeVar, Binding) {
        let var = self.tables.types.declare_var(name.symbol, bound, name.span);
        (var, Binding::Type(name.symbol, TypeMeaning::Named(TypeName::Var(var))))
    }

    /// Reports each name that repeats an earlier one, and says whether none does.
    pub(super) fn forbid_repeats(
        &mut self,
        what: Repeated,
        names: impl Iterator<Item = Name>,
    ) -> bool {
        let (mut seen, before) = (FxHashMap::default(), self.problems.len());
        for Name { symbol: name, span } in names {
            if let Some(first) = seen.insert(name, span).filter(|_| &self.tables.names[name] != "_")
            {
                self.report(span, Problem::Repeated { what, name, first });
            }
        }
        self.problems.len() == before
    }
}
