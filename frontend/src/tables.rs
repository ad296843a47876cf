//! What the handles in a checked program refer to.

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use crate::names::{Names, Symbol};
use crate::primitive::{Builtin, Sort};
use crate::source::{Sources, Span};
use crate::typed::{Predefined, TermVar};
use crate::types::{
    Access, AliasId, Base, Binder, Cell, DataId, Decoration, Node, Type, TypeVar, Types,
};

#[derive(Clone, Default)]
pub struct Tables {
    pub sources: Sources,
    pub names: Names,
    pub types: Types,
    pub vars: PrimaryMap<TermVar, TermVarInfo>,
    /// The position in the main file from which another declaration has a type's name.
    pub(crate) shadowed: FxHashMap<TypeName, u32>,
    /// The whole of each written `X <: S`, by the span of its `X`.
    pub(crate) bounded_binders: FxHashMap<Span, Span>,
}

#[derive(Clone, Copy, Debug)]
pub struct TermVarInfo {
    pub name: Symbol,
    /// Where it is bound.
    pub span: Span,
}

/// What a capitalised name in a type can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TypeName {
    Var(TypeVar),
    Alias(AliasId),
    Data(DataId),
    Base(Base),
    Cell(Cell),
}

impl Tables {
    pub fn declare_var(&mut self, name: &str, span: Span) -> TermVar {
        let name = self.names.intern(name);
        self.vars.push(TermVarInfo { name, span })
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
            TypeName::Base(_) | TypeName::Cell(_) => return None,
        };
        (span != Span::default()).then_some(span)
    }

    /// The type of a predefined function; a polymorphic one is quantified with `decoration`.
    pub fn predefined_type(&mut self, predefined: Predefined, decoration: Decoration) -> Type {
        let types = &mut self.types;
        let var = types.scratch_var(self.names.intern("A"), Type::TOP, &[]);
        let element = types.var(var);
        let (parameters, result) = match predefined {
            Predefined::Not => (vec![Type::BOOL], Type::BOOL),
            Predefined::Ref => (vec![element], types.intern(Node::Cell(Cell::REF, element))),
            Predefined::SinkLength => {
                let sink = Node::Cell(Cell::ARRAY.with(Access::Write), element);
                (vec![types.intern(sink)], Type::NAT)
            }
            Predefined::Builtin(builtin) => {
                let mut of_sort = |sort: Sort, access| match sort {
                    Sort::Unit => Type::UNIT,
                    Sort::Nat => Type::NAT,
                    Sort::Int => Type::INT,
                    Sort::Float => Type::FLOAT,
                    Sort::String => Type::STRING,
                    Sort::Element => element,
                    Sort::Array => types.intern(Node::Cell(Cell::ARRAY.with(access), element)),
                    Sort::Strings => {
                        types.intern(Node::Cell(Cell::ARRAY.with(access), Type::STRING))
                    }
                };
                // A function asks only for the view of an array that it needs.
                let needed =
                    if builtin == Builtin::ArraySet { Access::Write } else { Access::Read };
                (
                    builtin.parameters().iter().map(|&sort| of_sort(sort, needed)).collect(),
                    of_sort(builtin.result(), Access::Both),
                )
            }
        };
        let is_polymorphic = parameters.iter().chain([&result]).any(|&ty| types.mentions(ty, var));
        let quantifier = is_polymorphic.then_some(Binder::Type(var));
        let binders: Vec<_> =
            quantifier.into_iter().chain(parameters.into_iter().map(Binder::Term)).collect();
        types.generalize(&binders, result, decoration)
    }
}
