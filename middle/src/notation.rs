//! How the printers of the two first-order IRs spell names and lay out lines.
//!
//! Variables and functions keep their source names, followed by a dot and their number.

use std::fmt::Display;

use cranelift_entity::EntityRef;
use fsub_frontend::listing::Listing;
use fsub_frontend::names::{Names, Symbol};
use fsub_frontend::primitive::Arithmetic;
use fsub_frontend::source::Span;

use crate::closures::{BlockId, Function, Repr, Var, Variable};
use crate::erased::{Primitive, infix, prefix};

pub(crate) struct Notation<'n> {
    pub names: &'n Names,
    pub listing: Listing,
}

impl Notation<'_> {
    pub fn name(&self, name: Option<Symbol>, id: impl EntityRef + Display) -> String {
        name.map_or_else(|| id.to_string(), |name| format!("{}.{}", &self.names[name], id.index()))
    }

    /// A variable where it is defined.
    pub fn binder(&self, var: Var, variable: Variable) -> String {
        let name = self.name(variable.name, var);
        if variable.repr == Repr::Value { name } else { format!("{name}: {:?}", variable.repr) }
    }

    pub fn record(&self, labels: &[Symbol], fields: &[String]) -> String {
        let fields =
            labels.iter().zip(fields).map(|(&label, it)| format!("{} = {it}", &self.names[label]));
        format!("{{{}}}", list(fields))
    }

    /// Starts a function. Its mark is made by [`Listing::mark_from`], from the position given.
    pub fn heading(
        &mut self,
        keyword: &str,
        name: &str,
        parameters: &[String],
        results: &[Repr],
    ) -> usize {
        if !self.listing.text.is_empty() {
            self.listing.push("\n");
        }
        let start = self.listing.text.len();
        self.listing.push(&format!("{keyword} {}", call(name, parameters)));
        if !matches!(results, [] | [Repr::Value]) {
            self.listing
                .push(&format!(" -> {}", list(results.iter().map(|repr| format!("{repr:?}")))));
        }
        self.listing.push("\n");
        start
    }

    pub fn label(&mut self, block: BlockId, parameters: &[String]) {
        if block != Function::ENTRY {
            self.listing.push(&format!("  {}:\n", target(block, parameters)));
        }
    }

    pub fn line(&mut self, results: &[String], text: &str, span: Span) {
        self.listing.push("    ");
        let start = self.listing.text.len();
        if !results.is_empty() {
            self.listing.push(&format!("{} = ", results.join(", ")));
        }
        self.listing.push(text.trim_end());
        self.listing.mark_from(start, span);
        self.listing.push("\n");
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

pub(crate) fn call(callee: &str, arguments: &[String]) -> String {
    format!("{callee}({})", arguments.join(", "))
}

pub(crate) fn target(block: BlockId, arguments: &[String]) -> String {
    if arguments.is_empty() { block.to_string() } else { call(&block.to_string(), arguments) }
}

pub(crate) fn primitive(primitive: Primitive, operands: &[String]) -> String {
    match infix(primitive) {
        Some(operator) => operands.join(&format!(" {operator} ")),
        None => call(&prefix(primitive), operands),
    }
}

pub(crate) fn unchecked(operation: Arithmetic, operands: &[String]) -> String {
    format!("unchecked {}", primitive(Primitive::Int(operation), operands))
}

pub(crate) fn cases(subject: &str, cases: impl Iterator<Item = (String, BlockId)>) -> String {
    format!("case {subject} of {}", list(cases.map(|(case, target)| format!("{case} => {target}"))))
}
