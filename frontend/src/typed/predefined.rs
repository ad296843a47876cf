//! The functions that every file can use without defining them.

use crate::names::Names;
use crate::primitive::{Builtin, Sort};
use crate::types::{Access, Binder, Cell, Decoration, Node, Type, Types};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Predefined {
    Ref,
    Not,
    Builtin(Builtin),
    /// `arrayLength` where it is applied to an `ArraySink`, since no type is above both views.
    SinkLength,
}

impl Predefined {
    pub fn all() -> impl Iterator<Item = Predefined> {
        let builtins = Builtin::ALL.iter().copied().map(Predefined::Builtin);
        [Predefined::Ref, Predefined::Not, Predefined::SinkLength].into_iter().chain(builtins)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Predefined::Ref => "ref",
            Predefined::Not => "not",
            Predefined::Builtin(builtin) => builtin.name(),
            Predefined::SinkLength => Builtin::ArrayLength.name(),
        }
    }

    /// Its type. A polymorphic one is quantified with `decoration`.
    pub fn ty(self, types: &mut Types, names: &mut Names, decoration: Decoration) -> Type {
        let var = types.scratch_var(names.intern("A"), Type::TOP, &[]);
        let element = types.var(var);
        let (parameters, result) = match self {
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
                    Sort::Codes => types.intern(Node::Cell(Cell::ARRAY.with(access), Type::INT)),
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
