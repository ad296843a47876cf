//! The terms and types that a program names at its top level.

use fsub_frontend::names::Symbol;
use fsub_frontend::source::Span;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Command, Origin, Program, TermVar};

#[derive(Clone)]
pub struct Definition {
    pub name: String,
    /// Its whole text.
    pub span: Span,
    /// Where its name is written.
    pub(super) binder: Span,
    /// The index of its command.
    pub(super) command: usize,
    /// Its index in a group of functions or of data types.
    pub(super) member: usize,
    /// `None` for a type.
    pub(super) var: Option<TermVar>,
    pub(super) symbol: Option<Symbol>,
    pub(super) is_function: bool,
    /// Whether it is written in the main file.
    pub(super) is_own: bool,
    /// Whether it is assumed, or depends on a term that is.
    pub(super) is_open: bool,
}

impl Definition {
    /// Whether the checker wrote it, as for an `==`, so that it has no text.
    pub(super) fn is_derived(&self) -> bool {
        self.span == Span::default()
    }

    /// Whether the source at `span` is part of it.
    pub(super) fn covers(&self, span: Span) -> bool {
        span != Span::default() && self.span.contains(span)
    }
}

/// In the order of their commands.
pub fn definitions(tables: &Tables, program: &Program) -> Vec<Definition> {
    let commands = program.commands.iter().enumerate();
    commands.flat_map(|(index, command)| defined_by(tables, index, command)).collect()
}

fn defined_by(tables: &Tables, index: usize, command: &Command) -> Vec<Definition> {
    let named = |member, name: &str, binder| Definition {
        name: name.to_owned(),
        span: command.span,
        binder,
        command: index,
        member,
        var: None,
        symbol: None,
        is_function: false,
        is_own: command.origin == Origin::Main,
        is_open: command.is_open,
    };
    let types = command.kind.declared_types().into_iter().enumerate().map(|(member, name)| {
        named(member, tables.type_name(name), tables.declared_at(name).unwrap_or_default())
    });
    let terms = command.kind.defined().enumerate().map(|(member, (var, _))| {
        // An assumption and the opening of a package have no such part.
        let part = command.kind.definitions().get(member);
        Definition {
            span: part.map_or(command.span, |part| part.span),
            var: Some(var),
            symbol: Some(tables.vars[var].name),
            is_function: part.is_some_and(|part| part.value.as_abstraction().is_some()),
            ..named(member, tables.var_name(var), tables.vars[var].span)
        }
    });
    types.chain(terms).filter(|definition| definition.name != "_").collect()
}
