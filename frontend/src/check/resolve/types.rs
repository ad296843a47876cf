//! Written types: the paper's Table 1, which says what is a type in a context.

use super::Resolver;
use crate::check::index::Extent;
use crate::check::scope::{Binding, TypeMeaning};
use crate::errors::{Advice, NameKind, Problem};
use crate::names::Symbol;
use crate::source::Span;
use crate::stack::deep;
use crate::syntax::Dialect;
use crate::syntax::ast::{self, Name, TypeKind};
use crate::system::{Fragment, System};
use crate::types::{Base, Fields, Kind, Node, Quantified, Type, TypeName};

impl Resolver<'_> {
    /// A type that terms can have.
    pub fn resolve_type(&mut self, syntax: &ast::Type) -> Type {
        self.resolve_at(syntax, Some(Kind::STAR))
    }

    /// A type of the kind `wanted`, or of any kind.
    pub fn resolve_at(&mut self, syntax: &ast::Type, wanted: Option<Kind>) -> Type {
        let ty = deep(|| self.resolve_type_here(syntax, wanted));
        if ty == Type::BOT {
            self.findings.fragment = Fragment::Extended;
        }
        self.index_type(syntax.span, ty);
        wanted.map_or(ty, |kind| self.require_kind(syntax.span, ty, kind))
    }

    fn resolve_type_here(&mut self, syntax: &ast::Type, wanted: Option<Kind>) -> Type {
        let node = match &*syntax.kind {
            TypeKind::Top => return Type::TOP,
            TypeKind::Base(base) => return Type::base(*base),
            TypeKind::Named(name, arguments) => return self.named_type(*name, arguments, wanted),
            TypeKind::Operator(binder, body) => return self.operator(binder, body),
            TypeKind::Apply(head, arguments) => return self.applied_type(head, arguments),
            TypeKind::Recursive(name, body) => {
                self.findings.fragment = Fragment::Extended;
                let body = self.under_binders(&[(*name, Kind::STAR)], |it| it.resolve_type(body));
                Node::Recursive(name.symbol, body)
            }
            TypeKind::Arrow(from, to) => {
                Node::Arrow(self.resolve_type(from), self.resolve_type(to))
            }
            TypeKind::Quantified(quantifier, decoration, binder, body) => {
                if decoration.is_some() && self.file.system == System::Wedge {
                    self.findings.report(syntax.span, Problem::DecorationInWedge);
                }
                let written = decoration.filter(|_| self.file.system.sole_rule().is_none());
                let decoration = written.unwrap_or(self.file.system.plain_decoration());
                self.findings.fragment.add(decoration);
                let bound = self.resolve_bound(binder);
                let variable = (binder.name, self.kind_from(bound));
                let node = Node::Quantified(Quantified {
                    quantifier: *quantifier,
                    decoration,
                    name: binder.name.symbol,
                    origin: binder.bound.as_ref().map_or(Span::default(), |_| binder.name.span),
                    bound,
                    body: self.under_binders(&[variable], |this| this.resolve_type(body)),
                });
                let ty = self.tables.types.intern(node);
                return self.require_polarity(syntax.span, ty);
            }
            TypeKind::Meet(left, right) => {
                let (left, right) = (self.resolve_type(left), self.resolve_type(right));
                if self.file.system == System::Wedge {
                    return self.tables.types.meet(left, right);
                }
                self.findings.report(syntax.span, Problem::MeetOutsideWedge);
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

    pub(super) fn resolve_bound(&mut self, binder: &ast::TypeBinder) -> Type {
        let bound = self.resolve_assumed_bound(binder);
        if let Some(syntax) = &binder.bound
            && self.tables.types.peel(bound).1 != Type::TOP
            && self.file.system == System::Wedge
        {
            self.findings.report(syntax.span, Problem::BoundInWedge(binder.name.symbol));
        }
        bound
    }

    /// A context may give a variable a bound even in F∧, whose quantifiers have none.
    pub(super) fn resolve_assumed_bound(&mut self, binder: &ast::TypeBinder) -> Type {
        let Some(syntax) = &binder.bound else { return Type::TOP };
        self.tables.bounded_binders.insert(binder.name.span, binder.name.span.to(syntax.span));
        let reported = self.findings.problems.len();
        let bound = self.resolve_at(syntax, None);
        self.findings.advise_from(reported, &[binder.name], Advice::FBound);
        bound
    }

    /// Runs `inside` with `names` as the innermost variables bound in a type.
    pub(super) fn under_binders<R>(
        &mut self,
        names: &[(Name, Kind)],
        inside: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let mark = self.scope.mark();
        for &(name, kind) in names {
            self.index_binder(name.span, Extent::Local);
            let meaning = TypeMeaning::Bound { level: self.binders, binder: name.span, kind };
            self.scope.bind_local(Binding::Type(name.symbol, meaning));
            self.binders += 1;
        }
        let result = inside(self);
        self.binders -= names.len() as u32;
        self.scope.leave(mark);
        result
    }

    pub(super) fn type_meaning(&mut self, name: Name, arguments: usize) -> TypeMeaning {
        if let Some(index) = &mut self.index {
            index.note_type_name(self.tables, self.scope, name);
        }
        let is_tapl = self.file.dialect == Dialect::Tapl;
        match self.scope.types.get(&name.symbol) {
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
        known.extend(self.scope.types.keys().take_while(|_| self.suggests_spellings()));
        self.unknown_name(NameKind::Type, name, known);
        TypeMeaning::Broken
    }

    /// In TAPL, a name that is not declared is a type about which nothing is known.
    fn declare_opaque_type(&mut self, name: Name) -> TypeMeaning {
        let var = self.tables.types.declare_var(name.symbol, Type::TOP, name.span);
        let meaning = TypeMeaning::Named(TypeName::Var(var));
        self.define(Binding::Type(name.symbol, meaning), name.span.start);
        self.findings.implied_types.push(var);
        meaning
    }
}
