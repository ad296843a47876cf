//! Writing patterns, and the values that they fail to cover.

use rustc_hash::FxHashMap;

use super::naming::Spellings;
use super::writer::{Entity, Writer};
use super::{Style, layout};
use crate::decision::{Found, Head, Place};
use crate::stack::deep;
use crate::tables::Tables;
use crate::typed::{Literal, Pattern};
use crate::types::Type;

/// A value that no arm matches, with `_` for the parts that do not matter.
pub fn uncovered_value(tables: &Tables, found: &FxHashMap<Place, Found>) -> String {
    let mut writer = Writer::new(tables, Style::default());
    writer.pattern(&example(tables, found, 0), false);
    layout::one_line(&writer.pieces, &Spellings::choose(tables, &writer.pieces, 0))
}

fn example(tables: &Tables, found: &FxHashMap<Place, Found>, place: Place) -> Pattern {
    let part = |place: Option<&Place>| {
        place.map_or(Pattern::Wildcard, |&at| deep(|| example(tables, found, at)))
    };
    let (head, places) = match found.get(&place) {
        None => return Pattern::Wildcard,
        Some(Found::Record(fields)) => {
            return Pattern::Record(
                fields.iter().map(|(label, at)| (*label, part(Some(at)))).collect(),
            );
        }
        Some(Found::Head(head, places)) => (head, places),
    };
    match head {
        Head::Constructor(id) => {
            let fields = 0..tables.types.constructor(*id).fields.len();
            Pattern::Constructor(*id, fields.map(|index| part(places.get(index))).collect())
        }
        Head::Variant(label) => Pattern::Variant {
            label: *label,
            payload: Box::new(part(places.first())),
            among: Type::TOP,
        },
        Head::Bool(value) => Pattern::Literal(Literal::Bool(*value)),
        Head::Int(value) => Pattern::Literal(Literal::Nat(*value)),
        Head::Float(bits) => Pattern::Literal(Literal::Float(f64::from_bits(*bits))),
        Head::String(value) => Pattern::Literal(Literal::String(value.clone())),
    }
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
