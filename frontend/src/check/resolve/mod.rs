//! Name resolution: what each name means, and so what each written type and declaration means.

mod declarations;
mod operators;
mod types;

use rustc_hash::FxHashMap;

use super::file::File;
use super::findings::Findings;
use super::index::{Extent, Index};
use super::scope::{Binding, Export, Scope, TermMeaning, TypeMeaning};
use crate::errors::{Advice, Hiding, NameKind, Problem, Repeated, closest_name};
use crate::names::Symbol;
use crate::source::Span;
use crate::syntax::ast::{self, Name};
use crate::tables::{Tables, TermVarInfo};
use crate::typed::{Assumption, Origin, TermVar};
use crate::types::{Type, TypeName, TypeVar};

/// Looking for a likely spelling scans the scope, which many errors would make quadratic.
const ERRORS_WITH_SPELLINGS: usize = 50;

pub struct Resolver<'a> {
    pub tables: &'a mut Tables,
    pub scope: &'a mut Scope,
    pub findings: &'a mut Findings,
    pub index: Option<&'a mut Index>,
    pub file: File,
    /// How many quantifiers and parameters enclose the type being resolved.
    binders: u32,
}

impl<'a> Resolver<'a> {
    pub fn new(
        tables: &'a mut Tables,
        scope: &'a mut Scope,
        findings: &'a mut Findings,
        index: Option<&'a mut Index>,
        file: File,
    ) -> Self {
        Resolver { tables, scope, findings, index, file, binders: 0 }
    }

    pub fn term_meaning(&mut self, name: Name) -> TermMeaning {
        if let Some(index) = &mut self.index {
            let decoration = self.file.system.abstraction_decoration();
            index.note_term_name(self.tables, self.scope, decoration, name);
        }
        let meaning = self.scope.terms.get(&name.symbol).copied().unwrap_or_else(|| {
            let is_constructor = self.unqualified(name.symbol).starts_with(char::is_uppercase);
            let kind = if is_constructor { NameKind::Constructor } else { NameKind::Variable };
            let known = self.scope.terms.keys().take_while(|_| self.suggests_spellings());
            self.unknown_name(kind, name, known.copied().collect());
            TermMeaning::Broken
        });
        self.findings.uses_broken_name |= matches!(meaning, TermMeaning::Broken);
        if !self.scope.hiding.is_empty()
            && let Some(own) = Binding::Term(name.symbol, meaning).declared_at(self.tables)
            && let Some(&hidden) = self.scope.hiding.get(&own)
        {
            self.findings.hidings.push(Hiding {
                used_at: name.span,
                name: name.symbol,
                own,
                hidden,
            });
        }
        meaning
    }

    fn unqualified(&self, name: Symbol) -> &str {
        self.tables.names[name].rsplit('.').next().unwrap_or_default()
    }

    fn suggests_spellings(&self) -> bool {
        self.findings.diagnostics.len() + self.findings.problems.len() < ERRORS_WITH_SPELLINGS
    }

    fn unknown_name(&mut self, kind: NameKind, name: Name, known: Vec<Symbol>) {
        if self.scope.is_incomplete {
            return;
        }
        let is_a_type =
            kind == NameKind::Constructor && self.scope.types.contains_key(&name.symbol);
        let withheld = self.scope.withheld.get(&(name.symbol, kind == NameKind::Type));
        let is_qualified_form =
            |&other: &Symbol| self.unqualified(other) == &self.tables.names[name.symbol];
        let advice = if let Some(&why) = withheld {
            why
        } else if let Some(qualified) = known.iter().copied().filter(is_qualified_form).min() {
            Advice::Qualified(qualified)
        } else if is_a_type {
            Advice::IsAType
        } else if let (NameKind::Type, Some(TermMeaning::Constructor(id))) =
            (kind, self.scope.terms.get(&name.symbol))
        {
            Advice::IsAConstructor(id.data)
        } else {
            closest_name(&self.tables.names, name.symbol, known)
                .map_or(Advice::None, Advice::Spelling)
        };
        self.findings.report(name.span, Problem::UnknownName { kind, name: name.symbol, advice });
    }

    pub fn declare_var(&mut self, name: Name) -> TermVar {
        self.index_binder(name.span, Extent::Local);
        self.tables.vars.push(TermVarInfo { name: name.symbol, span: name.span })
    }

    pub fn term_binder(&mut self, name: Name, ty: Type) -> (TermVar, Binding) {
        let var = self.declare_var(name);
        self.index_type(name.span, ty);
        (var, Binding::Term(name.symbol, TermMeaning::Var(var, ty)))
    }

    pub fn type_binder(&mut self, binder: &ast::TypeBinder) -> (TypeVar, Binding) {
        let bound = self.resolve_bound(binder);
        self.bounded_type_binder(binder.name, bound)
    }

    pub fn bounded_type_binder(&mut self, name: Name, bound: Type) -> (TypeVar, Binding) {
        self.kind_from(bound);
        self.index_binder(name.span, Extent::Local);
        let var = self.tables.types.declare_var(name.symbol, bound, name.span);
        (var, Binding::Type(name.symbol, TypeMeaning::Named(TypeName::Var(var))))
    }

    pub fn assumption(&mut self, syntax: &ast::Assumption) -> (Assumption, Binding) {
        match syntax {
            ast::Assumption::Type(binder) => {
                let bound = self.resolve_assumed_bound(binder);
                let (var, binding) = self.bounded_type_binder(binder.name, bound);
                (Assumption::Type(var), binding)
            }
            ast::Assumption::Term(name, ty) => {
                let ty = self.resolve_type(ty);
                let (var, binding) = self.term_binder(*name, ty);
                (Assumption::Term(var, ty), binding)
            }
        }
    }

    /// Binds a name at the top level of the file, from the position `from` on.
    pub fn define(&mut self, binding: Binding, from: u32) {
        if let Some(binder) = binding.declared_at(self.tables) {
            self.index_binder(binder, Extent::TopLevel);
        }
        self.scope.exports.push(Export::Binding(binding));
        self.bring_into_scope(binding, from);
    }

    /// As [`Resolver::define`], for a name that the file does not itself export.
    pub fn bring_into_scope(&mut self, binding: Binding, from: u32) {
        self.note_hiding(binding);
        if let Some(name) = binding.type_name().filter(|_| self.file.origin == Origin::Main) {
            self.tables.qualified.remove(&name);
        }
        let shadowed = self.scope.bind_global(binding);
        if let Some(shadowed) = shadowed.filter(|_| self.file.origin == Origin::Main) {
            self.tables.shadowed.insert(shadowed, from);
        }
    }

    /// Within one file a name is hidden on purpose, and so is a predefined one that this file defines.
    fn note_hiding(&mut self, binding: Binding) {
        let Binding::Term(name, _) = binding else { return };
        let Some(&earlier) = self.scope.terms.get(&name) else { return };
        let Some(own) = binding.declared_at(self.tables) else { return };
        let hidden = Binding::Term(name, earlier).declared_at(self.tables);
        let file_of = |span| self.tables.sources.resolve(span).map(|(file, _)| file);
        if file_of(own) != hidden.map_or(Some(self.file.id), file_of)
            && !matches!(earlier, TermMeaning::Broken)
        {
            self.scope.hiding.insert(own, hidden);
        }
    }

    pub fn define_var(&mut self, var: TermVar, ty: Type, command: Span) {
        self.index_type(self.tables.vars[var].span, ty);
        // If its type is in error, the binding below will not say where it is.
        self.index_binder(self.tables.vars[var].span, Extent::TopLevel);
        let is_from_library = self.file.is_library || self.findings.library_views > 0;
        if is_from_library && self.tables.types.summary(ty).has_array_view {
            self.tables.library_views.insert(var);
        }
        let is_complete = self.tables.types.summary(ty).is_complete();
        let meaning = if is_complete { TermMeaning::Var(var, ty) } else { TermMeaning::Broken };
        self.define(Binding::Term(self.tables.vars[var].name, meaning), command.end);
    }

    fn index_binder(&mut self, span: Span, extent: Extent) {
        if let Some(index) = &mut self.index {
            index.binders.insert(span, extent);
        }
    }

    fn index_type(&mut self, span: Span, ty: Type) {
        if let Some(index) = &mut self.index {
            index.note_type(&self.tables.types, span, ty);
        }
    }

    pub fn distinct_labels<Field>(&mut self, fields: &[(Name, Field)]) -> bool {
        self.forbid_repeats(Repeated::Label, fields.iter().map(|field| field.0))
    }

    /// Reports each name that repeats an earlier one, and says whether none does.
    pub fn forbid_repeats(&mut self, what: Repeated, names: impl Iterator<Item = Name>) -> bool {
        let (mut seen, before) = (FxHashMap::default(), self.findings.problems.len());
        for Name { symbol: name, span } in names {
            if let Some(first) = seen.insert(name, span).filter(|_| &self.tables.names[name] != "_")
            {
                self.findings.report(span, Problem::Repeated { what, name, first });
            }
        }
        self.findings.problems.len() == before
    }
}
