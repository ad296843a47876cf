//! The data types and the signatures of the standard library, read from its source.
//!
//! Only the headers of definitions are read. One that cannot be read is a panic, so that no
//! function drops out of the tests unnoticed.

use std::rc::Rc;

use crate::model::{Base, Cell, Constructor, Data, Type, Var, Variance};
use crate::names::Name;
use crate::tokens::{commands, tokens};

macro_rules! sources {
    ($($name:literal)+) => {
        [$((concat!("std/", $name), include_str!(concat!("../../../std/", $name, ".fsub")))),+]
    };
}

/// All but `church`, whose types are quantifiers that give no sample of their variables.
const SOURCES: [(&str, &str); 11] = sources!(
    "option" "list" "result" "math" "array" "vector" "string" "buffer" "table" "map" "set"
);

/// What importing one module brings into scope.
#[derive(Default)]
pub struct Library {
    modules: Vec<&'static str>,
    pub data: Vec<Data>,
    pub functions: Vec<Function>,
}

#[derive(Clone)]
pub struct Function {
    pub name: &'static str,
    pub type_parameters: Vec<Var>,
    pub parameters: Vec<Type>,
    pub result: Type,
}

impl Library {
    pub fn of(module: &'static str) -> Rc<Library> {
        thread_local! {
            static ALL: [Rc<Library>; SOURCES.len()] = SOURCES.map(|(module, _)| {
                let mut library = Library::default();
                library.import(module);
                Rc::new(library)
            });
        }
        ALL.with(|all| all.iter().find(|library| library.modules[0] == module).cloned())
            .expect("the module is among the sources")
    }

    fn import(&mut self, module: &'static str) {
        if !self.modules.contains(&module) {
            self.modules.push(module);
            let source = SOURCES.iter().find(|source| source.0 == module);
            self.read(source.expect("the module is among the sources").1);
        }
    }

    fn read(&mut self, text: &'static str) {
        for command in commands(&tokens(text)) {
            let mut header = Header { rest: &command[1..], vars: Vec::new(), known: &self.data };
            let read = match command[..] {
                ["import", path, ";"] => {
                    self.import(path.trim_matches('"'));
                    continue;
                }
                ["private", ..] => continue,
                ["def", name, ..] if name.ends_with('\'') => continue,
                ["def", ..] => header.function().map(|function| self.functions.push(function)),
                [_, ":", ..] => {
                    header.rest = &command;
                    header.function().map(|constant| self.functions.push(constant))
                }
                ["data", ..] => header.data().map(|data| self.data.push(data)),
                _ => None,
            };
            assert!(read.is_some(), "cannot read the header of `{}`", command.join(" "));
        }
    }
}

/// A command that is being read.
struct Header<'a> {
    rest: &'a [&'static str],
    vars: Vec<(&'static str, Var)>,
    known: &'a [Data],
}

impl Header<'_> {
    fn next(&mut self) -> Option<&'static str> {
        self.rest.split_off_first().copied()
    }

    fn skips(&mut self, token: &str) -> bool {
        self.rest.first() == Some(&token) && self.next().is_some()
    }

    fn expect(&mut self, token: &str) -> Option<()> {
        self.skips(token).then_some(())
    }

    fn function(&mut self) -> Option<Function> {
        let name = self.next()?;
        while self.skips("[") {
            let name = self.next()?;
            let bound = if self.skips("<:") { self.ty()? } else { Type::Top };
            self.vars.push((name, Var::fresh(bound)));
            self.expect("]")?;
        }
        let mut parameters = Vec::new();
        while self.skips("(") {
            if self.skips(")") {
                parameters.push(Type::UNIT);
                continue;
            }
            self.next().and(self.expect(":"))?;
            parameters.push(self.ty()?);
            self.expect(")")?;
        }
        self.expect(":")?;
        let type_parameters = self.vars.iter().map(|var| var.1.clone()).collect();
        let result = self.ty().filter(|_| self.skips("="))?;
        Some(Function { name, type_parameters, parameters, result })
    }

    fn data(&mut self) -> Option<Data> {
        let name = Name::Fixed(self.next()?);
        while !self.skips("=") {
            let name = self.next()?;
            self.vars.push((name, Var::fresh(Type::Top)));
        }
        // The recursive types of the library are all covariant.
        let parameters = self.vars.iter().map(|var| (Variance::COVARIANT, var.1.clone())).collect();
        let key = self.known.len() as u64;
        let mut data = Data { key, name, parameters, constructors: Vec::new() };
        let known = &[self.known, &[data.clone()]].concat();
        let mut inside = Header { rest: self.rest, vars: self.vars.clone(), known };
        while let Some(name) = inside.next() {
            let mut fields = Vec::new();
            while !inside.skips("|") && !inside.skips(";") {
                fields.push(inside.ty_with_arguments(false)?);
            }
            data.constructors.push(Constructor { name: Name::Fixed(name), fields });
        }
        for (variance, var) in &mut data.parameters {
            let fields = data.constructors.iter().flat_map(|each| &each.fields);
            *variance = fields.map(|field| field.variance_in(var)).fold(*variance, Variance::and);
        }
        Some(data)
    }

    fn ty(&mut self) -> Option<Type> {
        let first = self.ty_with_arguments(true)?;
        Some(if self.skips("->") { Type::arrow(first, self.ty()?) } else { first })
    }

    fn ty_with_arguments(&mut self, may_have_them: bool) -> Option<Type> {
        let token = self.next()?;
        let var = self.vars.iter().find(|var| var.0 == token).map(|var| var.1.ty());
        let base = Base::ALL.into_iter().find(|base| format!("{base:?}") == token);
        if let Some(ty) = var.or(base.map(Type::Base)) {
            return Some(ty);
        }
        match token {
            "(" => self.ty().filter(|_| self.skips(")")),
            "{" if self.rest.get(1) == Some(&":") => {
                let mut fields = Vec::new();
                while fields.is_empty() || self.skips(",") {
                    fields.push((self.next().filter(|_| self.skips(":"))?, self.ty()?));
                }
                self.skips("}").then_some(Type::Record(fields))
            }
            "{" => {
                let mut parts = vec![self.ty()?];
                while self.skips(",") {
                    parts.push(self.ty()?);
                }
                self.skips("}").then(|| Type::tuple(parts))
            }
            "Ref" if may_have_them => {
                Some(Type::Cell(Cell::Ref, self.ty_with_arguments(false)?.into()))
            }
            // The library takes views of arrays but gives none, so an array will do for one.
            "Array" | "ArraySource" | "ArraySink" if may_have_them => {
                Some(Type::Cell(Cell::Array, self.ty_with_arguments(false)?.into()))
            }
            _ => {
                let data = self.known.iter().find(|data| data.name == Name::Fixed(token))?;
                if !may_have_them && !data.parameters.is_empty() {
                    return None;
                }
                let argument =
                    |own: &(Variance, Var)| Some((own.0, self.ty_with_arguments(false)?));
                let arguments = data.parameters.iter().map(argument).collect::<Option<_>>()?;
                Some(Type::Data(data.name, arguments))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::joined;

    #[test]
    fn every_public_function_is_read() {
        for (module, text) in SOURCES {
            let library = Library::of(module);
            let names =
                text.lines().filter_map(|line| line.strip_prefix("def ")?.split(' ').next());
            for name in names.filter(|name| !name.ends_with('\'')) {
                assert!(library.functions.iter().any(|function| function.name == name), "{name}");
            }
        }
    }

    #[test]
    fn empty_parentheses_are_a_parameter() {
        let mut library = Library::default();
        library.read("def f () (n: Nat) : Nat = n;");
        assert_eq!(joined(&library.functions[0].parameters, " "), "Unit Nat");
    }

    #[test]
    #[should_panic(expected = "cannot read the header of `def f")]
    fn a_header_that_cannot_be_read_is_not_passed_over() {
        Library::default().read("def f (x: All X. X) : Nat = 0;");
    }
}
