//! What the handles in a checked program refer to.

use std::sync::atomic::{AtomicBool, Ordering};

use cranelift_entity::PrimaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::names::{Names, Symbol};
use crate::solver::{self, Rules, Solver};
use crate::source::{FileId, Sources, Span};
use crate::typed::{Predefined, Term, TermVar};
use crate::types::{DataId, Decoration, Type, TypeName, Types};

#[derive(Clone, Default)]
pub struct Tables {
    pub sources: Sources,
    pub names: Names,
    pub types: Types,
    pub vars: PrimaryMap<TermVar, TermVarInfo>,
    /// While this flag is set, every search is out of budget and checking stops at the next command.
    /// Whoever lends the flag must then discard the result.
    pub interrupt: Option<&'static AtomicBool>,
    pub(crate) solver: solver::Memory,
    /// The position in the main file from which another declaration has a type's name.
    pub(crate) shadowed: FxHashMap<TypeName, u32>,
    /// The names of the types that the main file knows only through a qualified import.
    pub(crate) qualified: FxHashMap<TypeName, Symbol>,
    /// The opaque data types of imported files, each with its file.
    pub opaque: FxHashMap<DataId, FileId>,
    /// The library's `List`, if it has been imported.
    pub(crate) library_list: Option<DataId>,
    /// The variables whose types have a view of an array only because the library asks for one.
    pub(crate) library_views: FxHashSet<TermVar>,
    /// The whole of each written `X <: S`, by the span of its `X`.
    pub(crate) bounded_binders: FxHashMap<Span, Span>,
    /// The terms that a written type argument follows.
    pub(crate) instantiated: FxHashSet<Span>,
    /// The parameters that are written without a type.
    pub(crate) unannotated: FxHashSet<Span>,
}

#[derive(Clone, Copy, Debug)]
pub struct TermVarInfo {
    pub name: Symbol,
    /// Where it is bound.
    pub span: Span,
}

impl Tables {
    pub fn solver(&mut self) -> Solver<'_> {
        Solver::new(&mut self.types, &mut self.solver, self.interrupt)
    }

    /// Runs `inside` with `rules` for the questions that name none.
    pub fn with_rules<R>(&mut self, rules: Rules, inside: impl FnOnce(&mut Tables) -> R) -> R {
        let outer = std::mem::replace(&mut self.solver.rules, rules);
        let result = inside(self);
        self.solver.rules = outer;
        result
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub fn predefined_type(&mut self, predefined: Predefined, decoration: Decoration) -> Type {
        predefined.ty(&mut self.types, &mut self.names, decoration)
    }

    pub fn declare_var(&mut self, name: &str, span: Span) -> TermVar {
        let name = self.names.intern(name);
        self.vars.push(TermVarInfo { name, span })
    }

    /// Whether the type argument of `function` is the user's, and not one that inference chose.
    pub fn has_written_argument(&self, function: &Term) -> bool {
        self.instantiated.contains(&function.span)
    }

    pub fn has_inferred_type(&self, parameter: TermVar) -> bool {
        self.unannotated.contains(&self.vars[parameter].span)
    }

    /// Whether the text of a type depends on where in the main file it is shown.
    pub fn has_shadowed_types(&self) -> bool {
        !self.shadowed.is_empty()
    }

    pub fn var_name(&self, var: TermVar) -> &str {
        &self.names[self.vars[var].name]
    }

    pub fn type_name(&self, name: TypeName) -> &str {
        match name {
            TypeName::Var(var) => &self.names[self.types.var_info(var).name],
            TypeName::Alias(alias) => &self.names[self.types.alias(alias).name],
            TypeName::Data(data) => &self.names[self.types.data(data).name],
            TypeName::Bot => "Bot",
            TypeName::Base(base) => base.name(),
            TypeName::Cell(cell) => cell.name(),
        }
    }

    /// Where a type name is declared, unless it is predefined or the checker's own.
    pub fn declared_at(&self, name: TypeName) -> Option<Span> {
        let span = match name {
            TypeName::Var(var) => self.types.var_info(var).span,
            TypeName::Alias(alias) => self.types.alias(alias).span,
            TypeName::Data(data) => self.types.data(data).span,
            TypeName::Bot | TypeName::Base(_) | TypeName::Cell(_) => return None,
        };
        (span != Span::default()).then_some(span)
    }
}
