//! Writing patterns.

use super::naming::Spellings;
use super::writer::{Entity, Writer};
use super::{Style, layout};
use crate::stack::deep;
use crate::tables::Tables;
use crate::typed::Pattern;

/// `pattern` on one line.
pub fn show_pattern(tables: &Tables, pattern: &Pattern) -> String {
    let mut writer = Writer::new(tables, Style::default());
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
            Pattern::Constructor(id, fields) => {
                self.name(Entity::Constructor(*id));
                for field in fields {
                    let field = if let Pattern::Absurd(inner) = field { inner } else { field };
                    let is_applied =
                        matches!(field, Pattern::Constructor(_, own) if !own.is_empty());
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
}
