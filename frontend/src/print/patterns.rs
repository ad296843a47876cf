//! Writing patterns.

use super::naming::Spellings;
use super::writer::{Entity, Writer};
use super::{Style, layout};
use crate::stack::deep;
use crate::syntax::ast::{CONS, NIL};
use crate::tables::Tables;
use crate::typed::Pattern;

/// `pattern` on one line, if asked with brackets and `::` for `Nil` and `Cons`.
pub fn show_pattern(tables: &Tables, pattern: &Pattern, writes_lists: bool) -> String {
    let mut writer = Writer { writes_lists, ..Writer::new(tables, Style::default()) };
    writer.pattern(pattern);
    layout::one_line(&writer.pieces, &Spellings::choose(tables, &writer.pieces, 0))
}

impl Writer<'_> {
    pub fn pattern(&mut self, pattern: &Pattern) {
        deep(|| match pattern {
            Pattern::Wildcard => self.text("_"),
            Pattern::Var(var) => self.binder(Entity::Term(*var)),
            Pattern::Absurd(inner) => self.pattern(inner),
            Pattern::Literal(literal) => self.literal(literal),
            Pattern::Constructor(..) if self.is_list(pattern) => self.list(pattern),
            Pattern::Constructor(id, fields) => {
                self.name(Entity::Constructor(*id));
                for field in fields {
                    let field = if let Pattern::Absurd(inner) = field { inner } else { field };
                    let is_applied = matches!(field, Pattern::Constructor(_, own) if !own.is_empty())
                        && !self.is_list(self.elements(field).1);
                    self.text(" ");
                    self.parenthesised_if(is_applied, |writer| writer.pattern(field));
                }
            }
            Pattern::Record(fields) => {
                let fields = fields.iter().map(|(label, field)| (*label, field));
                self.record(" = ", fields, Self::pattern);
            }
            Pattern::Variant { label, payload, .. } => {
                self.text("<");
                self.symbol(*label);
                self.text("=");
                self.pattern(payload);
                self.text(">");
            }
        });
    }

    fn is_list(&self, pattern: &Pattern) -> bool {
        let Pattern::Constructor(id, fields) = pattern else { return false };
        let name = &self.tables.names[self.tables.types.constructor(*id).name];
        self.writes_lists && matches!((name, fields.len()), (NIL, 0) | (CONS, 2))
    }

    /// The patterns for the first elements of a list, and that for the rest.
    fn elements<'p>(&self, mut rest: &'p Pattern) -> (Vec<&'p Pattern>, &'p Pattern) {
        let mut elements = Vec::new();
        while let Pattern::Constructor(_, fields) = rest
            && let ([first, next], true) = (&fields[..], self.is_list(rest))
        {
            elements.push(first);
            rest = next;
        }
        (elements, rest)
    }

    fn list(&mut self, pattern: &Pattern) {
        let (elements, rest) = self.elements(pattern);
        if self.is_list(rest) {
            self.text("[");
            for (index, element) in elements.into_iter().enumerate() {
                self.text(if index > 0 { ", " } else { "" });
                self.pattern(element);
            }
            return self.text("]");
        }
        for element in elements {
            let is_open = self.is_list(element) && !self.is_list(self.elements(element).1);
            self.parenthesised_if(is_open, |writer| writer.pattern(element));
            self.text(" :: ");
        }
        self.pattern(rest);
    }
}
