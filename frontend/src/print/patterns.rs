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
    writer.pattern(pattern, false);
    layout::one_line(&writer.pieces, &Spellings::choose(tables, &writer.pieces, 0))
}

impl Writer<'_> {
    pub fn pattern(&mut self, pattern: &Pattern, is_argument: bool) {
        deep(|| match pattern {
            Pattern::Wildcard => self.text("_"),
            Pattern::Var(var) => self.binder(Entity::Term(*var)),
            Pattern::Literal(literal) => self.literal(literal),
            Pattern::Constructor(id, fields) => {
                self.parenthesised_if(is_argument && !fields.is_empty(), |writer| {
                    writer.name(Entity::Constructor(*id));
                    for field in fields {
                        writer.text(" ");
                        writer.pattern(field, true);
                    }
                })
            }
            Pattern::Record(fields) => {
                let fields = fields.iter().map(|(label, field)| (*label, field));
                self.record(" = ", fields, |writer, field| writer.pattern(field, false));
            }
            Pattern::Variant { label, payload, .. } => {
                self.text("<");
                self.symbol(*label);
                self.text("=");
                self.pattern(payload, false);
                self.text(">");
            }
        });
    }
}
