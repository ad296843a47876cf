//! The code for `==` and `show` at a given type, as ordinary typed terms.
//!
//! Each data type gets one top-level function for each operation. That takes a function for each of
//! its parameters, so nothing needs a type at run time, and a data type may use itself at other
//! arguments. The function for any other type is local to the term that needs it.

mod build;
mod comparable;
mod equal;
mod functions;
mod show;
mod text;

use rustc_hash::FxHashMap;

pub use comparable::dropped_field;

use super::file::File;
use crate::limits::Limit;
use crate::source::{FileId, Span};
use crate::stack::deep;
use crate::tables::Tables;
use crate::typed::{Definition, Term, TermVar};
use crate::types::{Binder, DataId, Decoration, Node, Operator, Type, TypeVar};
use build::{abstracted, lets, var};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    /// `T -> T -> Bool`
    Equal,
    /// `(String -> Unit) -> Bool -> T -> Unit`. It hands over the text piece by piece, and is told
    /// whether that is the argument of a constructor.
    Show,
}

/// A file sees into its own opaque types. All the files that have none see the same.
type Viewer = Option<FileId>;

/// The top-level functions that have been derived.
#[derive(Clone, Default)]
pub struct Derived {
    functions: FxHashMap<(Operation, DataId, Viewer), TermVar>,
    /// For each data type that can be compared, which of its parameters its values hold.
    held: FxHashMap<(DataId, Viewer), Vec<bool>>,
    helpers: FxHashMap<&'static str, TermVar>,
    /// Those that are not yet commands of the program.
    pub pending: Vec<Definition>,
}

/// The local functions that are defined around one term.
#[derive(Default)]
struct Locals {
    definitions: Vec<(TermVar, Term)>,
    by_type: FxHashMap<Type, TermVar>,
}

/// Derives the code for one use of `==` or `show`.
pub struct Deriver<'a> {
    tables: &'a mut Tables,
    derived: &'a mut Derived,
    file: File,
    viewer: Viewer,
    operation: Operation,
    scopes: Vec<Locals>,
    /// The function that was passed for each type parameter.
    parameters: FxHashMap<TypeVar, TermVar>,
    /// The data types whose functions have a name and no body yet.
    agenda: Vec<(DataId, TermVar)>,
    steps: usize,
}

type Built<T = Term> = Result<T, Limit>;

impl<'a> Deriver<'a> {
    pub fn new(tables: &'a mut Tables, derived: &'a mut Derived, file: File) -> Self {
        let viewer = tables.opaque.values().any(|&own| own == file.id).then_some(file.id);
        let (scopes, parameters, agenda) = Default::default();
        Deriver {
            tables,
            derived,
            file,
            viewer,
            operation: Operation::Equal,
            scopes,
            parameters,
            agenda,
            steps: 0,
        }
    }

    /// The term that `build` makes. The functions that it calls for data types become pending.
    fn derive(mut self, operation: Operation, build: impl FnOnce(&mut Self) -> Built) -> Built {
        self.operation = operation;
        let (mut term, mut definitions) = (self.with_locals(build), Vec::new());
        while let (Ok(_), Some(&(data, name))) = (&term, self.agenda.get(definitions.len())) {
            match self.data_function(data, name) {
                Ok(definition) => definitions.push(definition),
                Err(limit) => term = Err(limit),
            }
        }
        if term.is_ok() {
            self.derived.pending.extend(definitions);
        } else {
            for &(data, _) in &self.agenda {
                self.derived.functions.remove(&(operation, data, self.viewer));
            }
        }
        term
    }

    fn is_hidden(&self, data: DataId) -> bool {
        self.tables.opaque.get(&data).is_some_and(|&own| own != self.file.id)
    }

    fn fresh(&mut self, name: &str) -> TermVar {
        self.tables.declare_var(name, Span::default())
    }

    fn field_names(&mut self, stem: &str, count: usize) -> Vec<TermVar> {
        (1..=count).map(|position| self.fresh(&format!("{stem}{position}"))).collect()
    }

    /// A variable for a function of this operation, such as `equalList`.
    fn function_name(&mut self, suffix: &str) -> TermVar {
        let word = if self.operation == Operation::Equal { "equal" } else { "show" };
        self.fresh(&format!("{word}{suffix}"))
    }

    fn with_locals(&mut self, build: impl FnOnce(&mut Self) -> Built) -> Built {
        self.scopes.push(Locals::default());
        let (body, locals) = (build(self), self.scopes.pop().unwrap_or_default());
        Ok(lets(locals.definitions, body?))
    }

    /// The names and types of the operands for a value of `ty`, and the type of the result.
    fn signature(&mut self, ty: Type) -> (Vec<(&'static str, Type)>, Type) {
        match self.operation {
            Operation::Equal => (vec![("x", ty), ("y", ty)], Type::BOOL),
            Operation::Show => {
                (vec![("put", self.put_type()), ("nested", Type::BOOL), ("x", ty)], Type::UNIT)
            }
        }
    }

    /// The type of the function for `ty`. That for an operator makes one function from another.
    fn function_type(&mut self, ty: Type) -> Type {
        let Node::Operator(Operator { name, kind, body }) = *self.tables.types.node(ty) else {
            let (operands, result) = self.signature(ty);
            return operands
                .iter()
                .rfold(result, |result, it| self.tables.types.arrow(it.1, result));
        };
        let own = self.tables.types.declare_var(name, kind.top(), Span::default());
        let [domain, result] = [self.tables.types.var(own), self.tables.types.open(body, own)]
            .map(|ty| deep(|| self.function_type(ty)));
        self.tables.types.generalize(
            &[Binder::Type(own), Binder::Term(domain)],
            result,
            Decoration::Top,
        )
    }

    /// A parameter for the function that comes with a type parameter.
    fn parameter_for(&mut self, own: TypeVar) -> (TermVar, Type) {
        let suffix = self.tables.names[self.tables.types.var_info(own).name].to_owned();
        let (name, ty) = (self.function_name(&suffix), self.tables.types.var(own));
        self.parameters.insert(own, name);
        (name, self.function_type(ty))
    }

    /// A function of the operands for `ty`.
    fn lambda(&mut self, ty: Type, body: impl FnOnce(&mut Self, Vec<Term>) -> Built) -> Built {
        let operands: Vec<_> =
            self.signature(ty).0.iter().map(|&(name, ty)| (self.fresh(name), ty)).collect();
        Ok(abstracted(&operands, body(self, operands.iter().map(|it| var(it.0)).collect())?))
    }
}
